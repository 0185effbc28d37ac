import { PinwaveError } from '../kernel/errors';
import { type Firmware, imageOf, type Segment, segmentsOf } from './firmware';
import { hex } from './hex';
import { printable } from './text';

const MAX_DATA_BYTES = 2 ** 20;
const BYTES_PER_RECORD = 16;

/** A comment sign in front of a record's digits is more likely a damaged start sign. */
const COMMENT = /^(?:[;#]|\/\/)(?![0-9A-F]{8})/i;

export const sumOf = (bytes: readonly number[]): number => bytes.reduce((sum, byte) => sum + byte, 0);

export const fromBigEndian = (bytes: readonly number[]): number =>
  bytes.reduce((sum, byte) => sum * 256 + byte, 0);

export const toBigEndian = (value: number, length: number): number[] =>
  Array.from({ length }, (_, n) => (value >>> (8 * (length - 1 - n))) & 0xff);

/** What S-records and Intel HEX have in common: a sign, then hex pairs from a count to a checksum. */
export interface Framing {
  /** How many bytes of a record its count leaves out. */
  readonly uncounted: number;
  readonly checksum: (bytes: readonly number[]) => number;
}

export const frame = (bytes: readonly number[], { checksum }: Framing): string =>
  [...bytes, checksum(bytes)].map((byte) => hex(byte, 2)).join('');

/** Pieces that fit a record, and never cross a 64 KB boundary. */
export function* piecesOf(segments: readonly Segment[]): Generator<Segment> {
  for (const { address, bytes } of segments) {
    for (let offset = 0; offset < bytes.length;) {
      const length = Math.min(BYTES_PER_RECORD, 0x10000 - ((address + offset) % 0x10000));
      yield { address: address + offset, bytes: bytes.subarray(offset, offset + length) };
      offset += length;
    }
  }
}

/** Walks the records of one file and gathers their data. */
export class RecordReader {
  private readonly memory = new Map<number, number>();
  private readonly lineOf = new Map<number, number>();
  private line = 0;
  private indent = 0;
  private isEnded = false;

  constructor(
    private readonly name: string,
    private readonly text: string,
  ) {}

  *records(): Generator<string> {
    for (const [index, line] of this.text.split('\n').entries()) {
      const record = line.trim();
      if (record === '' || COMMENT.test(record)) continue;
      this.line = index + 1;
      this.indent = line.length - line.trimStart().length;
      yield record;
    }
  }

  /** The checked bytes that follow a record's first `signLength` characters, between count and checksum. */
  unframe(record: string, signLength: number, { uncounted, checksum }: Framing): number[] {
    const digits = record.slice(signLength);
    const stray = /[^0-9A-F]/iu.exec(digits);
    if (stray) throw this.error(`'${stray[0]}' is not a hex digit`, signLength + stray.index);
    if (digits.length < 2) throw this.error('the record is cut short before its length', record.length);

    const expected = 2 * (parseInt(digits.slice(0, 2), 16) + uncounted);
    if (digits.length !== expected) {
      const fault = digits.length < expected ? 'is cut short' : 'is too long';
      const cause = `the record ${fault}: it has ${digits.length} hex digits, and its length says ${expected}`;
      throw this.error(cause, signLength + Math.min(digits.length, expected));
    }

    const bytes = Array.from({ length: expected / 2 }, (_, n) =>
      parseInt(digits.slice(2 * n, 2 * n + 2), 16),
    );
    const [stated, computed] = [bytes[bytes.length - 1], checksum(bytes.slice(0, -1))];
    if (stated !== computed) {
      const cause = `bad checksum: the record says ${hex(stated, 2)}, and its bytes give ${hex(computed, 2)}`;
      throw this.error(cause, record.length - 2);
    }
    return bytes.slice(1, -1);
  }

  store(address: number, byte: number): void {
    const earlier = this.memory.get(address) ?? byte;
    if (earlier !== byte) {
      const other = `line ${this.lineOf.get(address)} put ${hex(earlier, 2)} there`;
      throw this.error(
        `conflicting overlap: this record puts ${hex(byte, 2)} at ${hex(address, 4)}, and ${other}`,
      );
    }
    if (address > 0xffffffff) throw this.error('the data runs past address FFFFFFFF');
    this.memory.set(address, byte);
    this.lineOf.set(address, this.line);
    this.isEnded = false;
    if (this.memory.size > MAX_DATA_BYTES)
      throw this.error(`the image holds more than ${MAX_DATA_BYTES} bytes`);
  }

  /** Reading goes on after an end record, since images are often joined with `cat`. */
  markEnd(): void {
    this.isEnded = true;
  }

  finish(): Firmware {
    if (this.memory.size === 0) throw this.error('the image holds no data');
    const warnings = this.isEnded
      ? []
      : [this.locate('there is no end record; the file may be cut short', 0)];
    return imageOf(this.name, segmentsOf(this.memory), warnings);
  }

  error(cause: string, offset = 0): PinwaveError {
    return new PinwaveError(this.locate(cause, offset));
  }

  private locate(cause: string, offset: number): string {
    return printable(`${this.name}:${this.line}:${this.indent + offset + 1}: ${cause}`);
  }
}
