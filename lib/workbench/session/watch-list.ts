import { readVariable } from '../../chip/variable';
import type { Target } from '../../chip/target';
import type { DataType, Variable } from '../../firmware/data-types';
import { hex } from '../../firmware/hex';
import { messageOf } from '../../kernel/errors';
import type { VariableState } from '../debug-protocol';
import { partsOf, variableNamed, variableNamesOf } from './variables';

const MOST_AT_FIRST = 32;
const MOST_ELEMENTS = 64;

type Integer = Extract<DataType, { kind: 'integer' }>;

export const widthOf = ({ bits, size }: Integer): number => bits?.width ?? 8 * size;

/** In two's complement. */
export const digitsOf = (type: Integer, value: number): string =>
  hex(value < 0 ? value + 2 ** widthOf(type) : value, Math.ceil(widthOf(type) / 4));

/** The name of an enum's value, or else the number. */
export const textOf = ({ enumerators = new Map() }: Integer, value: number): string =>
  [...enumerators].find(([, own]) => own === value)?.[0] ?? String(value);

function stateOf(target: Target, name: string, variable: Variable): VariableState {
  const { address, type } = variable;
  const known = { name, address, type: type.name };
  if (type.kind === 'array' || type.kind === 'record') {
    const parts = partsOf(variable, MOST_ELEMENTS).map(([step, part]) => stateOf(target, name + step, part));
    const unlisted = type.kind === 'array' ? type.length - parts.length : 0;
    const texts = [...parts.map(({ text }) => text), ...(unlisted > 0 ? ['…'] : [])];
    return { ...known, text: `{${texts.join(', ')}}`, parts, unlisted };
  }
  const value = readVariable(target, variable) as number;
  // A float has seven digits that count.
  if (type.kind === 'float')
    return { ...known, text: String(type.size === 4 ? Number(value.toPrecision(7)) : value) };
  return { ...known, text: textOf(type, value), hex: widthOf(type) > 1 ? digitsOf(type, value) : undefined };
}

/** The variables that are shown for one chip. Until the user has chosen, they are the firmware's first. */
export class WatchList {
  private readonly atFirst: readonly string[];

  constructor(
    target: Target,
    public chosen?: readonly string[],
  ) {
    this.atFirst = target.offers.memory ? variableNamesOf(target).slice(0, MOST_AT_FIRST) : [];
  }

  private get names(): readonly string[] {
    return this.chosen ?? this.atFirst;
  }

  /** A label that is listed already keeps its place, and takes the new size. */
  add(target: Target, name: string): void {
    const variable = variableNamed(target, name);
    stateOf(target, name, variable);
    const stem = variable.untyped;
    const same = stem === undefined ? [name] : [stem, `${stem}:byte`, `${stem}:word`];
    const index = this.names.findIndex((other) => same.includes(other));
    this.chosen = index < 0 ? [...this.names, name] : this.names.with(index, name);
  }

  remove(name: string): void {
    this.chosen = this.names.filter((other) => other !== name);
  }

  /** After an edit, a name may be gone from the firmware. It stays in the list, with the reason. */
  read(target: Target): VariableState[] {
    return this.names.map((name) => {
      try {
        const variable = variableNamed(target, name);
        return { ...stateOf(target, name, variable), untyped: variable.untyped };
      } catch (error) {
        return { name, text: '', fault: messageOf(error) };
      }
    });
  }
}
