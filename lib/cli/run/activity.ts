import type { ReadonlySignal, Simulation, Time } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { LcdGlass, UartTerminal } from 'pinwave/parts';
import { chipsOf } from '../board';
import { watchPins, type PinActivity } from './pin-activity';

/** How often something happened, and when it last did. */
export interface Occurrences {
  count: number;
  last: Time;
}

/** What the summary tells, beyond the state at the end. */
export interface Activity {
  readonly pins: readonly PinActivity[];
  /** For each chip, by cause. */
  readonly resets: ReadonlyMap<MB89950, ReadonlyMap<string, Occurrences>>;
  /** Those that changed. Only a board without a chip has them watched. */
  readonly signals: ReadonlyMap<ReadonlySignal<unknown>, Occurrences>;
  readonly terminals: readonly UartTerminal[];
}

class Tally<Key> extends Map<Key, Occurrences> {
  note(key: Key, time: Time): void {
    this.set(key, { count: (this.get(key)?.count ?? 0) + 1, last: time });
  }
}

function watchResets(chip: MB89950): Tally<string> {
  const resets = new Tally<string>();
  chip.on(chip.reset$, (cause) => resets.note(cause, chip.now()));
  return resets;
}

/** A glass and a terminal have sections of their own. */
function watchSignals(sim: Simulation): Tally<ReadonlySignal<unknown>> {
  const changes = new Tally<ReadonlySignal<unknown>>();
  for (const scope of [sim, ...sim.descendants()]) {
    if (scope instanceof LcdGlass || scope instanceof UartTerminal) continue;
    for (const signal of scope.signals) sim.on(signal.change$, () => changes.note(signal, sim.now()));
  }
  return changes;
}

export function watchActivity(sim: Simulation): Activity {
  const chips = chipsOf(sim);
  return {
    pins: watchPins(sim),
    resets: new Map(chips.map((chip) => [chip, watchResets(chip)])),
    signals: chips.length === 0 ? watchSignals(sim) : new Map(),
    terminals: sim.descendants().filter((scope) => scope instanceof UartTerminal),
  };
}
