import { Module, PinwaveError, type Duration, type Pin, type ReadonlySignal, type Scope } from 'pinwave';
import { demand, demandDuration } from '../demand';

/** A logic level of a 5 V board, or any voltage. */
export type FaultLevel = 0 | 1 | { readonly volts: number };
export type FaultState = 'none' | 'stuck' | 'open' | 'glitch';

/** Injects faults at a pin. Each one replaces the one before. */
export class Fault extends Module {
  /** On the pin's net; it stays there while the pin is cut off. */
  readonly #clip = this.pin('clip', { forcing: true, highOhms: 0, lowOhms: 0 });
  readonly #state = this.signal<FaultState>('state', 'none');
  readonly state: ReadonlySignal<FaultState> = this.#state;
  readonly #target: Pin;
  readonly #end = this.timer(() => this.clear());
  #cut = false;

  constructor(parent: Scope, name: string, options: { readonly at: Pin }) {
    super(parent, name);
    if (!options?.at) throw new PinwaveError(`${this.path} needs the pin to act on, as { at: pin }`);
    this.#target = options.at;
    this.sim.connect(this.#target, this.#clip);
  }

  /** Holds the whole net at a level, whatever drives it. */
  stick(level: FaultLevel): void {
    this.#force('stuck', level);
  }

  /** Holds the net for a moment: by default at the opposite of what the pin sees now. */
  glitch(width: Duration, level: FaultLevel = this.#target.bit === 1 ? 0 : 1): void {
    demandDuration(this, "a glitch's width", width);
    this.#force('glitch', level);
    this.#end.after(width);
  }

  /** Cuts the pin off its net. */
  open(): void {
    this.#enter('open');
  }

  clear(): void {
    this.#enter('none');
  }

  #force(state: FaultState, level: FaultLevel): void {
    const isBit = level === 0 || level === 1;
    if (!isBit) demand(this, Number.isFinite(level?.volts), '0, 1 or { volts }', level?.volts ?? level);
    this.#enter(state);
    this.#clip.write(isBit ? level : { volts: level.volts, ohms: 0 });
  }

  #enter(state: FaultState): void {
    this.#end.cancel();
    this.#clip.write('z');
    if (state === 'open') this.sim.disconnect(this.#target);
    else if (this.#cut) this.sim.reconnect(this.#target);
    this.#cut = state === 'open';
    this.#state.write(state);
  }
}
