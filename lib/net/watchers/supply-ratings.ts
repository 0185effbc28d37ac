import { declareDiagnostic } from '../../kernel/diagnostic-kinds';
import { RANK } from '../../kernel/kernel';
import type { Scope } from '../../kernel/scope';
import { Timer } from '../../kernel/timer';
import type { Pin } from '../pin';
import { DIODE_VOLTS, Overvoltage } from './overvoltage';
import { formatVolts, JUMP_VOLTS, reportOnce, STALLED_AFTER } from './volt-watcher';

const PIN_OVERVOLTAGE = declareDiagnostic({
  code: 'pin-overvoltage',
  source: 'Nets',
  cause:
    'A pin is more than 0.6 V below ground, or that far above the supply of a part or of a powered chip, which risks latch-up',
  effect: 'The pin draws no extra current, and works as usual',
});

const SUPPLY_OUT_OF_RANGE = declareDiagnostic({
  code: 'supply-out-of-range',
  source: 'Nets',
  cause:
    "The supply of a chip or a part exceeds its rated range, or stays below it (for 50 ms, if it is ramping). Also, a part's supply is reversed, or dips far enough to reset the part",
  effect:
    'Above the range, the device keeps running. Below it, a chip is off, and so is a part unless the message says otherwise',
});

/** A supply up to here is switched off. */
const OFF_VOLTS = 0.5;

/** Reports a pin of a part that is driven beyond the part's rails, or to no logic level. */
export function ratePin(pin: Pin, toleratedVolts: number | undefined): void {
  pin.needsMargin = true;
  const watcher: Overvoltage = new Overvoltage(pin, (volts) => judgePin(pin, volts, watcher), toleratedVolts);
  pin.watchOvervoltage(watcher);
  pin.net.watchersChanged();
}

function judgePin({ owner, name, path, net, supply }: Pin, volts: number, limits: Overvoltage): void {
  const [limit, sign] = volts > limits.highest ? [limits.highest, 1] : [limits.lowest, -1];
  const value = formatVolts(sign * (net.finalVolts - volts) > 0 ? net.finalVolts : volts);
  const bound = `${sign > 0 ? 'above' : 'below'} its limit of ${formatVolts(limit)}`;
  reportOnce(
    owner,
    PIN_OVERVOLTAGE,
    name,
    `${path} is driven to ${value}, ${bound} on a supply of ${formatVolts(supply)}`,
  );
}

export interface SupplyRange {
  readonly minVolts: number;
  readonly maxVolts: number;
  readonly offBelowVolts: number;
}

/** Reports a part's supply that is out of range. Only what outlasts an instant's delta cycles counts. */
export class SupplyRating {
  private volts = 0;
  private settled = 0;
  /** The lowest that the supply has been since the part was last on. */
  private dip = 0;
  private readonly check: Timer;
  private readonly stalled: Timer;

  constructor(
    private readonly part: Scope,
    private readonly range: SupplyRange,
  ) {
    this.check = new Timer(part, () => this.look(), RANK.check);
    this.stalled = new Timer(part, () => this.reportLow(), RANK.check);
  }

  follow(volts: number): void {
    this.volts = volts;
    this.check.after(0);
  }

  private look(): void {
    const { volts, settled, dip } = this;
    const { minVolts, maxVolts, offBelowVolts } = this.range;
    this.settled = volts;
    this.dip = volts < offBelowVolts ? Math.min(dip, volts) : Infinity;
    this.stalled.cancel();
    if (volts > maxVolts) this.reportHigh();
    else if (volts < -DIODE_VOLTS) this.complain('reversed', `is reversed, at ${formatVolts(volts)}`);
    else if (volts > OFF_VOLTS && volts < minVolts) {
      this.stalled.after(Math.abs(volts - settled) > JUMP_VOLTS ? 0 : STALLED_AFTER);
    }
    if (volts < offBelowVolts || dip <= OFF_VOLTS || dip === Infinity) return;
    const needed = `below the ${formatVolts(offBelowVolts)} that it needs`;
    this.complain('low', `dipped to ${formatVolts(dip)}, ${needed}, and the part has started afresh`);
  }

  private reportHigh(): void {
    this.complain(
      'high',
      `is ${formatVolts(this.volts)}, above the ${formatVolts(this.range.maxVolts)} that it is rated for`,
    );
  }

  private reportLow(): void {
    const { volts, range } = this;
    const effect = volts < range.offBelowVolts ? 'the part is off' : 'a real part may not work';
    this.complain(
      'low',
      `is ${formatVolts(volts)}, below the ${formatVolts(range.minVolts)} that it is rated for: ${effect}`,
    );
  }

  private complain(kind: string, predicate: string): void {
    reportOnce(this.part, SUPPLY_OUT_OF_RANGE, kind, `The supply of ${this.part.path} ${predicate}`);
  }
}
