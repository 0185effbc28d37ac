import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { encodeImage, type Firmware, parseImage } from 'pinwave';
import { describe, expect, test } from 'vitest';

const srecCat = (input: Uint8Array, ...options: string[]) => execFileSync('srec_cat', options, { input });

const SETTINGS = { seed: 1, numRuns: 20 };
const CONTENT = fc.uint8Array({ minLength: 100, maxLength: 600, size: 'max' });
/** Offsets of a hole in the data, so that each image has two segments. */
const GAP = { start: 37, end: 70 };

function withGap(address: number, bytes: Uint8Array): Firmware {
  const segments = [
    { address, bytes: bytes.slice(0, GAP.start) },
    { address: address + GAP.end, bytes: bytes.slice(GAP.end) },
  ];
  return {
    name: 'image',
    segments,
    symbols: new Map(),
    labels: new Map(),
    lines: new Map(),
    origins: new Map(),
    files: [],
    warnings: [],
  };
}

describe.each([
  { name: 'S1', format: 'srecord', flag: '-motorola', width: 2, base: 0xe000 },
  { name: 'S2', format: 'srecord', flag: '-motorola', width: 3, base: 0xff80 },
  { name: 'S3', format: 'srecord', flag: '-motorola', width: 4, base: 0x1234ff80 },
  { name: '16-bit HEX', format: 'hex', flag: '-intel', width: 2, base: 0xe000 },
  { name: 'segmented HEX', format: 'hex', flag: '-intel', width: 3, base: 0x1ff80 },
  { name: 'linear HEX', format: 'hex', flag: '-intel', width: 4, base: 0x1234ff80 },
] as const)('$name', ({ format, flag, width, base }) => {
  const addresses = fc.integer({ min: base, max: base + 0x7f });

  test('we read what srec_cat writes', () => {
    const law = (address: number, bytes: Uint8Array) => {
      const from = `- -binary -exclude ${GAP.start} ${GAP.end} -offset ${address}`;
      const to = `-output - ${flag} -address-length=${width} -execution-start-address=${address}`;
      const { segments, warnings } = parseImage(srecCat(bytes, ...`${from} ${to}`.split(' ')));
      expect(segments).toEqual(withGap(address, bytes).segments);
      expect(warnings).toEqual([]);
    };
    fc.assert(fc.property(addresses, CONTENT, law), SETTINGS);
  });

  test('srec_cat reads what we write', () => {
    const law = (address: number, bytes: Uint8Array) => {
      const options = `- ${flag} -offset -${address} -fill 0xA5 0 ${bytes.length} -output - -binary`;
      const read = srecCat(encodeImage(withGap(address, bytes), format), ...options.split(' '));
      expect(new Uint8Array(read)).toEqual(bytes.slice().fill(0xa5, GAP.start, GAP.end));
    };
    fc.assert(fc.property(addresses, CONTENT, law), SETTINGS);
  });
});
