import { Module, type Pin, type ReadonlySignal, type Scope, type Signal } from 'pinwave';
import { ELECTRICAL } from './assumptions';
import type { ChipConfiguration } from './options';
import type { Mode } from './sequencer';

interface Wiring {
  readonly configuration: ChipConfiguration;
  readonly vcc: Pin;
  readonly mode: ReadonlySignal<Mode>;
  /** `retained` is false if the supply has been too low for RAM. */
  powerOn(retained: boolean): void;
  powerOff(): void;
}

/** Follows VCC. Below its lowest rated voltage the real chip is unpredictable; this one is off. */
export class SupplyMonitor extends Module {
  readonly volts: Signal<number>;
  private powered = false;
  private retained = false;

  constructor(
    parent: Scope,
    private readonly wiring: Wiring,
  ) {
    super(parent, 'supply');
    this.volts = this.signal('volts', wiring.configuration.vcc);
    // Whether VCC is connected is known only once the board is built, so the first look waits for start-up.
    const startUp = this.event('startUp');
    this.on(startUp.event$, () => this.on(wiring.vcc.volts$, () => this.follow()));
    this.on(wiring.mode.change$, () => this.follow());
    startUp.notify();
  }

  private follow(): void {
    const { configuration, vcc, mode } = this.wiring;
    const { mask, prom, retention } = ELECTRICAL.lowestVolts;
    const volts = vcc.connected ? Math.max(0, vcc.volts || 0) : configuration.vcc;
    const lowest = mode.value === 'stop' ? retention : configuration.part.includes('P') ? prom : mask;
    this.volts.write(volts);
    this.retained &&= volts >= retention;
    if (volts >= lowest === this.powered) return;

    this.powered = !this.powered;
    if (this.powered) {
      this.wiring.powerOn(this.retained);
      this.retained = true;
      return;
    }
    // Straight to 0 V is a clean switch-off.
    if (volts > 0) this.report('brown-out', `VCC fell below ${lowest} V, where the chip is unpredictable`);
    this.wiring.powerOff();
  }
}
