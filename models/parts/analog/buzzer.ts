import {
  checkOptions,
  exceeds,
  formatTime,
  formatValue,
  Module,
  option,
  voltageOf,
  watchRating,
  type Duration,
  type Frequency,
  type OptionRules,
  type PartSummary,
  type PartView,
  type ReadonlySignal,
  type Scope,
  type Time,
} from 'pinwave';
import { drawBuzzer } from '../views/drawings';
import { LEAD, SPARE_LEAD } from './leads';
import { PitchCounter } from './pitch-counter';
import { MAX_VOLTS } from './ratings';

/** The load that a `Buzzer` is, and whether it has an oscillator of its own. */
export interface BuzzerOptions {
  /** Its resistance; 1 kΩ by default. Infinity leaves only `farads`. */
  readonly ohms?: number;
  /** A capacitance in parallel, as a piezo disc has; none by default. */
  readonly farads?: number;
  /** Makes it an active buzzer, which sounds at this many hertz while `a` is above `b`. */
  readonly frequency?: Frequency;
  /** The highest voltage across it, of either sign; 30 V by default. */
  readonly maxVolts?: number;
}

const OPTIONS: OptionRules<BuzzerOptions> = {
  ohms: option.number('ohms', { above: 0, max: Infinity }),
  farads: option.number('farads', { min: 0 }),
  frequency: option.number('hertz', { above: 0 }),
  maxVolts: MAX_VOLTS,
};

/** Assumed: an active buzzer starts at 1.25 V, and stops at 0.75 V. */
const ACTIVE_THRESHOLD = { volts: 1, hysteresis: 0.5 };
/** A passive one is heard through a high-pass of 1 ms that loads nothing, from swings of 0.1 V up. */
const HIGH_PASS = { ohms: 1e8, farads: 1e-11, volts: 0.075, hysteresis: 0.05 };
/** Half a semitone. A pitch that moves by less is still the same note. */
const SAME_NOTE = 0.03;
const NOTES_KEPT = 16;

interface Note {
  pitch: Frequency;
  readonly start: Time;
  /** Undefined while it sounds. */
  duration?: Duration;
}

/** A buzzer or a loudspeaker, which measures the pitch of the voltage across it. */
export class Buzzer extends Module {
  /** The two leads. `a` is the positive one of an active buzzer. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #pitch = this.signal('pitch', 0);
  /** The pitch in whole hertz, or 0 while it is silent. */
  readonly pitch: ReadonlySignal<number> = this.#pitch;
  readonly #active: boolean;
  readonly #notes: Note[] = [];
  #beeps = 0;

  constructor(parent: Scope, name: string, options: BuzzerOptions = {}) {
    super(parent, name);
    const {
      ohms = 1000,
      farads = 0,
      frequency,
      maxVolts = 30,
    } = checkOptions(this, options, OPTIONS, Buzzer);
    const { a, b } = this.pins;
    this.resistor(a, b, ohms);
    if (farads > 0) this.capacitor(a, b, farads);
    this.#active = frequency !== undefined;
    if (frequency === undefined) this.#measurePitch();
    else {
      const running = exceeds(this, voltageOf(a, b), ACTIVE_THRESHOLD.volts, {
        hysteresis: ACTIVE_THRESHOLD.hysteresis,
      });
      this.on(running.value$, (on) => this.#sound(on ? Math.round(frequency) : 0, this.now()));
    }
    watchRating(this, voltageOf(a, b), { name: 'voltage', unit: 'V', limit: maxVolts, eitherSign: true });
  }

  /** @internal */
  view(): PartView {
    const { value } = this.pitch;
    return { svg: drawBuzzer(value > 0), text: value > 0 ? `${value} Hz` : 'silent' };
  }

  /** @internal */
  summary(): PartSummary {
    const latest = this.#notes.at(-1);
    if (latest === undefined) return { title: 'has been silent', lines: this.#whySilent() };
    const pitches = this.#notes.map(({ pitch }) => pitch);
    const lines = new Set(pitches).size > 1 ? [`Its latest notes: ${pitches.join(', ')} Hz`] : [];
    const { pitch, duration } = latest;
    if (duration === undefined) return { title: `sounds at ${pitch} Hz`, lines };
    const beeps = this.#beeps === 1 ? 'has beeped once,' : `has beeped ${this.#beeps} times, last`;
    return { title: `${beeps} at ${pitch} Hz for ${formatTime(Number(duration.toPrecision(3)))}`, lines };
  }

  #whySilent(): string[] {
    const volts = this.pins.a.volts - this.pins.b.volts;
    if (!(Math.abs(volts) > ACTIVE_THRESHOLD.volts)) return [];
    const size = formatValue(Math.abs(volts), 'V');
    if (this.#active) return volts < 0 ? [`Its pin b is ${size} above a, which is the wrong way round`] : [];
    return [`A steady ${size} makes no sound. The option frequency makes it an active buzzer`];
  }

  #measurePitch(): void {
    const { a, b } = this.pins;
    const ear = this.pin('ear', SPARE_LEAD);
    this.capacitor(a, ear, HIGH_PASS.farads);
    this.resistor(ear, b, HIGH_PASS.ohms);
    const sides = [voltageOf(ear, b), voltageOf(b, ear)].map((swing) =>
      exceeds(this, swing, HIGH_PASS.volts, { hysteresis: HIGH_PASS.hysteresis }),
    );
    new PitchCounter(this, sides, (pitch, since) => this.#sound(pitch, since));
  }

  #sound(pitch: Frequency, since: Time): void {
    this.#pitch.write(pitch);
    const latest = this.#notes.at(-1);
    if (latest && latest.duration === undefined) {
      if (Math.abs(pitch / latest.pitch - 1) < SAME_NOTE) {
        latest.pitch = pitch;
        return;
      }
      latest.duration = since - latest.start;
    }
    if (pitch === 0) return;
    this.#beeps++;
    if (this.#notes.push({ pitch, start: since }) > NOTES_KEPT) this.#notes.shift();
  }
}
