import { loadHost } from '../firmware/file-access';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import { traceChannels, type TraceOptions } from './channels';
import { PendingFile } from './pending-file';
import { VcdWriter, type VcdRecording } from './vcd-writer';

const FILE_PATH = option.rule("a file's path or URL", (value) =>
  value instanceof URL ? value.protocol === 'file:' : typeof value === 'string' && value !== '',
);

/** Streams a VCD to disk in bounded memory. The file appears, whole, on `stop`. */
export async function recordVcdFile(
  top: Scope,
  path: string | URL,
  options?: TraceOptions,
): Promise<VcdRecording> {
  checkValue('recordVcdFile', 'the second argument', path, FILE_PATH);
  const channels = traceChannels(top, options);
  const host = await loadHost(String(path), 'use recordVcd instead');
  const file = new PendingFile(host, path instanceof URL ? host.url.fileURLToPath(path) : path);
  const writer = new VcdWriter(top, channels, (text) => file.write(text));
  return {
    stop() {
      writer.stop();
      file.finish();
    },
  };
}
