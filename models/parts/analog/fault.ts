import {
  checkOptions,
  checkValue,
  formatValue,
  Module,
  option,
  us,
  type Duration,
  type PartView,
  type Pin,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { BIT, PIN, VOLTS } from '../rules';

/** A logic level of a 5 V board, or any voltage. */
export type FaultLevel = 0 | 1 | { readonly volts: number };
/** The kind of fault that a `Fault` is injecting. */
export type FaultState = 'none' | 'stuck' | 'open' | 'glitch';

const LEVEL = option.either(BIT, option.object({ volts: option.required(VOLTS) }));

const CHOICES = [
  { label: 'None', call: ['clear'] },
  { label: 'Low', call: ['stick', 0] },
  { label: 'High', call: ['stick', 1] },
  { label: 'Open', call: ['open'] },
] as const;

/** Injects faults at the pin that the option `at` names. Each fault replaces the one before. */
export class Fault extends Module {
  /** On the pin's net; it stays there while the pin is cut off. */
  readonly #clip = this.pin('clip', { forcing: true, highOhms: 0, lowOhms: 0 });
  readonly #state = this.signal<FaultState>('state', 'none');
  /** The fault that is in force. */
  readonly state: ReadonlySignal<FaultState> = this.#state;
  readonly #target: Pin;
  readonly #end = this.timer(() => this.clear());
  #cut = false;
  #level: FaultLevel = 0;

  constructor(parent: Scope, name: string, options: { readonly at: Pin }) {
    super(parent, name);
    this.#target = checkOptions(this, options, { at: option.required(PIN) }, Fault).at;
    this.sim.connect(this.#target, this.#clip);
  }

  /** Holds the whole net at a level, whatever drives it. */
  stick(level: FaultLevel): void {
    this.#force('stuck', level);
  }

  /** Holds the net for `width` nanoseconds: by default at the opposite of the level that the pin has now. */
  glitch(width: Duration, level: FaultLevel = this.#target.bit === 1 ? 0 : 1): void {
    checkValue(this, "a glitch's width", width, option.duration);
    this.#force('glitch', level);
    this.#end.after(width);
  }

  /** Cuts the pin off its net. */
  open(): void {
    this.#enter('open');
  }

  /** Ends the fault. */
  clear(): void {
    this.#enter('none');
  }

  /** @internal */
  view(): PartView {
    return {
      readings: [`at ${this.#target.path}`],
      controls: [
        { kind: 'choice', label: 'Fault', value: this.#choice, choices: CHOICES },
        { kind: 'button', label: 'Glitch for 10 µs', call: ['glitch', us(10)] },
      ],
    };
  }

  get #choice(): string {
    const [state, level] = [this.state.value, this.#level];
    if (state !== 'stuck') return state === 'open' ? 'Open' : 'None';
    return typeof level === 'number' ? ['Low', 'High'][level] : formatValue(level.volts, 'V');
  }

  #force(state: FaultState, level: FaultLevel): void {
    checkValue(this, 'level', level, LEVEL);
    this.#enter(state);
    this.#level = level;
    this.#clip.write(typeof level === 'number' ? level : { volts: level.volts, ohms: 0 });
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
