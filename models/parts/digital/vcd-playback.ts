import {
  checkOptions,
  declareDiagnostic,
  Module,
  option,
  PinwaveError,
  Power,
  type Duration,
  type OptionRules,
  type Output,
  type PartView,
  type Pin,
  type ReadonlySignal,
  type Scope,
  type SupplyPins,
} from 'pinwave';
import type { Level, Vcd, VcdVariable } from 'pinwave';
import { readout, voltsOrFloating } from '../views/readout';
import { SOURCE_POWER } from './families';
import { Player, type Step } from './player';

/** The capture that a `VcdPlayback` plays, and the pins that it drives. */
export interface VcdPlaybackOptions<Name extends string> {
  /** The capture, from `readVcdFile` or `parseVcd`. */
  readonly vcd: Vcd;
  /** For each pin to make, a variable's name with as many of its scopes as tell it apart: `{ rx: 'D0' }`. */
  readonly channels: Readonly<Record<Name, string>>;
  /**
   * The nanoseconds from the making of the part to the file's time 0; none by default. Until then, the first values
   * hold.
   */
  readonly delay?: Duration;
}

const OPTIONS: OptionRules<VcdPlaybackOptions<string>> = {
  vcd: option.required(
    option.rule('a capture from await readVcdFile(path)', (vcd) =>
      Array.isArray((vcd as Vcd | null)?.variables),
    ),
  ),
  channels: option.required(
    option.rule(
      "a variable's name for each pin, such as { rx: 'D0' }",
      (channels) =>
        typeof channels === 'object' && !!channels && Object.values(channels).every(option.text.accepts),
    ),
  ),
  delay: option.duration,
};

const VCD_TOO_FINE = declareDiagnostic({
  code: 'vcd-too-fine',
  source: 'Parts',
  cause: 'A variable in a played-back capture has values that last less than a nanosecond',
  effect: 'Those values are skipped',
});

const CAPTURE_WARNING = declareDiagnostic({
  code: 'capture-warning',
  source: 'Parts',
  cause: 'A capture file could be read only in part, or only with an assumption, such as its time unit',
  effect: 'The capture is played back as the message describes',
});

const MOST_NAMED = 12;

function outputAt({ kind, values }: VcdVariable, index: number): Output | 'x' {
  const value = values[index];
  if (kind === 'logic') return value as Level | 'z';
  return Number.isFinite(value) ? { volts: value as number, ohms: 50 } : 'z';
}

function* stepsOf(variable: VcdVariable): Generator<Step> {
  for (const [index, time] of variable.times.entries()) yield [time, outputAt(variable, index)];
}

/** By the whole path, or else by its end, or else by a column's heading with its unit: `CH1 (V)`. */
function variablesCalled(wanted: string, variables: readonly VcdVariable[]): VcdVariable[] {
  const withoutUnit = wanted.replace(/ ?[[(][mµu]?V[\])]$/, '');
  const tests = [
    (path: string) => path === wanted,
    (path: string) => path.endsWith(`.${wanted}`),
    (path: string) => path === withoutUnit,
  ];
  return (
    tests.map((test) => variables.filter(({ path }) => test(path))).find(({ length }) => length > 0) ?? []
  );
}

/** Drives pins as a recording says: wires as logic levels, reals as volts. The last values hold. */
export class VcdPlayback<Name extends string> extends Module {
  /** An output for each key of `channels`, and the optional supply pins. */
  readonly pins = {} as Readonly<Record<Name, Pin>> & SupplyPins;
  readonly #playing = this.signal('playing', true);
  /** True until the file's last timestamp. */
  readonly playing: ReadonlySignal<boolean> = this.#playing;

  constructor(parent: Scope, name: string, options: VcdPlaybackOptions<Name>) {
    super(parent, name);
    const { vcd, channels, delay = 0 } = checkOptions(this, options, OPTIONS, VcdPlayback);
    for (const warning of vcd.warnings ?? []) this.report(CAPTURE_WARNING, warning);
    for (const [pinName, wanted] of Object.entries<string>(channels)) {
      const variable = this.#find(vcd, wanted);
      const pin = this.pin(pinName);
      Object.assign(this.pins, { [pinName]: pin });
      if (variable.times[0] === 0) pin.write(outputAt(variable, 0));
      new Player(pin).play(stepsOf(variable), { delay });
      if (variable.lost === 0) continue;
      this.report(VCD_TOO_FINE, `${pin.path} leaves out pulses shorter than 1 ns: ${variable.lost} in all`);
    }
    new Power(this, SOURCE_POWER).addPins(this.pins);
    this.timer(() => this.#playing.write(false)).after(delay + vcd.duration);
  }

  /** @internal */
  view(): PartView {
    const playing = this.playing.value;
    const channels = Object.values<Pin>(this.pins).map(
      ({ name, volts }) => `${name}: ${voltsOrFloating(volts)}`,
    );
    return { ...readout('waveform', playing, playing ? 'playing' : 'ended'), text: channels.join('\n') };
  }

  #find({ name, variables, warnings = [] }: Vcd, wanted: string): VcdVariable {
    const found = variablesCalled(wanted, variables);
    // A simulator declares one net in every scope that it passes through.
    if (new Set(found.map(({ times }) => times)).size === 1) return found[0];
    const stem = wanted.replace(/\[-?\d+\]$/, '');
    const why = warnings.find((text) =>
      [' ', '.'].some((before) => text.includes(`${before}${stem} is left out`)),
    );
    if (found.length === 0 && why) throw new PinwaveError(`${this.path} cannot play ${wanted}. ${why}`);
    const candidates = found.length > 0 ? found : variables;
    const names = candidates.slice(0, MOST_NAMED).map(({ path }) => JSON.stringify(path));
    if (candidates.length > MOST_NAMED) names.push('…');
    const problem = found.length > 0 ? 'several variables' : 'no variable';
    throw new PinwaveError(
      `${this.path} finds ${problem} called ${wanted} in ${name}, which has ${names.join(', ') || 'none'}`,
    );
  }
}
