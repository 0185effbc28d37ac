import { defer, distinctUntilChanged, map, merge, scan, type Observable } from 'rxjs';
import type { Target } from '../../chip/target';
import { PinwaveError } from '../../kernel/errors';
import type { Scope } from '../../kernel/scope';
import { nearestName } from '../../kernel/spelling';
import { decodersOf, type Annotation } from '../../measure/protocol-decoder';
import { pinsOf } from '../../net/netlist';
import type { Simulation } from '../../net/simulation';
import { traceChannels, voltsNameOf, type TraceChannel } from '../../trace/channels';
import type { Probes } from './probes';
import { variableChannel, type VariableChannel } from './variable-channel';
import { completionsOf } from './variables';

/** A decoder's lane. */
interface DecodedChannel {
  readonly kind: 'decoded';
  readonly owner: Scope;
  readonly name: string;
  readonly annotation$: Observable<Annotation>;
}

export type Channel = TraceChannel | DecodedChannel | VariableChannel;

export const idOf = (channel: Pick<TraceChannel, 'owner' | 'name'> | VariableChannel): string =>
  'id' in channel ? channel.id : channel.owner.pathOf(channel.name);

/** A pin with an analog function has its voltage under that name, so `P07_volts` stands for `mcu.SEG27`. */
function voltsIdOf(targets: readonly Target[], text: string): string {
  const pin = targets
    .flatMap(({ pins }) => pins)
    .find(({ name, path }) => text === `${name}_volts` || text === `${path}_volts`);
  return pin ? pin.owner.pathOf(voltsNameOf(pin)) : text;
}

/** One of the board's channels, or else a variable of its firmware. */
export function channelNamed({ channels, targets }: Probes, name: string): Channel {
  const channel =
    channels.get(name) ?? channels.get(voltsIdOf(targets, name)) ?? variableChannel(targets, name);
  if (channel) return channel;
  const pinNames = targets.flatMap(({ pins }) => pins.map((pin) => pin.name));
  const meant = nearestName(name, [...channels.keys(), ...pinNames, ...targets.flatMap(completionsOf)]);
  throw new PinwaveError(
    `There is no pin, signal or variable ${name}${meant ? `; did you mean ${meant}?` : ''}`,
  );
}

export function canTrace(probes: Probes, name: string): boolean {
  try {
    return Boolean(channelNamed(probes, name));
  } catch (error) {
    if (error instanceof PinwaveError) return false;
    throw error;
  }
}

/** The innermost handler that is running, or no text. */
function handlerLane({ chip, interrupts }: Target): TraceChannel {
  // Of handlers that are running already, the most urgent is the innermost.
  const changes = () =>
    interrupts
      .toSorted((a, b) => b.level - a.level)
      .map(({ name, running }) => running.value$.pipe(map((runs) => ({ name, runs }))));
  const value$ = defer(() => merge(...changes())).pipe(
    scan((nest: string[], { name, runs }) => (runs ? [...nest, name] : nest.filter((n) => n !== name)), []),
    map((nest) => nest.at(-1) ?? ''),
    distinctUntilChanged(),
  );
  return { kind: 'text', owner: chip, name: 'handler', value$ };
}

/** The lanes that tell what a processor is doing, as far as its model says. */
function processorLanes(target: Target): TraceChannel[] {
  const { chip, interrupts } = target;
  const lanes: TraceChannel[] = [];
  const mode = target.member('mode');
  if (mode) lanes.push({ kind: 'text', owner: chip, name: 'mode', value$: mode.value$ });
  if (interrupts.length > 0) lanes.push(handlerLane(target));
  return lanes;
}

/** What the processors are doing, and what the board's decoders find. */
export const lanesOf = (sim: Simulation, targets: readonly Target[]): Channel[] => [
  ...targets.flatMap(processorLanes),
  ...decodersOf(sim).map(({ name, annotation$ }): Channel => ({
    kind: 'decoded',
    owner: sim,
    name,
    annotation$,
  })),
];

/** Everything that can be traced, by name: each pin as a level and as a voltage, each signal, and the lanes. */
export function channelsOf(sim: Simulation, targets: readonly Target[]): Map<string, Channel> {
  const analog = sim.descendants().flatMap(pinsOf);
  const channels = [...lanesOf(sim, targets), ...traceChannels(sim, { analog })];
  return new Map(channels.map((channel) => [idOf(channel), channel]));
}
