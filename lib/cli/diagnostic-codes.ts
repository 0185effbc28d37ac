import { readFileSync } from 'node:fs';
import type { CheckCode } from '../../models/mb89950/checks';

/** As keys, so that the compiler notices a new check of the chip. */
const CHECKS: Record<CheckCode, true> = {
  'bank-outside-ram': true,
  'changed-while-running': true,
  'division-by-zero': true,
  'division-overflow': true,
  'floating-input': true,
  'forbidden-code': true,
  'request-still-set': true,
  'rom-write': true,
  'segment-mask': true,
  'stack-outside-ram': true,
  'stop-with-display': true,
  'tbtc-layout': true,
  'uncertain-input': true,
  'undefined-opcode': true,
  'uninitialised-read': true,
  'unmapped-address': true,
  'vacant-address': true,
  'write-only-modify': true,
};

/** All that the framework, the chip and the parts report. */
export const DIAGNOSTIC_CODES: readonly string[] = [
  ...Object.keys(CHECKS),
  'brown-out',
  'contention',
  'eeprom-busy',
  'eeprom-page-wrap',
  'eeprom-write-protected',
  'lcd-dc',
  'short-pulse',
  'uart-framing',
  'uart-parity',
  'unconnected-pin',
  'vcd-too-fine',
];

const pairsOf = (text: string) => Array.from(text.slice(1), (_, at) => text.slice(at, at + 2));

/** The code that has the most of this one's pairs of letters, if it has enough of them. */
function nearest(code: string): string | undefined {
  const pairs = pairsOf(code.toLowerCase().replaceAll('_', '-'));
  const shared = (known: string) => pairs.filter((pair) => known.includes(pair)).length;
  const best = DIAGNOSTIC_CODES.reduce((best, known) => (shared(known) > shared(best) ? known : best));
  return shared(best) >= Math.max(1, 0.6 * pairs.length) ? best : undefined;
}

/** A warning for each code that is neither built in nor quoted in the board's files, as its own would be. */
export function doubtsAbout(flag: string, codes: readonly string[], files: readonly string[]): string[] {
  const boardFiles = files.filter((file) => /\.[cm]?[jt]sx?$/i.test(file));
  const isQuoted = (code: string) =>
    boardFiles.some((file) => readFileSync(file, 'utf8').split(/['"`]/).includes(code));
  return codes
    .filter((code) => code !== 'all' && !DIAGNOSTIC_CODES.includes(code) && !isQuoted(code))
    .map((code) => {
      const meant = nearest(code);
      return `${flag} ${code}: no diagnostic is known by this code${meant ? `; did you mean ${meant}?` : ''}`;
    });
}
