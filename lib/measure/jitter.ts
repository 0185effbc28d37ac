import type { Observable } from 'rxjs';
import { option } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import { formatTime, type Duration, type Time } from '../kernel/time';
import { Samples, type Distribution } from './distribution';
import { SCOPE, STREAM } from './rules';

/** How unevenly something has come so far. */
export interface Jitter {
  /** The nanoseconds from each event to the next. */
  readonly period: Distribution;
  /**
   * Peak to peak, in nanoseconds: the longest period less the shortest. With the option `period`, the latest event
   * less the earliest, each against its place on an even grid. NaN until there is something to compare.
   */
  readonly max: Duration;
  /** Names the two extremes. */
  readonly explanation: string;
  /** Ends the measurement. The figures stay readable. */
  stop(): void;
}

interface Extreme {
  readonly value: number;
  readonly timeNs: Time;
}

const OPTIONS = { period: option.number('nanoseconds', { above: 0 }) };

/**
 * Measures the jitter of a periodic event, such as a pin's `rise$` or an interrupt's `running.rise$`, in bounded
 * memory. `period` is the one that it should keep, and may have a fraction.
 */
export function watchJitter(
  scope: Scope,
  event$: Observable<unknown>,
  options: { readonly period?: number } = {},
): Jitter {
  checkValue('watchJitter', 'the first argument', scope, SCOPE);
  checkValue('watchJitter', 'the event', event$, STREAM);
  const { period } = checkOptions('watchJitter', options, OPTIONS);
  const periods = new Samples();
  let [count, compared, first, last] = [0, 0, 0, 0];
  let least: Extreme = { value: Infinity, timeNs: 0 };
  let most: Extreme = { value: -Infinity, timeNs: 0 };

  function compare(value: number, timeNs: Time): void {
    compared++;
    if (value < least.value) least = { value, timeNs };
    if (value > most.value) most = { value, timeNs };
  }

  const subscription = scope.on(event$, () => {
    const now = scope.now();
    if (count === 0) first = now;
    else periods.add(now - last);
    if (period !== undefined) compare(now - first - count * period, now);
    else if (count > 0) compare(now - last, now);
    last = now;
    count++;
  });
  const peakToPeak = () => (compared < 2 ? NaN : Math.round(most.value - least.value));

  return {
    get period() {
      return periods.distribution;
    },
    get max() {
      return peakToPeak();
    },
    get explanation() {
      if (compared < 2) return 'Too few events have come';
      const [early, late] = [least, most].map(({ timeNs }) => formatTime(timeNs));
      return period === undefined
        ? `The period up to ${late} lasted ${formatTime(most.value)}, and that up to ${early} ${formatTime(least.value)}`
        : `On a grid of ${formatTime(period)}, the event at ${late} came ${formatTime(peakToPeak())} later than that at ${early}`;
    },
    stop: () => subscription.unsubscribe(),
  };
}
