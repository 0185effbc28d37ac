import {
  Module,
  PinwaveError,
  type Duration,
  type Output,
  type Pin,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import type { Level, Vcd, VcdVariable } from 'pinwave';
import { demand, demandDuration } from '../demand';
import { outputOf } from './levels';
import { Player, type Step } from './player';

export interface VcdPlaybackOptions<Name extends string> {
  /** From `readVcdFile` or `parseVcd`. */
  readonly vcd: Vcd;
  /** For each pin to make, a variable's name with as many of its scopes as tell it apart: `{ rx: 'D0' }`. */
  readonly channels: Readonly<Record<Name, string>>;
  /** The file's time 0 falls this long after the part is made. Until then, its first values hold. */
  readonly delay?: Duration;
}

const MOST_NAMED = 12;

function outputAt({ kind, values }: VcdVariable, index: number): Output {
  const value = values[index];
  if (kind === 'logic') return outputOf(value as Level | 'z');
  return Number.isFinite(value) ? { volts: value as number, ohms: 50 } : 'z';
}

function* stepsOf(variable: VcdVariable): Generator<Step> {
  for (const [index, time] of variable.times.entries()) yield [time, outputAt(variable, index)];
}

/** Drives pins as a recording says: wires as logic levels, reals as volts. The last values hold. */
export class VcdPlayback<Name extends string> extends Module {
  readonly pins = {} as Readonly<Record<Name, Pin>>;
  readonly #playing = this.signal('playing', true);
  /** True until the file's last timestamp. */
  readonly playing: ReadonlySignal<boolean> = this.#playing;

  constructor(parent: Scope, name: string, { vcd, channels, delay = 0 }: VcdPlaybackOptions<Name>) {
    super(parent, name);
    demand(this, Array.isArray(vcd?.variables), "a 'vcd' from await readVcdFile(path)", vcd);
    demand(this, channels instanceof Object, "'channels' such as { rx: 'D0' }", channels);
    demandDuration(this, 'a delay', delay);
    for (const [pinName, wanted] of Object.entries<string>(channels)) {
      const variable = this.#find(vcd, wanted);
      const pin = this.pin(pinName);
      Object.assign(this.pins, { [pinName]: pin });
      if (variable.times[0] === 0) pin.write(outputAt(variable, 0));
      new Player(pin).play(stepsOf(variable), { delay });
      if (variable.lost === 0) continue;
      this.report('vcd-too-fine', `${pin.path} leaves out pulses shorter than 1 ns: ${variable.lost} in all`);
    }
    this.timer(() => this.#playing.write(false)).after(delay + vcd.duration);
  }

  #find({ name, variables }: Vcd, wanted: string): VcdVariable {
    const exact = variables.filter(({ path }) => path === wanted);
    const found = exact.length > 0 ? exact : variables.filter(({ path }) => path.endsWith(`.${wanted}`));
    // A simulator declares one net in every scope that it passes through.
    if (new Set(found.map(({ times }) => times)).size === 1) return found[0];
    const candidates = found.length > 0 ? found : variables;
    const names = candidates.slice(0, MOST_NAMED).map(({ path }) => JSON.stringify(path));
    if (candidates.length > MOST_NAMED) names.push('…');
    const problem = found.length > 0 ? 'several variables' : 'no variable';
    throw new PinwaveError(
      `${this.path} finds ${problem} called ${wanted} in ${name}, which has ${names.join(', ') || 'none'}`,
    );
  }
}
