/**
 * - `read-write` is plain storage, and the default.
 * - `read-only` is set by the hardware alone.
 * - `write-only` reads as ones.
 * - `flag` is set by the hardware and cleared by writing 0. A read-modify-write reads it as 1, so that
 *   changing another bit never clears it.
 * - `strobe` acts when written, stores nothing, and always reads as its reset value.
 */
export type Access = 'read-write' | 'read-only' | 'write-only' | 'flag' | 'strobe';

export interface FieldDeclaration {
  /** Its lowest bit. */
  readonly bit: number;
  readonly width?: number;
  readonly access?: Access;
  /** 0 by default. An `undefined` field takes the fill at power-on, and other resets leave it alone. */
  readonly reset?: number | 'undefined';
  /** Other names that firmware uses for its bits, from the lowest up. */
  readonly bitNames?: readonly string[];
  readonly about: string;
}

/** One byte of I/O. It serves the bus, reset, the debugger, the assembler's names and the reference docs. */
export interface RegisterDeclaration<Field extends string = string> {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly address: number;
  readonly about: string;
  /** What the bits outside every field read as: 1 by default. */
  readonly unusedBits?: 0 | 1;
  readonly fields: Readonly<Record<Field, FieldDeclaration>>;
}

/** Checks a declaration's shape, and keeps its field names as types. */
export const declareRegister = <Field extends string>(
  declaration: RegisterDeclaration<Field>,
): RegisterDeclaration<Field> => declaration;

export const maskOf = ({ bit, width = 1 }: FieldDeclaration): number => ((1 << width) - 1) << bit;
