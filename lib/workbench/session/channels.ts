import { defer, distinctUntilChanged, map, merge, scan } from 'rxjs';
import type { Chip } from '../../measure/chip';
import { Module } from '../../net/module';
import type { Simulation } from '../../net/simulation';
import { traceChannels, type TraceChannel } from '../../trace/channels';

export const idOf = ({ owner, name }: Pick<TraceChannel, 'owner' | 'name'>): string => owner.pathOf(name);

/** The innermost handler that is running, or no text. */
function handlerLane(chip: Chip): TraceChannel {
  // Of handlers that are running already, the most urgent is the innermost.
  const changes = () =>
    Object.values(chip.interrupts)
      .sort((a, b) => b.level - a.level)
      .map(({ name, running }) => running.value$.pipe(map((runs) => ({ name, runs }))));
  const value$ = defer(() => merge(...changes())).pipe(
    scan((nest: string[], { name, runs }) => (runs ? [...nest, name] : nest.filter((n) => n !== name)), []),
    map((nest) => nest.at(-1) ?? ''),
    distinctUntilChanged(),
  );
  return { kind: 'text', owner: chip, name: 'handler', value$ };
}

/** The lanes that tell what a chip is doing. */
export const lanesOf = (chip: Chip): TraceChannel[] => [
  { kind: 'text', owner: chip, name: 'mode', value$: chip.mode.value$ },
  handlerLane(chip),
];

/** Everything that can be traced, by name: each pin as a level and as a voltage, each signal, and the lanes. */
export function channelsOf(sim: Simulation, chips: readonly Chip[]): Map<string, TraceChannel> {
  const analog = sim.descendants().flatMap((scope) => (scope instanceof Module ? scope.ownPins : []));
  const channels = [...chips.flatMap(lanesOf), ...traceChannels(sim, { analog })];
  return new Map(channels.map((channel) => [idOf(channel), channel]));
}
