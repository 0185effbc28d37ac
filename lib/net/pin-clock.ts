import { NEVER, type Subscription } from 'rxjs';
import type { Pace } from '../kernel/clock';
import { EdgeClock } from '../kernel/clock-sources';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import type { Time } from '../kernel/time';
import { isWaveform, type Waveform } from './drive';
import type { Zone } from './input';
import { Pin } from './pin';

const PIN = option.rule('a pin', (value) => value instanceof Pin);

/** A waveform with a clean level in each step, and one rise in each round. */
interface SquareWave {
  readonly waveform: Waveform;
  readonly pace: Pace;
  readonly levels: readonly Zone[];
  readonly risingStep: number;
}

const stepOf = ({ clock, steps }: Waveform) => clock.count % steps.length;

/**
 * Ticks at each rise of a pin. While a square `Waveform` has the pin's net to itself, its edges cost no events: the
 * ticks follow from the waveform's clock, and count from the start of their instant, as an oscillator's do.
 */
export class PinClock extends EdgeClock {
  readonly #pin: Pin;
  /** To the pin's rises, or else to what outdates the wave. */
  #listening: Subscription;
  #timeOfBase: Time | undefined;

  /** The clock belongs to `owner`, and counts the rises of `pin` from now on. */
  constructor(owner: Scope, name: string, pin: Pin) {
    super(owner, name, NEVER);
    this.#pin = checkValue(owner.pathOf(name), 'the pin', pin, PIN);
    this.#listening = this.#countEdges();
  }

  /** The time of the last tick, if there has been one. */
  get lastRise(): Time | undefined {
    return this.count > this.base ? this.timeOf(this.count) : this.#timeOfBase;
  }

  #countEdges(): Subscription {
    return this.owner.on(this.#pin.rise$, () => this.#rose());
  }

  #rose(): void {
    const wave = this.#findWave();
    this.#timeOfBase = this.owner.now();
    if (wave?.waveform.clock.ticksNow && stepOf(wave.waveform) === wave.risingStep) this.#follow(wave);
    else this.retime(this.base + 1, undefined);
  }

  /** From this rise on. */
  #follow(wave: SquareWave): void {
    const { clock, steps } = wave.waveform;
    const { owner } = this;
    const { pace } = wave;
    const tick = this.base + 1;
    this.#listening.unsubscribe();
    this.#listening = owner.on(clock.retime$, () => this.#leave());
    this.#listening.add(owner.on(this.#pin.announced$, () => this.#checkWave(wave)));
    const offset = pace.offset + (clock.count - tick * steps.length) * pace.scale;
    this.retime(tick, { origin: pace.origin, period: pace.period, offset, scale: pace.scale * steps.length });
  }

  /** A new driver or new thresholds can make a rise of their own. */
  #checkWave(wave: SquareWave): void {
    const present = this.#findWave();
    const { waveform, levels } = wave;
    if (present?.waveform === waveform && present.levels.every((level, step) => level === levels[step]))
      return;
    this.#leave();
    if (levels[stepOf(waveform)] === 0 && this.#pin.level === 1) this.#rose();
  }

  #leave(): void {
    this.#timeOfBase = this.lastRise;
    this.#listening.unsubscribe();
    this.#listening = this.#countEdges();
    this.retime(this.count, undefined);
  }

  #findWave(): SquareWave | undefined {
    const pin = this.#pin;
    const { source: waveform } = pin.net;
    if (waveform === undefined || !isWaveform(waveform)) return undefined;
    const { pace } = waveform.clock;
    if (pace === undefined || pin.net.equivalent() !== waveform) return undefined;
    const levels = waveform.steps.map(({ volts }) => pin.zoneOf(volts));
    const rises = levels.flatMap((level, step) => (level === 1 && levels.at(step - 1) === 0 ? [step] : []));
    const isSquare = rises.length === 1 && levels.every((level) => typeof level === 'number');
    return isSquare ? { waveform, pace, levels, risingStep: rises[0] } : undefined;
  }
}
