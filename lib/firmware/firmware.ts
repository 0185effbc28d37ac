import { PinwaveError } from '../kernel/errors';
import type { Variable } from './data-types';
import { printable } from './text';

/** Bytes at consecutive addresses. */
export interface Segment {
  /** The address of the first byte. */
  readonly address: number;
  /** The content. */
  readonly bytes: Uint8Array;
}

/** One line of the firmware's source code. */
export interface SourceLine {
  /** The path of the file that holds it. */
  readonly file: string;
  /** The line's number, counted from 1. */
  readonly line: number;
  /** The line as it is written, with its comment. */
  readonly text: string;
}

/** A program as plain data, so that it can cross to a worker. Images have no symbols or source lines. */
export interface Firmware {
  /** The file it came from, for messages. */
  readonly name: string;
  /** The bytes of the image, in rising order, neither overlapping nor touching. */
  readonly segments: readonly Segment[];
  /** Every label and constant. A name that several modules or functions have is written `scope::name`. */
  readonly symbols: ReadonlyMap<string, number>;
  /** For each of the `symbols` that names a bit, its position in that byte. */
  readonly bits?: ReadonlyMap<string, number>;
  /** The first label at each address. */
  readonly labels: ReadonlyMap<number, string>;
  /** The source of the instruction that starts at each address. */
  readonly lines: ReadonlyMap<number, SourceLine>;
  /** The source of every byte, whether code or data. */
  readonly origins: ReadonlyMap<number, SourceLine>;
  /** The variables with a fixed address, where a compiler has told of them. Each is among the `symbols` too. */
  readonly variables?: ReadonlyMap<string, Variable>;
  /** The same for functions, with the bytes that each takes. */
  readonly functions?: ReadonlyMap<string, { readonly address: number; readonly size: number }>;
  /** Every file that was read to make it. */
  readonly files: readonly string[];
  /** What was doubtful about its files but did not stop them from loading, as messages. */
  readonly warnings: readonly string[];
}

/** The text of a program, for a chip's assembler. */
export interface SourceFile {
  /** The file's path, for messages. */
  readonly name: string;
  /** The source code. */
  readonly text: string;
  /** Opens a file that this one names. Absent when the text did not come from a file. */
  readonly include?: (path: string) => SourceFile;
}

/** A file before its format is known. */
export interface FirmwareFile extends Required<Omit<SourceFile, 'text'>> {
  /** The whole content of the file. */
  readonly bytes: Uint8Array;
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

/** Such as `main.asm:14: DIVU A`, without the line's comment. */
export function describeLine({ file, line, text }: SourceLine): string {
  const comment = /\.[ch]$/i.test(file) ? /\/[/*].*/ : /;.*/;
  const code = text.replace(comment, '').trim().replace(/\s+/g, ' ');
  return printable(`${file}:${line}${code && `: ${code}`}`);
}

/** The first address past the last byte. */
export function endOf(segments: readonly Segment[]): number {
  const last = segments.at(-1);
  return last ? last.address + last.bytes.length : 0;
}

export const fileError = (name: string, cause: string): PinwaveError =>
  new PinwaveError(printable(`${name}: ${cause}`));
