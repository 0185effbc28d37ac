import { PinwaveError } from '../kernel/errors';
import { printable } from './text';

/** Bytes at consecutive addresses. */
export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface SourceLine {
  readonly file: string;
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
}

/** A program as plain data, so that it can cross to a worker. Images have no symbols or source lines. */
export interface Firmware {
  /** The file it came from, for messages. */
  readonly name: string;
  /** In rising order, neither overlapping nor touching. */
  readonly segments: readonly Segment[];
  /** Every label and constant that the source defines. */
  readonly symbols: ReadonlyMap<string, number>;
  /** The first label at each address. */
  readonly labels: ReadonlyMap<number, string>;
  /** The source of the instruction that starts at each address. */
  readonly lines: ReadonlyMap<number, SourceLine>;
  /** The source of every byte, whether code or data. */
  readonly origins: ReadonlyMap<number, SourceLine>;
  /** Every file that was read to make it. */
  readonly files: readonly string[];
  readonly warnings: readonly string[];
}

/** The text of a program, for a chip's assembler. */
export interface SourceFile {
  readonly name: string;
  readonly text: string;
  /** Opens a file that this one names. Absent when the text did not come from a file. */
  readonly include?: (path: string) => SourceFile;
}

/** Gathers bytes, given by address in any order, into segments. */
export function segmentsOf(memory: ReadonlyMap<number, number>): Segment[] {
  const runs: { address: number; bytes: number[] }[] = [];
  for (const [address, byte] of [...memory].sort(([a], [b]) => a - b)) {
    const last = runs.at(-1);
    if (last && last.address + last.bytes.length === address) last.bytes.push(byte);
    else runs.push({ address, bytes: [byte] });
  }
  return runs.map(({ address, bytes }) => ({ address, bytes: Uint8Array.from(bytes) }));
}

export function imageOf(name: string, segments: readonly Segment[], warnings: readonly string[]): Firmware {
  const noSource = { symbols: new Map(), labels: new Map(), lines: new Map(), origins: new Map() };
  return { name, segments, ...noSource, files: [], warnings };
}

/** The first address past the last byte. */
export function endOf(segments: readonly Segment[]): number {
  const last = segments.at(-1);
  return last ? last.address + last.bytes.length : 0;
}

export const fileError = (name: string, cause: string): PinwaveError =>
  new PinwaveError(printable(`${name}: ${cause}`));
