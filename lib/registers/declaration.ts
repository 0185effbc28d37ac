import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import { PinwaveError } from '../kernel/errors';

/**
 * - `read-write` is plain storage, and the default.
 * - `read-only` is set by the hardware alone.
 * - `write-only` reads as ones.
 * - `flag` is set by the hardware and cleared by writing 0. A read-modify-write reads it as 1, so that
 *   changing another bit never clears it.
 * - `strobe` acts when written, stores nothing, and always reads as its reset value.
 */
export type Access = 'read-write' | 'read-only' | 'write-only' | 'flag' | 'strobe';

/** Some adjacent bits of a register, and how software may reach them. */
export interface FieldDeclaration {
  /** Its lowest bit. */
  readonly bit: number;
  /** In bits; 1 by default. */
  readonly width?: number;
  /** `read-write` by default. */
  readonly access?: Access;
  /** 0 by default. An `undefined` field takes the fill at power-on, and other resets leave it alone. */
  readonly reset?: number | 'undefined';
  /** Other names that firmware uses for its bits, from the lowest up. */
  readonly bitNames?: readonly string[];
  /** What the field does, for the debugger and the register reference. */
  readonly about: string;
}

/** One byte of I/O. It serves the bus, reset, the debugger, the assembler's names and the reference docs. */
export interface RegisterDeclaration<Field extends string = string> {
  /** As firmware writes it, such as `TBTC`. */
  readonly name: string;
  /** Other names that firmware uses for it. */
  readonly aliases?: readonly string[];
  /** From 0 to 0xFFFF, outside RAM and ROM. */
  readonly address: number;
  /** What the register is for, in a few words. */
  readonly about: string;
  /** What the bits outside every field read as: 1 by default. */
  readonly unusedBits?: 0 | 1;
  /** By name. They must not overlap. */
  readonly fields: Readonly<Record<Field, FieldDeclaration>>;
}

const FIELD = option.object({
  bit: option.required(option.whole({ min: 0 })),
  width: option.whole({ min: 1 }),
  access: option.oneOf('read-write', 'read-only', 'write-only', 'flag', 'strobe'),
  reset: option.either(option.whole({ min: 0 }), option.oneOf('undefined')),
  bitNames: option.listOf(option.text),
  about: option.text,
} satisfies OptionRules<FieldDeclaration>);

const REGISTER: OptionRules<RegisterDeclaration> = {
  name: option.required(option.text),
  aliases: option.listOf(option.text),
  address: option.required(option.whole({ min: 0, max: 0xffff })),
  about: option.text,
  unusedBits: option.oneOf(0, 1),
  fields: option.required(
    option.rule(
      'an object with a field under each name',
      (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
    ),
  ),
};

/** A search builds thousands of chips from the same declarations. */
const checked = new WeakSet<RegisterDeclaration>();

/** Checks a declaration, and keeps its field names as types. */
export function declareRegister<Field extends string>(
  declaration: RegisterDeclaration<Field>,
): RegisterDeclaration<Field> {
  if (checked.has(declaration)) return declaration;
  const who = typeof declaration?.name === 'string' ? declaration.name : 'A register';
  const { fields } = checkOptions<RegisterDeclaration>(who, declaration, REGISTER);
  let used = 0;
  for (const [name, field] of Object.entries(fields)) {
    const { bit, width = 1, reset = 0 } = checkValue(who, name, field, FIELD);
    if (bit + width > 8 || maskOf(field) & used) {
      throw new PinwaveError(`${who}.${name} overlaps another field, or lies outside the byte`);
    }
    if (reset !== 'undefined' && reset >= 2 ** width) {
      throw new PinwaveError(`${who}.${name} cannot hold its reset value ${reset}`);
    }
    used |= maskOf(field);
  }
  checked.add(declaration);
  return declaration;
}

export const maskOf = ({ bit, width = 1 }: FieldDeclaration): number => ((1 << width) - 1) << bit;
