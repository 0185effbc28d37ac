import { targetsOf } from '../chip/target';
import { PinwaveError } from '../kernel/errors';
import type { Pin } from '../net/pin';
import type { Simulation } from '../net/simulation';
import { traceChannels, type TraceChannel } from '../trace/channels';
import { variableChannel } from '../workbench/session/variable-channel';

/** What `--trace` names: paths, the bare names of `pins`, and failing those the variables of the firmware. */
export function tracedChannels(
  sim: Simulation,
  pins: readonly Pin[],
  names: readonly string[],
): TraceChannel[] {
  const only: (Pin | string)[] = [];
  const variables = new Map<string, TraceChannel>();
  for (const name of names) {
    const item = pins.find((pin) => pin.name === name) ?? name;
    try {
      traceChannels(sim, { only: [item] });
      only.push(item);
    } catch (error) {
      const variable = error instanceof PinwaveError && variableChannel(targetsOf(sim), name);
      if (!variable) throw error;
      variables.set(variable.id, variable);
    }
  }
  return [...traceChannels(sim, { only }), ...variables.values()];
}
