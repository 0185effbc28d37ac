import { Clock } from '../kernel/clock';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import type { Time } from '../kernel/time';

/**
 * A logic high at the beginning of each period and a low for the rest, as a PWM timer makes them. To a board it is the
 * same as a write of 1 or 0 at each edge, but edges that nothing depends on cost no events. All times are in ticks.
 */
export interface Pulses {
  /** Whose ticks it counts. It stands while the clock does. */
  readonly clock: Clock;
  /** The clock's count at which the first period begins. Until then the level is low. */
  readonly start: number;
  /** From 2 up. */
  readonly period: number;
  /** The high time, from 0 up to `period - 1`. */
  readonly width: number;
  /** The high time of the first period, for a timer whose new width counts from the next; `width` by default. */
  readonly firstWidth?: number;
}

const TICKS = option.whole({ min: 0 });
const RULES: OptionRules<Pulses> = {
  clock: option.required(option.rule('a clock', (value) => value instanceof Clock)),
  start: option.required(option.rule('a whole number', Number.isSafeInteger)),
  period: option.required(option.whole({ min: 2 })),
  width: option.required(TICKS),
  firstWidth: TICKS,
};

export const isPulses = (output: unknown): output is Pulses =>
  typeof output === 'object' && output !== null && 'period' in output;

export function checkPulses(who: string, pulses: Pulses): void {
  const { period, width, firstWidth = width } = checkOptions(who, pulses, RULES);
  const widest = Math.max(width, firstWidth);
  if (widest >= period)
    checkValue(who, 'the width of a pulse', widest, option.whole({ min: 0, max: period - 1 }));
}

/** Counts go past 2^31, where `%` is many times slower than this. */
const startOfPeriod = ({ start, period }: Pulses, tick: number) =>
  start + Math.floor((tick - start) / period) * period;

const endOfPulse = ({ start, width, firstWidth = width }: Pulses, begin: number) =>
  begin + (begin === start ? firstWidth : width);

export const levelAt = (pulses: Pulses, tick: number): 0 | 1 =>
  tick >= pulses.start && tick < endOfPulse(pulses, startOfPeriod(pulses, tick)) ? 1 : 0;

/** The first tick after this one at which the level changes; Infinity if there is none. */
export function nextEdge(pulses: Pulses, tick: number): number {
  const { start, period, width } = pulses;
  if (tick < start && levelAt(pulses, start) === 1) return start;
  const begin = tick < start ? start : startOfPeriod(pulses, tick);
  const end = endOfPulse(pulses, begin);
  if (tick < end && end > begin) return end;
  return width > 0 ? begin + period : Infinity;
}

/** The edges of some pulses that have begun and go on for ever. Edge 0 is the last one up to a given tick. */
export class Edges {
  private readonly firstLevel: 0 | 1;
  /** Of edges 0 to 3. The last two are past the first period, so the rest follow from them. */
  private readonly ticks: readonly number[];

  constructor(
    private readonly pulses: Pulses,
    tick: number,
  ) {
    const second = nextEdge(pulses, tick);
    const third = nextEdge(pulses, second);
    this.firstLevel = levelAt(pulses, tick);
    this.ticks = [tick, second, third, nextEdge(pulses, third)];
  }

  levelAfter(edge: number): 0 | 1 {
    return (this.firstLevel ^ (edge & 1)) as 0 | 1;
  }

  /** For edge 0, the tick that was given. */
  tickOf(edge: number): number {
    return edge < 2 ? this.ticks[edge] : this.ticks[2 + (edge & 1)] + ((edge >> 1) - 1) * this.pulses.period;
  }

  /** If the clock goes on as it is. */
  timeOf(edge: number): Time {
    return this.pulses.clock.timeOf(this.tickOf(edge));
  }

  /** How many of them fall up to a tick. */
  countAt(tick: number): number {
    let count = Math.max(2 * Math.floor((tick - this.ticks[2]) / this.pulses.period), 0);
    while (this.tickOf(count) <= tick) count++;
    return count;
  }
}
