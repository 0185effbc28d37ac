import { enablePatches, freeze, produce, produceWithPatches, type Patch } from 'immer';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import type { Time } from '../kernel/time';
import type { Level } from '../net/input';
import { Module } from '../net/module';
import { Peripheral } from '../registers/peripheral';
import type { Register } from '../registers/register';
import { plainCopy, reconcile } from './plain-data';
import { SCOPE } from './rules';

type Named<T> = Readonly<Record<string, T>>;

export interface RegisterSnapshot {
  /** What a read would give. */
  readonly value: number;
  /** What each field holds, even one that cannot be read. */
  readonly fields: Named<number>;
}

/** The state of one module and all that is inside it, as frozen plain data. */
export interface ModuleSnapshot {
  /** The modules inside it, by name. */
  readonly modules: Named<ModuleSnapshot>;
  /** The values of its signals, by name. */
  readonly signals: Named<unknown>;
  /** The state of its pins, by name. `volts` is NaN while a pin floats. */
  readonly pins: Named<{ readonly level: Level; readonly volts: number }>;
  /** Its registers, by name, if it is a peripheral. */
  readonly registers: Named<RegisterSnapshot>;
  /** What the module's `inspect()` returned. */
  readonly state: Named<unknown>;
}

/** The state of a simulation or a module at one time, as `snapshot` returns it. */
export interface Snapshot extends ModuleSnapshot {
  /** When it was taken. */
  readonly timeNs: Time;
}

const SNAPSHOT = option.rule('a snapshot', (value) => Object.hasOwn(Object(value), 'modules'));

const latest = new WeakMap<Scope, Snapshot>();

const byName = <T extends { name: string }, V>(items: readonly T[], read: (item: T) => V): Named<V> =>
  Object.fromEntries(items.map((item) => [item.name, read(item)]));

function readRegister(register: Register): [string, RegisterSnapshot] {
  const value = register.peek();
  const fields = Object.entries(register.fields).map(([name, field]) => [name, field.value]);
  return [register.declaration.name, { value, fields: Object.fromEntries(fields) }];
}

function readModule(scope: Scope): ModuleSnapshot {
  return {
    modules: byName(scope.children, readModule),
    signals: byName(scope.signals, ({ value }) => plainCopy(value)),
    pins: byName(scope instanceof Module ? scope.ownPins : [], ({ level, volts }) => ({ level, volts })),
    registers: Object.fromEntries(scope instanceof Peripheral ? scope.registers.map(readRegister) : []),
    state: plainCopy(scope.inspect()) as Named<unknown>,
  };
}

/** A frozen tree of a simulation or a module. What has not changed since its last snapshot is shared with it. */
export function snapshot(scope: Scope): Snapshot {
  checkValue('snapshot', 'its argument', scope, SCOPE);
  const previous = latest.get(scope);
  const present = { timeNs: scope.now(), ...readModule(scope) };
  const shared = previous ? produce(previous, (draft) => reconcile(() => draft, previous, present)) : present;
  latest.set(scope, freeze(shared, true));
  return shared;
}

/** The immer patches that turn one snapshot into the other. */
export function diffSnapshots(before: Snapshot, after: Snapshot): Patch[] {
  for (const each of [before, after]) checkValue('diffSnapshots', 'each argument', each, SNAPSHOT);
  enablePatches();
  return produceWithPatches(before, (draft) => reconcile(() => draft, before, after))[1];
}
