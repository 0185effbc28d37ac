import {
  checkOptions,
  formatValue,
  Module,
  option,
  traceQuantity,
  voltageOf,
  voltageSource,
  type Frequency,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Scope,
  type SourceElement,
  type Time,
} from 'pinwave';
import { VOLTS } from '../rules';
import { outputSwitch, sliderAround } from '../views/controls';
import { onceWired, SPARE_LEAD } from './leads';

/** The waveform of a `FunctionSource`. */
export interface FunctionSourceOptions {
  /** The frequency in hertz, up to 100 MHz. */
  readonly frequency: Frequency;
  /** The volts from the offset to a peak. */
  readonly amplitude: number;
  /** A sine by default. Each shape but the square starts from the offset, and rises first. */
  readonly shape?: 'sine' | 'triangle' | 'square' | 'sawtooth';
  /** The voltage around which it swings; 0 V by default. */
  readonly offset?: number;
  /** How far into its period it starts, in degrees; 0 by default. */
  readonly phase?: number;
  /** The part of a period for which a square is high, or a triangle rises; 0.5 by default. */
  readonly duty?: number;
  /** The internal resistance; 0 Ω by default. */
  readonly ohms?: number;
}

type Wave = Required<Omit<FunctionSourceOptions, 'ohms'>>;

const SHAPES = ['sine', 'triangle', 'square', 'sawtooth'];
const HIGHEST_FREQUENCY = 1e8;
const WAVE: OptionRules<Wave> = {
  frequency: option.number('hertz', { above: 0, max: HIGHEST_FREQUENCY }),
  amplitude: option.number('volts', { min: 0 }),
  shape: option.oneOf(...SHAPES),
  offset: VOLTS,
  phase: option.number('degrees'),
  duty: option.fraction,
};
const OPTIONS: OptionRules<FunctionSourceOptions> = {
  ...WAVE,
  frequency: option.required(WAVE.frequency),
  amplitude: option.required(WAVE.amplitude),
  ohms: option.number('ohms', { min: 0 }),
};

/** A straight part of a wave. Its start and length are in periods, and its ends in amplitudes. */
interface Segment {
  readonly start: number;
  readonly length: number;
  readonly from: number;
  readonly to: number;
}

function segmentsOf({ shape, duty }: Wave): Segment[] {
  const first = shape === 'sawtooth' ? 1 : duty;
  const segments =
    shape === 'square'
      ? [
          { start: 0, length: first, from: 1, to: 1 },
          { start: first, length: 1 - first, from: -1, to: -1 },
        ]
      : [
          { start: -first / 2, length: first, from: -1, to: 1 },
          { start: first / 2, length: 1 - first, from: 1, to: -1 },
        ];
  return segments.filter(({ length }) => length > 0);
}

const withoutUndefined = <T extends object>(options: T) =>
  Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)) as T;

/** A function generator, or the mains. A sine has no events of its own, and the other shapes one at each corner. */
export class FunctionSource extends Module {
  /** The voltage is that of `out` above `common`, which is on ground if it is left open. */
  readonly pins = { out: this.pin('out'), common: this.pin('common', SPARE_LEAD) };
  readonly #element: SourceElement;
  readonly #timer = this.timer(() => this.#nextSegment());
  readonly #firstWave: Wave;
  #wave: Wave;
  #running = false;
  #began: Time = 0;
  #segments: Segment[] = [];
  /** Counted from two periods before the one in which it began. */
  #segment = 0;

  constructor(parent: Scope, name: string, options: FunctionSourceOptions) {
    super(parent, name);
    const { ohms, ...wave } = checkOptions(this, options, OPTIONS, FunctionSource);
    this.#wave = this.#firstWave = {
      shape: 'sine',
      offset: 0,
      phase: 0,
      duty: 0.5,
      ...withoutUndefined(wave),
    };
    const { out, common } = this.pins;
    this.#element = voltageSource(this, out, common, 0, { ohms });
    // In a pin's steps of 10 mV, a trace of the mains would have millions of points a second.
    traceQuantity(this, 'volts', voltageOf(out, common), { step: Math.max(0.01, wave.amplitude / 50) });
    onceWired(this, () => common.connected || common.write({ volts: 0, ohms: 0 }));
    this.#begin();
  }

  /** The voltage of `out` above `common`. */
  get volts(): number {
    return this.#element.volts;
  }

  /** The amperes that it delivers at `out`. */
  get current(): number {
    return 0 - this.#element.current;
  }

  /** Begins again now, at its phase, with any options changed. */
  start(changes: Partial<Omit<FunctionSourceOptions, 'ohms'>> = {}): void {
    this.#wave = { ...this.#wave, ...withoutUndefined(checkOptions(this, changes, WAVE)) };
    this.#begin();
  }

  /** Holds the output at 0 V. */
  stop(): void {
    this.#running = false;
    this.#timer.cancel();
    this.#element.value = 0;
  }

  /** @internal */
  view(): PartView {
    const [wave, first] = [this.#wave, this.#firstWave];
    const reach = 2 * (first.amplitude + Math.abs(first.offset)) || 5;
    const field = (label: string, option: 'frequency' | 'amplitude' | 'offset', unit: string) =>
      ({ kind: 'number', label, value: wave[option], unit, set: 'start', option }) as const;
    const shapes = SHAPES.map((shape) => ({ label: shape, call: ['start', { shape }] as const }));
    return {
      readings: [formatValue(this.volts, 'V'), formatValue(this.current, 'A')],
      controls: [
        {
          ...field('Frequency', 'frequency', 'Hz'),
          slider: sliderAround(first.frequency, HIGHEST_FREQUENCY),
        },
        { ...field('Amplitude', 'amplitude', 'V'), slider: { min: 0, max: reach } },
        { ...field('Offset', 'offset', 'V'), slider: { min: -reach, max: reach } },
        { kind: 'choice', label: 'Shape', value: wave.shape, choices: shapes },
        outputSwitch(this.#running),
      ],
    };
  }

  /** @internal */
  summary(): PartSummary {
    const { shape, frequency, amplitude, offset } = this.#wave;
    const around = offset === 0 ? '' : ` around ${formatValue(offset, 'V')}`;
    const wave = `a ${formatValue(frequency, 'Hz')} ${shape} of ±${formatValue(amplitude, 'V')}${around}`;
    return { title: this.#running ? `puts out ${wave}` : 'is stopped' };
  }

  /** Gives snapshots its voltage and current. */
  override inspect(): Record<string, unknown> {
    return { volts: this.volts, current: this.current };
  }

  #begin(): void {
    const { shape, frequency, amplitude, offset, phase } = this.#wave;
    this.#running = true;
    this.#timer.cancel();
    if (shape === 'sine') {
      this.#element.value = { offset, amplitude, hertz: frequency, phase };
      return;
    }
    this.#began = this.now();
    this.#segments = segmentsOf(this.#wave);
    this.#segment = 0;
    this.#nextSegment();
  }

  /** Each corner is worked out from the start and rounded to a nanosecond, so that the frequency does not drift. */
  #nextSegment(): void {
    const { frequency, amplitude, offset, phase } = this.#wave;
    const [segments, now, period] = [this.#segments, this.now(), 1e9 / frequency];
    for (; ; this.#segment++) {
      const { start, length, from, to } = segments[this.#segment % segments.length];
      const periods = Math.floor(this.#segment / segments.length) - 2 + start - ((phase / 360) % 1);
      const [begins, ends] = [periods, periods + length].map((at) => this.#began + Math.round(at * period));
      if (ends <= now) continue;
      const slope = (amplitude * (to - from)) / (ends - begins);
      const volts = offset + amplitude * from + slope * (now - begins);
      this.#element.value = slope === 0 ? volts : { start: volts, perSecond: slope * 1e9 };
      this.#timer.at(ends);
      return;
    }
  }
}
