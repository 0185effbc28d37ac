// What a moving voltage means to the inputs on its net.
import type { Time } from '../../kernel/time';
import type { Input } from '../input';
import { BAND_MARGIN, tidy, type Curve } from './curve';
import type { Search } from './search';
import type { Swing } from './transition';

/** Whether every input has a logic level at a voltage. */
export function areAtLevel(inputs: readonly Input[], volts: number): boolean {
  for (let k = 0; k < inputs.length; k++) if (typeof inputs[k].zoneOf(volts) !== 'number') return false;
  return true;
}

/** Whether an input has nothing to remember of a swing but its end. */
export const isUneventful = (input: Input, swing: Swing): boolean =>
  swing.decaysWithin(input.floor, input.ceiling) &&
  input.zoneOf(swing.lowest - BAND_MARGIN) === input.zoneOf(swing.highest + BAND_MARGIN);

/** A quick test that spares most curves a search: no event is due from `volts` on. */
export function staysQuiet(input: Input, curve: Curve | Swing, volts: number): boolean {
  const { levelWatched, floor, ceiling, lowVolts, highVolts } = input;
  if (!levelWatched) return curve.decaysWithin(floor, ceiling);
  return volts <= lowVolts
    ? curve.decaysWithin(floor, Math.min(lowVolts, ceiling))
    : curve.decaysWithin(Math.max(highVolts, floor), ceiling);
}

/** The first time after `from`, and up to `limit`, that must be an event for an input; Infinity if there is none. */
export function nextEventFor(input: Input, search: Search, curve: Curve, from: Time, limit: Time): Time {
  const eventless = input.eventless(curve.simple);
  if (!eventless) return Infinity;
  const inside = (volts: number) => eventless(tidy(volts));
  return search.nextExit(curve, from, inside, [input.lowVolts, input.highVolts], limit);
}

/** All that inputs remember of a piece of a curve is the last level that they were at, and for some watchers its extremes. */
export function memorableTimes(
  inputs: readonly Input[],
  search: Search,
  curve: Curve,
  from: Time,
  to: Time,
): Time[] {
  const volts = curve.tidyAt(to);
  const times: Time[] = [];
  for (const input of inputs) {
    if (input.hasWatchers && !search.surelyStays(curve, from, to, (each) => input.ignores(tidy(each)))) {
      times.push(...search.extremes(curve, from, to));
    }
    if (input.zoneOf(volts) !== 'between') continue;
    const last = search.lastOutside(curve, from, to, (each) => input.zoneOf(tidy(each)) === 'between');
    if (last !== undefined) times.push(last);
  }
  return times.length === 0 ? times : times.filter((time) => time > from).sort((a, b) => a - b);
}
