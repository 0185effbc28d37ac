import type { Observable } from 'rxjs';
import { Clock } from '../kernel/clock';
import { option } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import { formatTime, type Duration, type Time } from '../kernel/time';
import { Samples, type Distribution } from './distribution';
import { SCOPE, STREAM } from './rules';

/** A running measurement of the delay from a cause to its effect, as `watchDelay` returns it. */
export interface Delay {
  /** The delay of each cause that was answered, in nanoseconds. */
  readonly time: Distribution;
  /** The same in ticks of the option `clock`. It is empty without that option. */
  readonly cycles: Distribution;
  /** Causes that came while an earlier one was still unanswered. */
  readonly lost: number;
  /** The longest delay, which may be that of a cause that is still unanswered. */
  readonly worst:
    { readonly timeNs: Time; readonly duration: Duration; readonly explanation: string } | undefined;
  /** The worst one's duration, or NaN. */
  readonly max: Duration;
  /** Ends the measurement. The figures stay readable. */
  stop(): void;
}

const CLOCK = option.rule('a clock, such as mcu.clocks.cycle', (value) => value instanceof Clock);

/** Times the way from each cause to the next effect, such as from one pin's `rise$` to another's `edge$`. */
export function watchDelay(
  scope: Scope,
  cause$: Observable<unknown>,
  effect$: Observable<unknown>,
  options: { readonly clock?: Clock } = {},
): Delay {
  checkValue('watchDelay', 'the first argument', scope, SCOPE);
  checkValue('watchDelay', 'the cause', cause$, STREAM);
  checkValue('watchDelay', 'the effect', effect$, STREAM);
  const { clock } = checkOptions('watchDelay', options, { clock: CLOCK });
  const time = new Samples();
  const cycles = new Samples();
  let lost = 0;
  let open: { timeNs: Time; tick: number } | undefined;
  let worst: Delay['worst'];

  function worstSoFar(outcome = 'is still unanswered'): Delay['worst'] {
    if (!open) return worst;
    const { timeNs } = open;
    const duration = scope.now() - timeNs;
    if (worst && worst.duration >= duration) return worst;
    const explanation = `The cause at ${formatTime(timeNs)} ${outcome} after ${formatTime(duration)}`;
    return { timeNs, duration, explanation };
  }

  const causes = scope.on(cause$, () => {
    if (open) lost++;
    open ??= { timeNs: scope.now(), tick: clock?.count ?? 0 };
  });
  const effects = scope.on(effect$, () => {
    if (!open) return;
    time.add(scope.now() - open.timeNs);
    if (clock) cycles.add(clock.count - open.tick);
    worst = worstSoFar('was answered');
    open = undefined;
  });

  return {
    get time() {
      return time.distribution;
    },
    get cycles() {
      return cycles.distribution;
    },
    get lost() {
      return lost;
    },
    get worst() {
      return worstSoFar();
    },
    get max() {
      return worstSoFar()?.duration ?? NaN;
    },
    stop() {
      worst = worstSoFar();
      open = undefined;
      causes.unsubscribe();
      effects.unsubscribe();
    },
  };
}
