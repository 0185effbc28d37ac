import { PinwaveError } from '../kernel/errors';
import { nearestName } from '../kernel/spelling';
import { printable } from './text';

/** How a variable lies in memory. Numbers have their high byte first. */
export type DataType = {
  /** As C writes it, such as `unsigned char[4]`. */
  readonly name: string;
  /** In bytes; for a bit field, of the integer that holds it. */
  readonly size: number;
} & (
  | {
      /** Pointers and enums are integers too. */
      readonly kind: 'integer';
      readonly signed: boolean;
      readonly bits?: { readonly lowest: number; readonly width: number };
      readonly enumerators?: ReadonlyMap<string, number>;
    }
  | { readonly kind: 'float' }
  | { readonly kind: 'array'; readonly element: DataType; readonly length: number }
  | {
      /** A struct or a union. */
      readonly kind: 'record';
      readonly members: ReadonlyMap<string, { readonly offset: number; readonly type: DataType }>;
    }
);

/** A variable of the firmware, or a part of one. */
export interface Variable {
  /** The address of its first byte. */
  readonly address: number;
  /** Its C type, which gives its size and layout. */
  readonly type: DataType;
}

const STEP = /\.(\w+)|\[(\d+)\]/y;

function stepInto({ address, type }: Variable, path: string, member?: string, index?: string): Variable {
  const refuse = (cause: string) => new PinwaveError(printable(`${path} is ${type.name}, ${cause}`));
  if (member === undefined) {
    if (type.kind !== 'array') throw refuse('which is no array');
    if (Number(index) >= type.length) throw refuse(`so it has no element ${index}`);
    return { address: address + Number(index) * type.element.size, type: type.element };
  }
  const members = type.kind === 'record' ? type.members : new Map<string, never>();
  const found = members.get(member);
  if (found) return { address: address + found.offset, type: found.type };
  const meant = nearestName(member, [...members.keys()]);
  throw refuse(`which has no member ${member}${meant ? `; did you mean ${meant}?` : ''}`);
}

/** Follows a path such as `events.slot[2]`. Undefined if it starts with no variable. */
export function findVariable(
  variables: ReadonlyMap<string, Variable> | undefined,
  path: string,
): Variable | undefined {
  const [root] = path.split(/[.[]/, 1);
  let variable = variables?.get(root);
  for (let at = root.length; variable && at < path.length; at = STEP.lastIndex) {
    STEP.lastIndex = at;
    const [step, member, index] = STEP.exec(path) ?? [];
    if (!step)
      throw new PinwaveError(printable(`${path} must be a name with members and indexes, as in log.slot[2]`));
    variable = stepInto(variable, path.slice(0, at), member, index);
  }
  return variable;
}

/** A number, an array, or an object with a key for each member. */
export function decodeValue(type: DataType, bytes: readonly number[], offset = 0): unknown {
  if (type.kind === 'array')
    return Array.from({ length: type.length }, (_, n) =>
      decodeValue(type.element, bytes, offset + n * type.element.size),
    );
  if (type.kind === 'record') {
    const members = [...type.members].map(([name, each]) => [
      name,
      decodeValue(each.type, bytes, offset + each.offset),
    ]);
    return Object.fromEntries(members);
  }
  const own = bytes.slice(offset, offset + type.size);
  if (type.kind === 'float')
    return new DataView(Uint8Array.from(own).buffer)[type.size === 4 ? 'getFloat32' : 'getFloat64'](0);
  const { lowest = 0, width = 8 * type.size } = type.bits ?? {};
  const value = Math.floor(own.reduce((sum, byte) => sum * 256 + byte, 0) / 2 ** lowest) % 2 ** width;
  return type.signed && value >= 2 ** (width - 1) ? value - 2 ** width : value;
}
