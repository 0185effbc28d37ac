import type { Simulation } from '../../net/simulation';
import type { Target } from '../../chip/target';
import { traceChannels } from '../../trace/channels';
import { VcdWriter } from '../../trace/vcd-writer';
import { openOutput, prepareOutput } from '../output-files';
import { tracedChannels } from '../traced';

/**
 * Records from now on. `only` holds paths, the bare names of the chip's pins, or variables. The function that it
 * gives ends the file, and tells whether it was written: an error in writing has already failed the run.
 */
export function startVcd(
  sim: Simulation,
  target: Target | undefined,
  path: string,
  inputs: readonly string[],
  only?: readonly string[],
): () => boolean {
  const channels = only ? tracedChannels(sim, target?.pins ?? [], only) : traceChannels(sim);
  const recording = new VcdWriter(sim, channels, (text) => file.write(text));
  const file = openOutput(path);
  return () => {
    try {
      recording.stop();
      if (!file.isOpen) return false;
      // The board may have read this file since the run began.
      prepareOutput(path, inputs);
      file.finish();
      return true;
    } finally {
      file.discard();
    }
  };
}
