import { defer, distinctUntilChanged, filter, map, merge, skip, startWith, type Observable } from 'rxjs';
import { decodeValue, findVariable, type DataType, type Variable } from '../firmware/data-types';
import { printable } from '../firmware/text';
import { PinwaveError } from '../kernel/errors';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import { Stream } from '../kernel/stream';
import { addressOf } from './address';
import type { Processor } from './processor';
import { targetOf, type Target } from './target';

/** The type of a name that has none, such as a label in assembly: an integer in the chip's byte order. */
export interface VariableOptions {
  /** Its size. */
  readonly bytes: 1 | 2 | 3 | 4;
  /** Whether it is in two's complement. False by default. */
  readonly signed?: boolean;
}

/** A variable in the memory of a running chip. */
export interface VariableProbe<Value = number> extends Variable {
  /** A number, an array, or for a struct or a union an object. */
  readonly value: Value;
  /** The present value, then each new one, at the end of the instruction that wrote it. */
  readonly value$: Observable<Value>;
  /** The same without the present value. */
  readonly change$: Observable<Value>;
}

const OPTIONS: OptionRules<VariableOptions> = {
  bytes: option.required(option.oneOf(1, 2, 3, 4)),
  signed: option.boolean,
};
const NAME = option.either(option.text, option.whole());

function locate(target: Target, name: string | number, options: VariableOptions | undefined): Variable {
  const { firmware } = target;
  const declared = options ? undefined : findVariable(firmware.variables, `${name}`);
  if (declared) return declared;
  const address = addressOf(
    target.chip,
    typeof name === 'string' && !options ? name.split(/[.[]/, 1)[0] : name,
  );
  if (!options) {
    const cause = firmware.functions?.has(`${name}`) ? 'is a function' : `has no type in ${firmware.name}`;
    const [typed] = [...(firmware.variables ?? [])].find(([, each]) => each.address === address) ?? [];
    const advice = typed
      ? `the variable at its address is ${typed}`
      : 'to read it as an integer, give its size, as in { bytes: 2 }';
    throw new PinwaveError(printable(`${name} ${cause}; ${advice}`));
  }
  const { bytes: size, signed = false } = checkOptions('variableOf', options, OPTIONS);
  return { address, type: { kind: 'integer', name: `${signed ? '' : 'u'}int${8 * size}_t`, size, signed } };
}

/** Emits after each step that may have changed the variable. A word is written a byte at a time. */
function writes(target: Target, { address, type }: Variable, purpose: string): Observable<unknown> {
  if (!target.offers.accesses) return target.steps(purpose);
  let isWritten = false;
  return merge(target.accesses(purpose), target.steps(purpose)).pipe(
    filter((event) => {
      if (event.kind === 'write')
        isWritten ||= event.address >= address && event.address < address + type.size;
      if (event.kind === 'write' || event.kind === 'read') return false;
      const isDue = isWritten || event.kind === 'reset';
      isWritten = false;
      return isDue;
    }),
  );
}

/** `decodeValue` takes numbers with their high byte first. */
function decodeLittleEndian(type: DataType, bytes: readonly number[], offset = 0): unknown {
  if (type.kind === 'array') {
    return Array.from({ length: type.length }, (_, n) =>
      decodeLittleEndian(type.element, bytes, offset + n * type.element.size),
    );
  }
  if (type.kind !== 'record') return decodeValue(type, bytes.slice(offset, offset + type.size).reverse());
  return Object.fromEntries(
    [...type.members].map(([name, member]) => [
      name,
      decodeLittleEndian(member.type, bytes, offset + member.offset),
    ]),
  );
}

/** Its value now: a number, an array or an object. */
export function readVariable(target: Target, { address, type }: Variable): unknown {
  const decode = target.byteOrder === 'little' ? decodeLittleEndian : decodeValue;
  return decode(type, target.dump(address, type.size, 'Reading a variable'));
}

/** The present value, then each new one. It fails at once if the model offers too little for that. */
export function valuesOf<Value>(target: Target, variable: Variable, purpose: string): Observable<Value> {
  const read = () => readVariable(target, variable) as Value;
  const isSame = (a: Value, b: Value) =>
    typeof a === 'number' ? Object.is(a, b) : JSON.stringify(a) === JSON.stringify(b);
  read();
  target.steps(purpose);
  // Power-on fills the memory without a step.
  return merge(
    defer(() => writes(target, variable, purpose)),
    target.reset$,
  ).pipe(startWith(undefined), map(read), distinctUntilChanged(isSame));
}

/**
 * Reads a variable of the firmware by its name, as its type. The name may go on with members and indexes, as in
 * `events.slot[2]`.
 */
export function variableOf<Value = number>(
  chip: Processor,
  name: string | number,
  options?: VariableOptions,
): VariableProbe<Value> {
  const target = targetOf(chip);
  const variable = locate(target, checkValue('variableOf', 'the name', name, NAME), options);
  const { address, type } = variable;
  const stream = (label: string, skipped: number) =>
    new Stream<Value>(chip, `${label} of ${name} in ${chip.path}`, (subscriber) => {
      const values = valuesOf<Value>(target, variable, 'Watching a variable');
      const subscription = values.pipe(skip(skipped)).subscribe(subscriber);
      return () => subscription.unsubscribe();
    });
  return {
    address,
    type,
    get value() {
      return readVariable(target, variable) as Value;
    },
    value$: stream('a value', 0),
    change$: stream('a change', 1),
  };
}
