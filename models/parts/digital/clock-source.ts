import {
  checkOptions,
  checkValue,
  Module,
  option,
  Oscillator,
  Power,
  type Bit,
  type Clock,
  type Frequency,
  type OptionRules,
  type PartView,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { outputSwitch, sliderAround } from '../views/controls';
import { SOURCE_POWER } from './families';
import { checkJitter, JITTER_OPTION, Player, type JitterOption, type Step } from './player';

/** The square wave of a `ClockSource`. */
export interface ClockSourceOptions extends JitterOption {
  /** The frequency in hertz, up to 500 MHz. */
  readonly frequency: Frequency;
  /** The fraction of a period for which it is high; 0.5 by default. */
  readonly duty?: number;
  /** The high level while `VCC` is left open; 5 V by default. */
  readonly volts?: number;
}

const FASTEST_OSCILLATOR = 500e6;
const FREQUENCY = option.number('hertz', { above: 0, max: FASTEST_OSCILLATOR });
const CHANGES: OptionRules<ClockSourceOptions> = {
  frequency: FREQUENCY,
  duty: option.fraction,
  volts: option.number('volts', { above: 0 }),
  ...JITTER_OPTION,
};
const OPTIONS = { ...CHANGES, frequency: option.required(FREQUENCY) };

const OHMS = 50;
/** While it is watched, a waveform costs an event for each of its steps; past this many, timers are better. */
const MOST_STEPS = 20;

interface Shape {
  readonly clock: Clock;
  readonly levels: readonly Bit[];
}

function* edges(period: number, duty: number): Generator<Step> {
  for (let n = 1; ; n++) {
    yield [(n - duty) * period, 1];
    yield [n * period, 0];
  }
}

/** A square wave that runs from the moment it is made. Each period begins with its low part. */
export class ClockSource extends Module {
  readonly #power = new Power(this, SOURCE_POWER);
  /** The output, and the optional supply pins that set its levels. */
  readonly pins = this.#power.addPins({ out: this.pin('out') });
  readonly #frequency = this.signal('frequency', 0);
  /** The frequency in hertz, or 0 while it is stopped. */
  readonly frequency: ReadonlySignal<number> = this.#frequency;
  readonly #player = new Player(this.pins.out);
  readonly #firstFrequency: Frequency;
  #options: ClockSourceOptions;
  /** The waveform that is playing, if it is one. */
  #shape: Shape | undefined;

  constructor(parent: Scope, name: string, options: ClockSourceOptions) {
    super(parent, name);
    this.#options = checkOptions(this, options, OPTIONS, ClockSource);
    this.#firstFrequency = options.frequency;
    this.on(this.#power.change$, () => this.#writeWaveform());
    this.start();
  }

  /** Begins a new period now, with any options changed. */
  start(changes: Partial<ClockSourceOptions> = {}): void {
    const options = { ...this.#options, ...checkOptions(this, changes, CHANGES, ClockSource) };
    const { frequency, duty = 0.5, jitter = 0, volts } = options;
    checkValue(this, 'frequency', frequency, FREQUENCY);
    const shortest = (Math.min(duty, 1 - duty) * 1e9) / frequency;
    const leavesBoth = option.rule('a fraction that leaves each level 1 ns', () => shortest >= 1);
    checkValue(this, 'duty', duty, leavesBoth);
    checkJitter(this, jitter, shortest);

    this.#options = options;
    this.stop();
    if (volts !== undefined) this.setSupply(volts);
    this.#frequency.write(frequency);
    this.#shape = jitter === 0 ? this.#shapeOf(frequency, duty) : undefined;
    if (this.#shape) this.#writeWaveform();
    else this.#player.play(edges(1e9 / frequency, duty), { jitter });
  }

  /** Holds the output low. */
  stop(): void {
    this.#player.stop();
    this.#shape = undefined;
    this.pins.out.write(0);
    this.#frequency.write(0);
  }

  /** @internal */
  view(): PartView {
    const { frequency, duty = 0.5 } = this.#options;
    const field = (label: string, option: string, value: number) =>
      ({ kind: 'number', label, value, set: 'start', option }) as const;
    const slider = sliderAround(this.#firstFrequency, FASTEST_OSCILLATOR);
    return {
      controls: [
        { ...field('Frequency', 'frequency', frequency), unit: 'Hz', slider },
        { ...field('Duty', 'duty', duty), slider: { min: 0.05, max: 0.95 } },
        outputSwitch(this.frequency.value > 0),
      ],
    };
  }

  /** A waveform costs nothing while nobody watches, but needs a duty that is a simple fraction. */
  #shapeOf(frequency: Frequency, duty: number): Shape | undefined {
    for (let length = 2; length <= MOST_STEPS && length * frequency <= FASTEST_OSCILLATOR; length++) {
      const highSteps = Math.round(duty * length);
      if (Math.abs(highSteps / length - duty) > 1e-15) continue;
      const levels = Array.from({ length }, (_, step) => (step < length - highSteps ? 0 : 1));
      return { clock: new Oscillator(this, 'steps', length * frequency), levels };
    }
    return undefined;
  }

  #writeWaveform(): void {
    if (this.#shape === undefined) return;
    const { clock, levels } = this.#shape;
    const drives = [this.#power.groundVolts, this.#power.supplyVolts].map((volts) => ({ volts, ohms: OHMS }));
    this.pins.out.write({ clock, steps: levels.map((level) => drives[level]) });
  }
}
