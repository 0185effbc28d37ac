import { isObservable } from 'rxjs';
import { Clock } from '../kernel/clock';
import { describeValue } from '../kernel/describe';
import { option, type OptionRule } from '../kernel/option-rules';
import { nearestName } from '../kernel/spelling';
import { Pin } from '../net/pin';
import type { Inspection, InterruptSource, Processor } from './processor';

type Rules<T> = { readonly [Key in keyof T]?: OptionRule };

const read = (holder: unknown, name: string): unknown => Reflect.get(Object(holder), name);
const isSignal = (value: unknown) =>
  isObservable(read(value, 'value$')) && isObservable(read(value, 'change$'));
const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const isRecordOf = (accepts: (item: unknown) => boolean) => (value: unknown) =>
  isObject(value) && Object.values(value).every(accepts);
const isNumber = (value: unknown) => typeof value === 'number';

const isInterrupt = (source: unknown) =>
  typeof read(source, 'name') === 'string' &&
  ['level', 'taken'].every((name) => isNumber(read(source, name))) &&
  ['pending', 'running'].every((name) => isSignal(read(source, name))) &&
  isObservable(read(source, 'lost$'));

const isFirmware = (firmware: unknown) =>
  isObject(firmware) &&
  ['symbols', 'labels', 'lines', 'origins'].every((name) => {
    const map = read(firmware, name);
    return map === undefined || typeof read(map, 'get') === 'function';
  });

const STREAM = option.rule("a stream, such as an event's event$", isObservable);
const METHOD = option.rule('a method', (value) => typeof value === 'function');
const NUMBER = option.rule('a number', isNumber);

const CPU: Rules<Processor['cpu']> = { instructions: NUMBER, cycles: NUMBER, step$: STREAM, access$: STREAM };

const CHIP: Rules<Processor> = {
  clocks: option.rule('{ cycle } with a clock', (clocks) => read(clocks, 'cycle') instanceof Clock),
  interrupts: option.rule(
    'an object of { name, level, taken, pending, running, lost$ }, where pending and running are signals',
    isRecordOf(isInterrupt),
  ),
  mode: option.rule('a signal', isSignal),
  reset$: STREAM,
  watchdogMargin$: STREAM,
  firmware: option.rule('an object whose symbols, labels, lines and origins are Maps', isFirmware),
  inspection: option.rule('an object', isObject),
  dump: METHOD,
  reaches: METHOD,
};

const INSPECTION: Required<Rules<Inspection>> = {
  part: option.text,
  addresses: option.rule('{ code, data } with numbers', isRecordOf(isNumber)),
  ram: option.rule('{ start, end }', (ram) => isNumber(read(ram, 'start'))),
  stackGrows: option.oneOf('up', 'down'),
  byteOrder: option.oneOf('big', 'little'),
  supplyCurrents: option.rule('amperes by mode', isRecordOf(isNumber)),
  logicPins: option.rule(
    'a list of pins',
    (pins) => Array.isArray(pins) && pins.every((pin) => pin instanceof Pin),
  ),
  analogPin$: STREAM,
  console: option.rule('{ rx, tx, format } with two pins', (port) =>
    ['rx', 'tx'].every((name) => read(port, name) instanceof Pin),
  ),
  vcc$: STREAM,
  cpuRegisters: METHOD,
  disassemble: METHOD,
  isCall: METHOD,
  passiveBlocks: METHOD,
  maskedCode: METHOD,
  countSteps: METHOD,
  leastWatchdogMargin$: STREAM,
};

const SOURCE: Rules<InterruptSource> = {
  flag: option.rule(
    '{ isSet, isEnabled, raise(), isAffectedBy() }',
    (flag) =>
      ['isSet', 'isEnabled'].every((name) => option.boolean.accepts(read(flag, name))) &&
      ['raise', 'isAffectedBy'].every((name) => METHOD.accepts(read(flag, name))),
  ),
  acceptance: option.rule(
    '{ state, entryCycles }',
    (acceptance) =>
      option.text.accepts(read(acceptance, 'state')) && isNumber(read(acceptance, 'entryCycles')),
  ),
};

/** What `cpu.step$` must emit. Further members are the model's own affair. */
export const STEP = option.rule(
  "{ kind, pc, cycles }, where kind is 'instruction', 'interrupt' or 'reset'",
  (step) =>
    option.oneOf('instruction', 'interrupt', 'reset').accepts(read(step, 'kind')) &&
    ['pc', 'cycles'].every((name) => Number.isFinite(read(step, name))),
);

function ifSound<T, Key extends keyof T>(holder: T, name: Key, rules: Rules<T>): T[Key] | undefined {
  const value = holder[name];
  return value !== undefined && rules[name]?.accepts(value) ? value : undefined;
}

// Names such as `mode` and `firmware` are ordinary words, which a model may use for something else. So a member
// of the wrong kind counts as missing, and is no error.

export const chipMember = <Key extends keyof Processor>(chip: Processor, name: Key) =>
  ifSound(chip, name, CHIP);

export const cpuMember = <Key extends keyof Processor['cpu']>({ cpu }: Processor, name: Key) =>
  ifSound(cpu, name, CPU);

export const sourceMember = <Key extends keyof InterruptSource>(source: InterruptSource, name: Key) =>
  ifSound(source, name, SOURCE);

export const inspectionMember = <Key extends keyof Inspection>(chip: Processor, name: Key) =>
  ifSound(chipMember(chip, 'inspection') ?? {}, name, INSPECTION);

export const INSPECTION_NAMES = Object.keys(INSPECTION) as (keyof Inspection)[];

/** A sentence for each member that the tools pass over. */
export function faultsOf(chip: Processor): string[] {
  const inspection = chipMember(chip, 'inspection') ?? {};
  const faultsIn = (prefix: string, holder: object, rules: Readonly<Record<string, OptionRule>>) =>
    Object.entries(rules).flatMap(([name, { accepts, expected }]) => {
      const value = read(holder, name);
      if (value === undefined || accepts(value)) return [];
      return `${prefix}.${name} is ignored: the tools expect ${expected}, not ${describeValue(value)}`;
    });
  const misspelt = Object.keys(inspection).flatMap((name) => {
    const meant = Object.hasOwn(INSPECTION, name) ? undefined : nearestName(name, INSPECTION_NAMES);
    return meant === undefined ? [] : `${chip.path}.inspection.${name} is ignored; did you mean ${meant}?`;
  });
  return [
    ...faultsIn(`${chip.path}.cpu`, chip.cpu, CPU),
    ...faultsIn(chip.path, chip, CHIP),
    ...Object.entries(chipMember(chip, 'interrupts') ?? {}).flatMap(([name, source]) =>
      faultsIn(`${chip.path}.interrupts.${name}`, source, SOURCE),
    ),
    ...faultsIn(`${chip.path}.inspection`, inspection, INSPECTION),
    ...misspelt,
  ];
}
