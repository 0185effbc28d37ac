import { map, type Observable } from 'rxjs';
import { PinwaveError } from '../kernel/errors';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import { Scope } from '../kernel/scope';
import { Signal, type ReadonlySignal } from '../kernel/signal';
import { nearestName } from '../kernel/spelling';
import { Stream } from '../kernel/stream';
import type { Level } from '../net/input';
import { namedNets } from '../net/net-names';
import { pinsOf, signalsOf } from '../net/netlist';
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
  | ChannelOf<'logic', TraceLevel>
  | ChannelOf<'volts' | 'number', number>
  | ChannelOf<'text', string>
  /** Its values are hexadecimal digits, since a number holds only 53 bits. */
  | (ChannelOf<'vector', string> & { readonly width: number });

/** A module stands for everything in it. So does a path such as `mcu.pwm`, which can also name a pin, a signal or a net. */
type Traceable = Scope | Pin | ReadonlySignal<unknown> | string;

/** What a VCD recording includes. */
export interface TraceOptions {
  /** What to trace. The default is everything. */
  readonly only?: readonly Traceable[];
  /** Pins and named nets whose voltage is wanted too, as `NAME_volts`. */
  readonly analog?: readonly (Pin | string)[];
}

const isNamed = (item: unknown) => item instanceof Scope || item instanceof Pin || item instanceof Signal;
const listOfPaths = (what: string) =>
  option.listOf(option.rule(`${what}, or its path`, (item) => typeof item === 'string' || isNamed(item)));

const OPTIONS: OptionRules<TraceOptions> = {
  only: listOfPaths('a module, a pin or a signal'),
  analog: listOfPaths('a pin'),
};
const TOP = option.rule('the simulation or a module', (top) => top instanceof Scope);

/** Lists the named nets, and then module by module the pins and the boolean, number, vector and string signals. */
export function traceChannels(top: Scope, options?: TraceOptions): TraceChannel[] {
  checkValue('A trace', 'its first argument', top, TOP);
  const { only, analog = [] } = checkOptions('A trace', options, OPTIONS);
  const scopes = [top, ...top.descendants()];
  const pins = scopes.flatMap(pinsOf);
  const inside = new Set(pins);
  const nets = [...namedNets(top)]
    .map(([path, pin]) => ({ path, pin, members: pin.net.pins.filter((member) => inside.has(member)) }))
    .filter(({ members }) => members.length > 0);
  const everything = [...nets, ...scopes, ...pins, ...scopes.flatMap(signalsOf)];
  const withVolts = pathsAmong([...nets, ...pins], analog, 'pin');
  const chosen = only && pathsAmong(everything, only, 'module, pin or signal');
  const wanted = ({ path }: { path: string }) => chosen === undefined || isWithin(chosen, path);

  const ofNets = nets.flatMap((net) => {
    const aliases = [net, ...net.members];
    const hasVolts = aliases.some(({ path }) => withVolts.has(path));
    return hasVolts || aliases.some(wanted) ? netChannels(net.path, net.pin, hasVolts) : [];
  });
  const ofModules = scopes.flatMap((scope) => [
    ...pinsOf(scope)
      .filter((pin) => wanted(pin) || withVolts.has(pin.path))
      .flatMap((pin) => pinChannels(pin, withVolts.has(pin.path))),
    ...signalsOf(scope).filter(wanted).flatMap(signalChannels),
  ]);
  return [...ofNets, ...ofModules];
}

function isWithin(chosen: ReadonlySet<string>, path: string): boolean {
  if (chosen.has(path)) return true;
  return path !== '' && isWithin(chosen, path.slice(0, Math.max(path.lastIndexOf('.'), 0)));
}

function pathsAmong(candidates: readonly { path: string }[], items: readonly Traceable[], what: string) {
  const paths = new Map<unknown, string>();
  for (const candidate of candidates)
    paths.set(candidate, candidate.path).set(candidate.path, candidate.path);
  return new Set(
    items.map((item) => {
      const path = paths.get(item);
      if (path !== undefined) return path;
      const meant = typeof item === 'string' && nearestName(item, new Set(paths.values()));
      const hint = meant ? `; did you mean ${meant}?` : '';
      throw new PinwaveError(`There is no ${what} ${isNamed(item) ? item.path : item} to trace${hint}`);
    }),
  );
}

/** The name of the channel that has a pin's voltage. */
export const voltsNameOf = ({ name, options }: Pin): string => options.analogName ?? `${name}_volts`;

function pinChannels(pin: Pin, withVolts: boolean): TraceChannel[] {
  const { owner, name } = pin;
  const analogName = withVolts ? voltsNameOf(pin) : pin.options.analogName;
  const channels: TraceChannel[] = [];
  if (analogName !== name) channels.push({ kind: 'logic', owner, name, value$: levelsOf(pin) });
  if (analogName !== undefined) channels.push({ kind: 'volts', owner, name: analogName, value$: pin.volts$ });
  return channels;
}

/** The channels of the pin that was named, as the simulation's own. */
function netChannels(name: string, pin: Pin, withVolts: boolean): TraceChannel[] {
  return pinChannels(pin, withVolts).map((channel) => ({
    ...channel,
    owner: pin.owner.root,
    name: channel.name === pin.name ? name : `${name}_volts`,
  }));
}

function levelsOf(pin: Pin): Observable<TraceLevel> {
  const { owner } = pin;
  return new Stream(owner, `a level of ${pin.path}`, (subscriber) => {
    let shown: TraceLevel | undefined;
    const look = () => {
      const level = pin.level === 'x' && Number.isNaN(pin.volts) ? 'z' : pin.level;
      if (level !== shown) subscriber.next((shown = level));
    };
    const subscription = owner.root.on(pin.level$, look);
    // Between floating and half-way the level stays unknown, and only the drive tells.
    subscription.add(owner.root.on(pin.source$, look));
    return () => subscription.unsubscribe();
  });
}

const asLevel = (value: unknown): TraceLevel => (value === true ? 1 : value === false ? 0 : 'x');
const asNumber = (value: unknown) => (typeof value === 'number' ? value : NaN);

function signalChannels({
  owner,
  name,
  value,
  value$,
  width,
}: ReturnType<typeof signalsOf>[number]): TraceChannel[] {
  if (width === 1) return [{ kind: 'logic', owner, name, value$: value$.pipe(map((bit) => (bit ? 1 : 0))) }];
  if (width !== undefined) {
    const asDigits = (bits: unknown) =>
      (bits as number | bigint)
        .toString(16)
        .toUpperCase()
        .padStart(Math.ceil(width / 4), '0');
    return [{ kind: 'vector', owner, name, width, value$: value$.pipe(map(asDigits)) }];
  }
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
