import { findVariable } from '../firmware/data-types';
import { hex } from '../firmware/hex';
import { printable } from '../firmware/text';
import { describeValue } from '../kernel/describe';
import { PinwaveError } from '../kernel/errors';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import { nearestName } from '../kernel/spelling';
import type { RegisterDeclaration } from '../registers/declaration';
import type { Processor } from './processor';
import { targetOf, targetsOf, type AddressSpace, type Target } from './target';

/** `0x80`, `80H`, or `E012H` as the tools print it. A word such as `each` is left to be a misspelt label. */
const HEXADECIMAL = [/^0x([\da-f]+)$/i, /^(\d[\da-f]*)h$/i, /^([\dA-F]{4,})H$/];
const SPACE = option.oneOf('code', 'data');

const namesOf = ({ name, aliases = [] }: RegisterDeclaration) => [name, ...aliases];

const bitsOf = ({ fields }: RegisterDeclaration) =>
  Object.entries(fields).flatMap(([name, { bitNames = [] }]) => [name, ...bitNames]);

const qualified = ({ name }: RegisterDeclaration, bit: string) => [`${name}.${bit}`, `${name}_${bit}`];

const isSameName = (one: string, other: string) => one.toUpperCase() === other.toUpperCase();

/** In any case. A bit stands for its register: `SSD.TIE`, `SSD_TIE`, or `TIE` if no other register has one. */
function registerAddress({ registers }: Target, name: string): number | undefined {
  const declarations = registers.map(({ declaration }) => declaration);
  const having = (names: (register: RegisterDeclaration) => string[]) =>
    declarations.filter((register) => names(register).some((own) => isSameName(own, name)));
  const qualifiedBits = (register: RegisterDeclaration) =>
    bitsOf(register).flatMap((bit) => qualified(register, bit));
  return [namesOf, qualifiedBits, bitsOf].map(having).find(({ length }) => length === 1)?.[0].address;
}

/** The bits of its byte that a bit symbol, or a name such as `SSD.TIE`, stands for. Undefined for any other name. */
export function namedBitsOf(target: Target, name: string): { lowest: number; width: number } | undefined {
  const position = target.firmware.bits?.get(name);
  if (position !== undefined) return { lowest: position, width: 1 };
  const address = target.firmware.symbols.has(name) ? undefined : registerAddress(target, name);
  const register = target.registers.find(({ declaration }) => declaration.address === address)?.declaration;
  if (!register || namesOf(register).some((own) => isSameName(own, name))) return undefined;
  const isMeant = (bit: string) => [bit, ...qualified(register, bit)].some((own) => isSameName(own, name));
  return Object.entries(register.fields).flatMap(([field, { bit, width = 1, bitNames = [] }]) => {
    if (isMeant(field)) return { lowest: bit, width };
    return bitNames.flatMap((own, n) => (isMeant(own) ? { lowest: bit + n, width: 1 } : []));
  })[0];
}

function lookUp(target: Target, name: string): number | undefined {
  const { symbols, variables } = target.firmware;
  const own = symbols.get(name) ?? findVariable(variables, name)?.address;
  if (own !== undefined) return own;
  const register = registerAddress(target, name);
  if (register !== undefined) {
    // `cntr` may be a slip for the program's `Cntr` just as well as the register CNTR.
    const isInDoubt = [...symbols].some(([symbol, value]) => isSameName(symbol, name) && value !== register);
    return isInDoubt ? undefined : register;
  }
  const digits = HEXADECIMAL.map((form) => form.exec(name)?.[1]).find(Boolean);
  return digits === undefined ? undefined : parseInt(digits, 16);
}

function unknownName({ chip, firmware, registers }: Target, name: string): PinwaveError {
  const { symbols } = firmware;
  const scoped = [...symbols.keys()].filter((symbol) => symbol.endsWith(`::${name}`));
  if (scoped.length > 0)
    return new PinwaveError(
      printable(`${firmware.name} has more than one ${name}: write ${scoped.join(' or ')}`),
    );
  const meant = nearestName(name, [
    ...symbols.keys(),
    ...registers.flatMap((each) => namesOf(each.declaration)),
  ]);
  const owner = targetsOf(chip.root).find((other) => other.firmware.symbols.has(name));
  const hints = owner
    ? [`${owner.path} has, so choose that chip in place of ${chip.path}`]
    : [
        ...(symbols.size === 0 ? ['an image has no symbols, so give an address'] : []),
        ...(meant === undefined ? [] : [`did you mean ${meant}?`]),
      ];
  return new PinwaveError(printable([`${firmware.name} has no symbol ${name}`, ...hints].join('; ')));
}

function resolve(target: Target, where: number | string, space: AddressSpace): number {
  const address = typeof where === 'string' ? lookUp(target, where) : where;
  if (typeof where === 'string' && address === undefined) throw unknownName(target, where);
  const end = target.addresses(space);
  if (address !== undefined && Number.isInteger(address) && address >= 0 && address < end) return address;
  const given = typeof where === 'string' ? printable(where) : describeValue(where);
  throw new PinwaveError(`${given} is not an address from 0 to 0x${hex(end - 1)}`);
}

/**
 * The address that a number, a symbol of the firmware, an I/O register's name or text such as `0x80` stands for.
 * It fails with the nearest name if there is none. `space` matters where code and data have separate addresses.
 */
export function addressOf(chip: Processor, where: number | string, space: 'code' | 'data' = 'data'): number {
  return resolve(targetOf(chip), where, checkValue('addressOf', 'the space', space, SPACE));
}

/** For the debugger's fields, where digits are hexadecimal even without `0x` or `H`. */
export function addressOfTyped(target: Target, text: string, space: AddressSpace): number {
  const digits = lookUp(target, text) === undefined ? /^([\da-f]+)h?$/i.exec(text)?.[1] : undefined;
  return resolve(target, digits === undefined ? text : `0x${digits}`, space);
}
