import { declareDiagnostic } from '../kernel/diagnostic-kinds';
import { RANK } from '../kernel/kernel';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions, checkValue } from '../kernel/options';
import { Scope } from '../kernel/scope';
import type { ReadonlySignal } from '../kernel/signal';
import { formatTime, ms, us, type Duration, type Time } from '../kernel/time';
import { Timer } from '../kernel/timer';
import { exceeds, meter, type Meter } from '../net/solver/instruments';
import { QUANTITY, weightedSum, type Quantity } from '../net/solver/quantity';
import { formatValue } from './format-value';

/** A limit from a part's data sheet. */
export interface Rating {
  /** The quantity's name in the message, such as `forward current`. */
  readonly name: string;
  /** The quantity's unit in the message, such as `V` or `A`. */
  readonly unit: string;
  /** The highest value that the part stands. Infinity switches the check off. */
  readonly limit: number;
  /** Whether the limit holds for negative values too; false by default. */
  readonly eitherSign?: boolean;
  /** Applies the limit to the mean over this many nanoseconds, so that short peaks may exceed it. */
  readonly meanOver?: Duration;
  /** With `meanOver`, the value that not even a short peak may exceed; none by default. */
  readonly peak?: number;
  /** A last sentence for the message, which names the likely mistake. */
  readonly hint?: string;
}

const OVER_RATING = declareDiagnostic({
  code: 'over-rating',
  source: 'Parts',
  cause: "A part's current, voltage or power exceeds its rating. The message gives the value and the limit",
  effect: 'The part keeps working, although a real one might not. Each rating is reported once',
});

const LIMIT = option.rule('a number from 0 up', (value) => typeof value === 'number' && value >= 0);
const RATING: OptionRules<Rating> = {
  name: option.required(option.text),
  unit: option.required(option.text),
  limit: option.required(LIMIT),
  eitherSign: option.boolean,
  meanOver: option.positiveDuration,
  peak: LIMIT,
  hint: option.text,
};
const SCOPE = option.rule('a part', (value) => value instanceof Scope);

/** A value that is meant to be at the limit, such as 5 V on a 5 V rating, is not over it. */
const MARGIN = 1 + 1e-6;
/** A value that is over the limit and still rising is followed at doubling intervals, to find its peak. */
const FIRST_CHECK = us(1);
const LONGEST_RISE = ms(8);
const CHECKS_IN_A_MEAN = 32;

/** From a crossing of the limit until it is clear whether that was too much. */
interface Excursion {
  readonly start: Time;
  readonly meter: Meter;
  /** The rated value times the nanoseconds, up to the last check. */
  dose: number;
  last: { readonly time: Time; readonly integral: number; readonly highest: number };
}

class RatingWatch {
  private readonly over: ReadonlySignal<boolean>[];
  private readonly timer: Timer;
  private excursion: Excursion | undefined = undefined;
  private reported = false;

  constructor(
    private readonly part: Scope,
    private readonly quantity: Quantity,
    private readonly rating: Rating,
  ) {
    const sides = rating.eitherSign ? [quantity, weightedSum([[-1, quantity]])] : [quantity];
    // Only what outlasts an instant's delta cycles counts.
    this.timer = new Timer(part, () => this.check(), RANK.check);
    this.over = sides.map((side) => exceeds(part, side, MARGIN * rating.limit));
    for (const over of this.over) {
      part.on(over.value$, (isOver) => !this.reported && (isOver || this.excursion) && this.timer.after(0));
    }
  }

  private endExcursion(): void {
    this.excursion?.meter.stop();
    this.excursion = undefined;
  }

  /** What the rating is about, for a value of the quantity. */
  private rated(value: number): number {
    return (this.rating.eitherSign ? Math.abs(value) : Math.max(0, value)) || 0;
  }

  private check(): void {
    const isOver = this.over.some(({ value }) => value);
    const now = this.part.now();
    const { meanOver, limit, peak = Infinity } = this.rating;
    if (this.excursion === undefined) {
      if (!isOver) return;
      const gauge = meter(this.part, this.quantity, { extremes: meanOver === undefined || peak < Infinity });
      this.excursion = { start: now, meter: gauge, dose: 0, last: { time: now, integral: 0, highest: 0 } };
    }
    const { excursion } = this;
    const { meter: gauge, last } = excursion;
    const { integral } = gauge;
    const highest = Math.max(this.rated(gauge.highest), this.rated(gauge.lowest));
    const [elapsed, step] = [now - excursion.start, now - last.time];
    excursion.last = { time: now, integral, highest };

    if (meanOver === undefined) {
      const rising = isOver && highest > last.highest * MARGIN && elapsed < LONGEST_RISE;
      if (rising) this.timer.after(Math.max(FIRST_CHECK, elapsed));
      else this.report(`reaches ${this.format(highest)}`);
      return;
    }
    if (highest > peak * MARGIN) {
      const limits = `${this.format(peak)} for peaks and ${this.format(limit)} on average`;
      return this.report(`peaks at ${this.format(highest)}`, limits);
    }
    if (step > 0) excursion.dose += step * this.rated(((integral - last.integral) * 1e9) / step);
    const left = limit * MARGIN * meanOver - excursion.dose;
    if (left < 0) {
      const mean = this.format(excursion.dose / elapsed);
      return this.report(`averages ${mean} for ${formatTime(Number(elapsed.toPrecision(3)))}`);
    }
    if (elapsed >= meanOver) {
      this.endExcursion();
      return this.check();
    }
    const present = Math.max(this.rated(this.quantity.value), limit);
    const soonest = isOver ? Math.max(left / present, meanOver / CHECKS_IN_A_MEAN) : Infinity;
    this.timer.after(Math.ceil(Math.min(soonest, meanOver - elapsed)));
  }

  private format(value: number): string {
    return formatValue(value, this.rating.unit);
  }

  private report(finding: string, limits = this.format(this.rating.limit)): void {
    const { part, rating } = this;
    this.reported = true;
    this.endExcursion();
    const message = `The ${rating.name} of ${part.path} ${finding}, above its rating of ${limits}`;
    part.report(OVER_RATING, rating.hint === undefined ? message : `${message}. ${rating.hint}`);
  }
}

/**
 * Reports `over-rating`, once, when a quantity passes a part's limit. It changes no result, and has no events while
 * the quantity stays below the limit.
 */
export function watchRating(part: Scope, quantity: Quantity, rating: Rating): void {
  checkValue('watchRating', 'its first argument', part, SCOPE);
  checkValue(part, 'what is rated', quantity, QUANTITY);
  const checked = checkOptions(part, rating, RATING);
  if (checked.limit < Infinity) new RatingWatch(part, quantity, checked);
}
