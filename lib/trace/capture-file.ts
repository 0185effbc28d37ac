import { causeOf, loadHost } from '../firmware/file-access';
import { fileError } from '../firmware/firmware';
import { option } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import { CAPTURE_OPTIONS, parseVcd } from './capture';
import { LIMITS } from './limits';
import type { CaptureOptions, Vcd } from './vcd';

const PATH = option.either(
  option.text,
  option.rule('a URL', (path) => path instanceof Object && 'pathname' in path),
);

/** Reads a capture for playback: a VCD, or the CSV of a logic analyser or an oscilloscope, gzipped or not. */
export async function readVcdFile(path: string | URL, options?: CaptureOptions): Promise<Vcd> {
  checkValue('readVcdFile', 'the path', path, PATH);
  checkOptions('readVcdFile', options, CAPTURE_OPTIONS);
  const name = typeof path === 'string' ? path : decodeURIComponent(path.pathname);
  const { fs } = await loadHost(name, 'use parseVcd instead');
  const chunks: Buffer[] = [];
  try {
    // One byte past the limit is enough to refuse it.
    for await (const chunk of fs.createReadStream(path, { end: LIMITS.bytes })) chunks.push(chunk);
  } catch (error) {
    throw fileError(name, `cannot be read: ${causeOf(error, 'there is no such file')}`);
  }
  return parseVcd(Buffer.concat(chunks.splice(0)), name, options);
}
