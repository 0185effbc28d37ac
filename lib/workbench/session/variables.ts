import { addressOfTyped, namedBitsOf } from '../../chip/address';
import { formatAddress, type Target } from '../../chip/target';
import { findVariable, type DataType, type Variable } from '../../firmware/data-types';
import { printable } from '../../firmware/text';
import { PinwaveError } from '../../kernel/errors';

// How the debugger names a variable: `events.slot[2]` in C, and `total`, `buffer+3`, `total:word` or `flags:3` in
// assembly.

const SIZES = { byte: 1, word: 2 };
const SIZED = /^(.*?)(?:\+(\d+))?(?:(?<!:):(byte|word)|(?<!:):([0-7]))?$/s;

export interface NamedVariable extends Variable {
  /** Where the firmware gives no type: the name without its size. */
  readonly untyped?: string;
}

/** A constant is taken for an address if it lies in RAM or at a label, or repeats the name of an I/O register. */
function refuseConstant(target: Target, name: string): void {
  const { symbols, labels, variables } = target.firmware;
  const value = symbols.get(name);
  if (value === undefined || labels.has(value) || variables?.has(name) || isInRam(target, value)) return;
  const register = target.registers.find(({ declaration }) => declaration.name === name.toUpperCase());
  if (register?.declaration.address === value) return;
  throw new PinwaveError(
    printable(
      `${name} is ${value}, which is no address in RAM; for an I/O register, type its own name or its address`,
    ),
  );
}

export function variableNamed(target: Target, name: string): NamedVariable {
  const { variables, functions } = target.firmware;
  const [, base, offset, size, bit] = SIZED.exec(name) as (string | undefined)[] as [
    string,
    string,
    string?,
    'byte'?,
    string?,
  ];
  const declared = base === name ? findVariable(variables, name) : undefined;
  if (declared) return declared;
  if (functions?.has(base)) throw new PinwaveError(printable(`${base} is a function, not a variable`));
  const bits = bit === undefined ? namedBitsOf(target, name) : { lowest: Number(bit), width: 1 };
  if (!bits) refuseConstant(target, base);
  const address = addressOfTyped(target, base, 'data') + Number(offset ?? 0);
  const type: DataType = {
    kind: 'integer',
    name: bits ? (bits.width === 1 ? 'bit' : `${bits.width} bits`) : (size ?? 'byte'),
    size: SIZES[size ?? 'byte'],
    signed: false,
    bits,
  };
  if (address + type.size > target.addresses('data')) {
    throw new PinwaveError(printable(`${name} goes past the end of memory, at ${formatAddress(address)}`));
  }
  if (bits) return { address, type };
  return { address, type, untyped: offset === undefined ? base : `${base}+${offset}` };
}

/** The elements or members of a variable, each with what its name adds, such as `[2]` or `.head`. */
export function partsOf({ address, type }: Variable, most: number): [string, Variable][] {
  if (type.kind === 'record') {
    return [...type.members].map(([name, { offset, type }]) => [
      `.${name}`,
      { address: address + offset, type },
    ]);
  }
  if (type.kind !== 'array') return [];
  const { element, length } = type;
  return Array.from({ length: Math.min(length, most) }, (_, n) => [
    `[${n}]`,
    { address: address + n * element.size, type: element },
  ]);
}

function isInRam(target: Target, address: number): boolean {
  const { start = 0, end = target.addresses('data') } = target.inspection.ram ?? {};
  return address >= start && address < end;
}

/** Whether an address is one of data, as opposed to a place in the program. */
function dataTest(target: Target): (address: number) => boolean {
  const { segments, lines } = target.firmware;
  const isInImage = (address: number) =>
    segments.some(
      (segment) => address >= segment.address && address < segment.address + segment.bytes.length,
    );
  return (address) => isInRam(target, address) && !lines.has(address) && !isInImage(address);
}

/** The firmware's variables and its labels in RAM, by rising address. */
export function variableNamesOf(target: Target): string[] {
  const { variables = new Map<string, Variable>(), labels } = target.firmware;
  const isData = dataTest(target);
  const typed = [...variables].map(([name, { address }]) => [address, name] as const);
  const taken = new Set(typed.map(([address]) => address));
  const untyped = [...labels].filter(([address]) => isData(address) && !taken.has(address));
  return [...typed, ...untyped].sort(([a], [b]) => a - b).map(([, name]) => name);
}

/** Those, and then the constants that could be addresses in RAM, as `count EQU 80H` is. */
export function completionsOf(target: Target): string[] {
  const { symbols, labels } = target.firmware;
  const isData = dataTest(target);
  const constants = [...symbols].filter(([, value]) => isData(value) && !labels.has(value));
  return [...new Set([...variableNamesOf(target), ...constants.map(([name]) => name)])];
}

/** What the memory window calls each address: I/O registers, and labels that lie in the data's address space. */
export function memoryLabelsOf(target: Target): Map<number, string> {
  const isData = dataTest(target);
  const isOneSpace = target.addresses('code') === target.addresses('data');
  const { labels, variables = [] } = target.firmware;
  return new Map([
    ...[...labels].filter(([address]) => isOneSpace || isData(address)),
    ...[...variables].reverse().map(([name, { address }]) => [address, name] as const),
    ...target.registers.map(({ declaration: { address, name } }) => [address, name] as const),
  ]);
}
