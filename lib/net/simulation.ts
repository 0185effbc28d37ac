import { declareDiagnostic } from '../kernel/diagnostic-kinds';
import { PinwaveError } from '../kernel/errors';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions } from '../kernel/options';
import { RootScope, type SimulationOptions } from '../kernel/root-scope';
import { checkBus, checkPin } from './check-pin';
import { checkSource, DEFAULT_SUPPLY, isDrive, type Drive, type Output } from './drive';
import { Input } from './input';
import { Module } from './module';
import { Net } from './net';
import { checkOneName } from './net-names';
import { Pin } from './pin';
import { CMOS } from './pin-options';
import { AnalogNet } from './solver/analog-net';
import { Circuit } from './solver/circuit';
import type { Element } from './solver/elements';

/** Builds a netlist in a fresh simulation, and may return its parts for scenarios to use. */
export type Board<Parts = unknown> = (sim: Simulation) => Parts | Promise<Parts>;

const OPTIONS: OptionRules<SimulationOptions> = { seed: option.rule('a number', Number.isFinite) };

const UNCONNECTED_PIN = declareDiagnostic({
  code: 'unconnected-pin',
  source: 'Nets',
  cause: 'A pin that is not `optional` is connected to nothing when time begins',
  effect: 'The pin floats, unless it drives itself',
});

/** A net of more pins than this takes the other in, so that building it costs no more than its size. */
const LARGE_NET = 64;

/** One independent world: its time, its modules and the wires between them. */
export class Simulation extends RootScope {
  /** An ideal 0 V rail. */
  readonly ground: Pin = this.#fixed('ground', { volts: 0, ohms: 0 });
  /** An ideal 5 V rail. */
  readonly vcc: Pin = this.#fixed('vcc', { volts: DEFAULT_SUPPLY, ohms: 0 });
  readonly #stimuli = new Map<Pin, Pin>();
  /** For each pin that is off its net, a marker that stays on that net whatever it is joined to. */
  readonly #sockets = new Map<Pin, Input>();
  /** @internal */
  readonly circuit = new Circuit(this);
  #attachments = 0;

  /** Begins an empty board at time 0. */
  constructor(options?: SimulationOptions) {
    super(options);
    checkOptions(this, options, OPTIONS, Simulation);
  }

  /** Wires pins into one net, together with fixed drives such as `pullUp(10_000)`. */
  connect(pin: Pin, ...others: (Pin | Drive)[]): void {
    checkPin(this, pin);
    for (const other of others) {
      const joined = isDrive(other)
        ? this.#fixed(`pull#${++this.#attachments}`, other)
        : checkPin(this, other);
      this.#join(pin.net, joined.net);
    }
  }

  /** Takes one pin off its net, as a broken joint would. The rest of the net stays together. */
  disconnect(pin: Pin): void {
    const { net, inputs } = checkPin(this, pin);
    const earlier = this.#sockets.get(pin);
    if (earlier && !pin.connected) return;
    earlier?.net.remove([earlier]);
    this.#sockets.set(pin, new Input(this, 'socket', CMOS, net));
    net.remove(inputs);
    const alone = new Net(pin.owner);
    alone.addPin(pin);
    for (const input of inputs) alone.addInput(input);
    if (pin.elements.length > 0) this.circuit.adopt(pin);
  }

  /** Undoes `disconnect`. */
  reconnect(pin: Pin): void {
    const socket = this.#sockets.get(checkPin(this, pin));
    if (socket === undefined) return;
    this.#sockets.delete(pin);
    socket.net.remove([socket]);
    this.#join(socket.net, pin.net);
  }

  /** Wires two rows of pins, first to first and so on. */
  connectBus(left: readonly Pin[], right: readonly Pin[]): void {
    [left, right].forEach(checkBus);
    if (left.length !== right.length) {
      const describe = (pins: readonly Pin[]) => `${pins.length} (from ${pins[0]?.path ?? 'nothing'})`;
      throw new PinwaveError(`Buses differ in width: ${describe(left)} and ${describe(right)}`);
    }
    left.forEach((pin, index) => this.connect(pin, right[index]));
  }

  /** Drives a pin's net from outside, as a test clip would, until the next call. `z` lets it go. */
  drive(pin: Pin, output: Output): void {
    let stimulus = this.#stimuli.get(checkPin(this, pin));
    if (output !== 0 && output !== 1 && output !== 'z') checkSource(output, `The stimulus on ${pin.path}`);
    if (!stimulus) {
      stimulus = new Pin(this, `stimulus#${++this.#attachments}`, { highOhms: 1, lowOhms: 1 });
      this.#join((this.#sockets.get(pin) ?? pin).net, stimulus.net);
      this.#stimuli.set(pin, stimulus);
    }
    stimulus.write(output);
  }

  /** @internal */
  addElement<E extends Element>(element: E): E {
    checkPin(this, element.a);
    checkPin(this, element.b);
    return this.circuit.add(element);
  }

  /** Reports the pins that are connected to nothing, when time begins. */
  protected elaborate(): void {
    for (const scope of this.descendants()) {
      if (!(scope instanceof Module)) continue;
      for (const pin of scope.ownPins) {
        if (pin.connected || pin.options.optional || this.#sockets.has(pin)) continue;
        scope.report(UNCONNECTED_PIN, `${pin.path} is connected to nothing`);
      }
    }
  }

  /** An analog net outlives a digital one, so that clipping a probe on leaves its curve alone. */
  #join(first: Net, second: Net): void {
    checkOneName(first, second);
    const large = second.pins.length > Math.max(LARGE_NET, first.pins.length);
    if (first instanceof AnalogNet !== second instanceof AnalogNet) {
      return first instanceof AnalogNet
        ? first.absorb(second)
        : second.absorb(first, large ? 'after' : 'before');
    }
    if (large) second.absorb(first);
    else first.absorb(second);
    if (first instanceof AnalogNet) this.circuit.rewire();
  }

  #fixed(name: string, drive: Drive): Pin {
    const pin = new Pin(this, name);
    pin.write(drive);
    return pin;
  }
}
