import { map, type Observable } from 'rxjs';
import { PinwaveError } from '../kernel/errors';
import { Scope } from '../kernel/scope';
import { Signal, type ReadonlySignal } from '../kernel/signal';
import { Stream } from '../kernel/stream';
import type { Level } from '../net/input';
import { Module } from '../net/module';
import { Pin } from '../net/pin';

/** `z` floats; `x` is driven, but to neither level. */
export type TraceLevel = Level | 'z';

interface ChannelOf<Kind, Value> {
  readonly kind: Kind;
  readonly owner: Scope;
  readonly name: string;
  /** The present value, then each new one. Of several in one instant, the last is the settled one. */
  readonly value$: Observable<Value>;
}

/** One row of a waveform. It costs nothing until `value$` is subscribed to. */
export type TraceChannel =
  ChannelOf<'logic', TraceLevel> | ChannelOf<'volts' | 'number', number> | ChannelOf<'text', string>;

/** A module stands for everything in it. So does a path such as `mcu.pwm`, which can also name a pin or signal. */
type Traceable = Scope | Pin | ReadonlySignal<unknown> | string;

export interface TraceOptions {
  /** What to trace. The default is everything. */
  readonly only?: readonly Traceable[];
  /** Pins whose voltage is wanted too, as `NAME_volts`. */
  readonly analog?: readonly (Pin | string)[];
}

/** Lists the pins and the boolean, number and string signals in and below a scope, module by module. */
export function traceChannels(top: Scope, { only, analog = [] }: TraceOptions = {}): TraceChannel[] {
  const scopes = [top, ...top.descendants()];
  const pinsOf = (scope: Scope) => (scope instanceof Module ? scope.ownPins : []);
  const pins = scopes.flatMap(pinsOf);
  const everything = [...scopes, ...pins, ...scopes.flatMap((scope) => scope.signals)];
  const withVolts = new Set(analog.map((item) => pathAmong(pins, item, 'pin')));
  const chosen = only?.map((item) => pathAmong(everything, item, 'module, pin or signal'));
  const wanted = ({ path }: { path: string }) =>
    chosen?.some((one) => one === '' || path === one || path.startsWith(`${one}.`)) ?? true;

  return scopes.flatMap((scope) => [
    ...pinsOf(scope)
      .filter((pin) => wanted(pin) || withVolts.has(pin.path))
      .flatMap((pin) => pinChannels(pin, withVolts.has(pin.path))),
    ...scope.signals.filter(wanted).flatMap(signalChannels),
  ]);
}

function pathAmong(candidates: readonly { path: string }[], item: Traceable, what: string): string {
  const found = candidates.find((candidate) => candidate === item || candidate.path === item);
  if (found) return found.path;
  const named = item instanceof Scope || item instanceof Pin || item instanceof Signal;
  throw new PinwaveError(`There is no ${what} ${named ? item.path : String(item)} to trace`);
}

function pinChannels(pin: Pin, withVolts: boolean): TraceChannel[] {
  const { owner, name } = pin;
  const analogName = pin.options.analogName ?? (withVolts ? `${name}_volts` : undefined);
  const channels: TraceChannel[] = [];
  if (analogName !== name) channels.push({ kind: 'logic', owner, name, value$: levelsOf(pin) });
  if (analogName !== undefined) channels.push({ kind: 'volts', owner, name: analogName, value$: pin.volts$ });
  return channels;
}

function levelsOf(pin: Pin): Observable<TraceLevel> {
  const { owner } = pin;
  return new Stream(owner, `a level of ${pin.path}`, (subscriber) => {
    let shown: TraceLevel | undefined;
    const look = () => {
      const level = pin.level === 'x' && Number.isNaN(pin.volts) ? 'z' : pin.level;
      if (level !== shown) subscriber.next((shown = level));
    };
    const subscription = owner.on(pin.level$, look);
    // Between floating and half-way the level stays unknown, and only the drive tells.
    subscription.add(owner.on(pin.source$, look));
    return () => subscription.unsubscribe();
  });
}

const asLevel = (value: unknown): TraceLevel => (value === true ? 1 : value === false ? 0 : 'x');
const asNumber = (value: unknown) => (typeof value === 'number' ? value : NaN);

function signalChannels({ owner, name, value, value$ }: Signal<unknown>): TraceChannel[] {
  switch (typeof value) {
    case 'boolean':
      return [{ kind: 'logic', owner, name, value$: value$.pipe(map(asLevel)) }];
    case 'number':
      return [{ kind: 'number', owner, name, value$: value$.pipe(map(asNumber)) }];
    case 'string':
      return [{ kind: 'text', owner, name, value$: value$.pipe(map(String)) }];
    default:
      return [];
  }
}
