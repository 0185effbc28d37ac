import { Module, type Bit, type Duration, type ReadonlySignal, type Scope } from 'pinwave';
import { demand, demandDuration } from '../demand';
import { checkJitter, Player, type JitterOption, type Step } from './player';

export interface PulseSourceOptions extends JitterOption {
  readonly width: Duration;
  /** Of the pulses; 1 by default. Between them the output has the other level. */
  readonly level?: Bit;
  /** From the start of one pulse to the start of the next, in nanoseconds that need not be whole. */
  readonly period?: number;
  /** 1 without a period, and endless with one, by default. */
  readonly count?: number;
  /** Fires by itself, this long after it is made. */
  readonly delay?: Duration;
}

/** A pulse, or a train of them. */
export class PulseSource extends Module {
  readonly pins = { out: this.pin('out') };
  readonly #playing = this.signal('playing', false);
  /** True from `fire` to the end of the last pulse. */
  readonly playing: ReadonlySignal<boolean> = this.#playing;
  readonly #player = new Player(this.pins.out, () => this.#playing.write(false));
  readonly #train: Required<Omit<PulseSourceOptions, 'delay'>>;

  constructor(parent: Scope, name: string, options: PulseSourceOptions) {
    super(parent, name);
    const { width, level = 1, period, count = period === undefined ? 1 : Infinity, jitter = 0 } = options;
    demand(this, demandDuration(this, 'a width', width) > 0, 'a width above 0', width);
    demand(this, level === 0 || level === 1, 'a level of 0 or 1', level);
    demand(this, count >= 1 && count === Math.floor(count), 'a whole count from 1 up', count);
    const gap = count === 1 ? Infinity : (period ?? 0) - width;
    demand(this, gap >= 1, 'a period that is longer than its width', period);
    checkJitter(this, jitter, Math.min(width, gap));
    this.#train = { width, level, period: period ?? 0, count, jitter };
    this.stop();
    if (options.delay !== undefined) this.fire(options.delay);
  }

  /** Starts the train, afresh if it is under way. */
  fire(delay: Duration = 0): void {
    demandDuration(this, 'a delay', delay);
    this.stop();
    this.#playing.write(true);
    this.#player.play(this.#pulses(), { delay, jitter: this.#train.jitter });
  }

  stop(): void {
    this.#player.stop();
    this.pins.out.write(this.#idle);
    this.#playing.write(false);
  }

  get #idle(): Bit {
    return this.#train.level === 1 ? 0 : 1;
  }

  *#pulses(): Generator<Step> {
    const { width, level, period, count } = this.#train;
    for (let n = 0; n < count; n++) {
      yield [n * period, level];
      yield [n * period + width, this.#idle];
    }
  }
}
