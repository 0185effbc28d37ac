import { declareDiagnostic } from '../../kernel/diagnostic-kinds';
import { RANK } from '../../kernel/kernel';
import { Timer } from '../../kernel/timer';
import type { Bit, Input, Zone } from '../input';
import type { Pin } from '../pin';
import { formatVolts, reportOnce, type VoltWatcher } from './volt-watcher';

const HALF_PULSE = declareDiagnostic({
  code: 'half-pulse',
  source: 'Nets',
  cause:
    "A pulse at a part's input turns back between the thresholds, or an open drain releases the input without a pull-up. A Schmitt input tolerates 7 such slopes in a row, to allow for a debouncing filter",
  effect: 'The input sees no edge',
});

const MOST_FILTERED = 7;

/** Tells of pulses that leave a logic level and return to it, without having reached the other. */
export class HalfPulses implements VoltWatcher {
  floor = -Infinity;
  ceiling = Infinity;
  readonly punctual = false;
  /** Slopes that have turned back since the input's last edge. */
  filtered = 0;
  /** The level that the pulse under way set out from, and how far it has got; NaN if it has only floated. */
  private from: Bit | undefined = undefined;
  private farthest = NaN;
  /** Where it was at the end of the last instant. Undefined while it may be a mere glitch. */
  private zone: Zone | undefined = undefined;
  /** It set out for the other level, so that it can only have been cut short. */
  private sloping = false;
  private readonly check: Timer;

  constructor(
    private readonly input: Input,
    private readonly pin: Pin,
  ) {
    this.check = new Timer(input.owner, () => this.look(), RANK.check);
  }

  /** The input has just left this level. */
  left(level: Bit): void {
    if (this.from !== undefined) return;
    this.farthest = NaN;
    this.sloping = this.input.zoneOf(this.input.net.finalVolts) === 1 - level;
    this.zone = this.sloping ? 'between' : undefined;
    this.follow(level);
  }

  forget(): void {
    this.follow(undefined);
  }

  sense(volts: number): void {
    const { from, farthest } = this;
    if (from === undefined) return;
    const zone = this.input.zoneOf(volts);
    if (zone === 1 - from) return this.follow(undefined);
    if (zone !== this.zone) this.check.after(0);
    if (zone === 'between' && !(from === 0 ? volts <= farthest : volts >= farthest)) this.farthest = volts;
  }

  /** Only what outlasts an instant's delta cycles is a pulse. */
  private look(): void {
    const { input, from, zone: before } = this;
    if (from === undefined) return;
    this.zone = input.zoneOf(input.net.volts);
    if (this.zone !== from && this.pin.onlyListens) return;
    this.follow(undefined);
    if (before === undefined || !this.pin.onlyListens) return;
    if (this.sloping && input.hasHysteresis && ++this.filtered <= MOST_FILTERED) return;
    const message = Number.isNaN(this.farthest) ? this.describeFloat(from) : this.describeShortfall(from);
    if (message === undefined) return;
    reportOnce(input.owner, HALF_PULSE, input.name, message);
  }

  private describeShortfall(from: Bit): string {
    const { path, lowVolts, highVolts } = this.input;
    const threshold =
      from === 0 ? `high from ${formatVolts(highVolts)}` : `low up to ${formatVolts(lowVolts)}`;
    return `A pulse at ${path} gets only to ${formatVolts(this.farthest)}, and the input is ${threshold}`;
  }

  /** A three-state bus floats between its turns, and that is no pulse. */
  private describeFloat(from: Bit): string | undefined {
    const { input } = this;
    const drain = input.net.pins.find((pin) => pin.options.openDrain && pin.output === 0);
    if (from === 1 || drain === undefined || !input.listenedTo('edges')) return undefined;
    return `A pulse from the open drain ${drain.path} only lets ${input.path} float: it needs a pull-up`;
  }

  private follow(from: Bit | undefined): void {
    this.from = from;
    this.floor = from === undefined ? -Infinity : Infinity;
    this.ceiling = -this.floor;
    this.input.retune();
  }
}
