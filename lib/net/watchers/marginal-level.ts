import { declareDiagnostic } from '../../kernel/diagnostic-kinds';
import { RANK } from '../../kernel/kernel';
import { us, type Duration } from '../../kernel/time';
import { Timer } from '../../kernel/timer';
import type { Input } from '../input';
import { formatVolts, JUMP_VOLTS, reportOnce, STALLED_AFTER } from './volt-watcher';

export const UNCERTAIN_INPUT = declareDiagnostic({
  code: 'uncertain-input',
  source: 'Nets',
  cause:
    "An input is read while between its thresholds, by default 0.3 and 0.7 of the supply, or a digital part's input settles there",
  effect: 'The input reads as the nearer level',
});

/** A shorter stay is a half pulse, unless the input takes it for a level. */
const REST = us(100);
const ARRIVED_VOLTS = 0.005;

/** Tells of an input that comes to rest between its thresholds, such as 3.3 V at a 5 V CMOS part. */
export class MarginalLevel {
  /** Where the voltage was heading when the wait began. */
  private finalVolts = NaN;
  private wait: Duration = 0;
  /** A curve that swings about its final voltage may be found there by chance, so it is looked at twice. */
  private arrived = false;
  private readonly check: Timer;

  constructor(private readonly input: Input) {
    this.check = new Timer(input.owner, () => this.look(), RANK.check);
  }

  /** Takes a voltage between the thresholds. */
  sense(volts: number, before: number): void {
    const { input } = this;
    const { finalVolts } = input.net;
    if (finalVolts === this.finalVolts && input.zoneOf(before) === 'between') return;
    const creeps = Math.abs(finalVolts - before) <= JUMP_VOLTS;
    this.finalVolts = finalVolts;
    if (input.zoneOf(finalVolts) !== 'between') return this.check.cancel();
    this.arrived = volts === finalVolts;
    this.wait = creeps ? STALLED_AFTER : input.switches && this.arrived ? 0 : REST;
    this.check.after(this.wait);
  }

  private look(): void {
    const { input, finalVolts, arrived } = this;
    const { net, owner, name, path, lowVolts, highVolts } = input;
    net.refresh();
    const mistaken = input.powered && !net.unknown && input.pin?.onlyListens && input.listenedTo('anything');
    if (!mistaken || net.finalVolts !== finalVolts || input.zoneOf(net.volts) !== 'between') {
      this.finalVolts = NaN;
      return;
    }
    this.arrived = Math.abs(net.volts - finalVolts) <= ARRIVED_VOLTS;
    if (!arrived || !this.arrived) return void this.check.after((this.wait = Math.ceil(1.5 * this.wait) + 1));
    const thresholds = `it is surely low only up to ${formatVolts(lowVolts)} and high from ${formatVolts(highVolts)}`;
    reportOnce(
      owner,
      UNCERTAIN_INPUT,
      name,
      `${path} rests at ${formatVolts(finalVolts)}, but ${thresholds}`,
    );
  }
}
