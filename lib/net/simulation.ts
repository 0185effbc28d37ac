import { PinwaveError } from '../kernel/errors';
import { RootScope } from '../kernel/root-scope';
import { DEFAULT_SUPPLY, type Drive, type Output } from './drive';
import { Module } from './module';
import { Pin } from './pin';

/** Builds a netlist in a fresh simulation, and may return its parts for scenarios to use. */
export type Board<Parts = unknown> = (sim: Simulation) => Parts | Promise<Parts>;

/** One independent world: its time, its modules and the wires between them. */
export class Simulation extends RootScope {
  readonly ground: Pin = this.#fixed('ground', { volts: 0, ohms: 0 });
  /** An ideal 5 V rail. */
  readonly vcc: Pin = this.#fixed('vcc', { volts: DEFAULT_SUPPLY, ohms: 0 });
  readonly #stimuli = new Map<Pin, Pin>();
  #attachments = 0;

  /** Wires pins into one net, together with fixed drives such as `pullUp(10_000)`. */
  connect(pin: Pin, ...others: (Pin | Drive)[]): void {
    this.#check(pin);
    for (const other of others) {
      const isDrive = typeof other === 'object' && other !== null && 'ohms' in other;
      const joined = isDrive ? this.#fixed(`pull#${++this.#attachments}`, other) : this.#check(other);
      pin.net.absorb(joined.net);
    }
  }

  /** Wires two rows of pins, first to first and so on. */
  connectBus(left: readonly Pin[], right: readonly Pin[]): void {
    if (left.length !== right.length) {
      const describe = (pins: readonly Pin[]) => `${pins.length} (from ${pins[0]?.path ?? 'nothing'})`;
      throw new PinwaveError(`Buses differ in width: ${describe(left)} and ${describe(right)}`);
    }
    left.forEach((pin, index) => this.connect(pin, right[index]));
  }

  /** Drives a pin's net from outside, as a test clip would, until the next call. `z` lets it go. */
  drive(pin: Pin, output: Output): void {
    let stimulus = this.#stimuli.get(pin);
    if (!stimulus) {
      stimulus = new Pin(this, `stimulus#${++this.#attachments}`, { highOhms: 1, lowOhms: 1 });
      this.connect(pin, stimulus);
      this.#stimuli.set(pin, stimulus);
    }
    stimulus.write(output);
  }

  protected elaborate(): void {
    for (const scope of this.descendants()) {
      if (!(scope instanceof Module)) continue;
      for (const pin of scope.ownPins) {
        if (pin.connected || pin.options.optional) continue;
        scope.report('unconnected-pin', `${pin.path} is connected to nothing`);
      }
    }
  }

  #fixed(name: string, drive: Drive): Pin {
    const pin = new Pin(this, name);
    pin.write(drive);
    return pin;
  }

  #check(pin: unknown): Pin {
    if (!(pin instanceof Pin)) throw new PinwaveError(`Only pins can be connected, not ${String(pin)}`);
    if (pin.owner.root !== this) throw new PinwaveError(`${pin.path} belongs to another simulation`);
    return pin;
  }
}
