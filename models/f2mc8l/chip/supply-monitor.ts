import {
  declareDiagnostic,
  Module,
  ms,
  type Pin,
  type ReadonlySignal,
  type Scope,
  type Signal,
} from 'pinwave';
import type { Observable } from 'rxjs';
import { ELECTRICAL } from '../assumptions';
import type { Limits } from './options';
import type { Mode } from './sequencer';

const BROWN_OUT = declareDiagnostic({
  code: 'brown-out',
  source: 'F²MC-8L family',
  cause: 'VCC falls below the rated range, or below 1.5 V in stop mode, without going straight to 0 V',
  effect: 'The chip is off until VCC returns. RAM loses its contents below 1.5 V',
});

/** A supply that rests this long at more than a trace of voltage is not on its way up. */
const STALLED = { after: ms(50), aboveVolts: 0.5 } as const;

interface Wiring {
  readonly vcc: Pin;
  /** The supply while that pin is on no net. */
  readonly unconnectedVolts: number;
  readonly ratedVolts: Limits;
  readonly mode: ReadonlySignal<Mode>;
  /** Stop mode makes do with less. */
  readonly stopChange$: Observable<void>;
}

/** Follows VCC. Below its lowest rated voltage the real chip is unpredictable; this one is off. */
export class SupplyMonitor extends Module {
  readonly volts: Signal<number>;
  private readonly switches = this.event<boolean>('powered');
  private readonly losses = this.event('stateLost');
  /** The chip comes on or goes off. It emits without a delta cycle. */
  readonly powered$ = this.switches.event$;
  /** Just before the chip comes on, if the supply has been too low for RAM. */
  readonly stateLost$ = this.losses.event$;
  private powered = false;
  private retained = false;
  private hasStarted = false;
  private readonly stalled = this.timer(() => {
    this.report('supply-out-of-range', `The chip does not start: ${this.obstacles().join()}`);
  });

  constructor(
    parent: Scope,
    private readonly wiring: Wiring,
  ) {
    super(parent, 'supply');
    this.volts = this.signal('volts', wiring.unconnectedVolts);
    this.on(wiring.stopChange$, () => this.follow());
  }

  /** For when time begins: whether VCC is connected is known only once the board is built. */
  start(): void {
    this.on(this.wiring.vcc.volts$, () => this.follow());
  }

  /** Says so if the supply is too low. */
  obstacles(): string[] {
    if (this.powered) return [];
    return [`VCC is at ${Number(this.volts.value.toFixed(2))} V, and it needs ${this.lowestVolts} V`];
  }

  private get lowestVolts(): number {
    const { ratedVolts, mode } = this.wiring;
    return mode.value === 'stop' ? Math.min(ELECTRICAL.retentionVolts, ratedVolts.min) : ratedVolts.min;
  }

  private checkRange(volts: number): void {
    const highestVolts = this.wiring.ratedVolts.max;
    if (volts > highestVolts)
      this.report('supply-out-of-range', `VCC is above the ${highestVolts} V that the chip is rated for`);
    this.hasStarted ||= volts >= this.lowestVolts;
    if (this.hasStarted) this.stalled.cancel();
    else if (!this.wiring.vcc.connected) this.stalled.after(0);
    else if (volts > STALLED.aboveVolts) this.stalled.after(STALLED.after);
    else this.stalled.cancel();
  }

  private follow(): void {
    const { unconnectedVolts, vcc } = this.wiring;
    const volts = vcc.connected ? Math.max(0, vcc.volts || 0) : unconnectedVolts;
    const lowest = this.lowestVolts;
    this.volts.write(volts);
    this.checkRange(volts);
    this.retained &&= volts >= Math.min(ELECTRICAL.retentionVolts, lowest);
    if (volts >= lowest === this.powered) return;

    this.powered = !this.powered;
    if (this.powered) {
      if (!this.retained) this.losses.notifyNow();
      this.retained = true;
    } else if (volts > 0) {
      // Straight to 0 V is a clean switch-off.
      this.report(BROWN_OUT, `VCC fell below ${lowest} V, where the chip is unpredictable`);
    }
    this.switches.notifyNow(this.powered);
  }
}
