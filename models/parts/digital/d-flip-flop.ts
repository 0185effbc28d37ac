import {
  checkOptions,
  declareDiagnostic,
  Module,
  option,
  Power,
  type Duration,
  type Level,
  type OptionRules,
  type PartView,
  type Pin,
  type Scope,
  type SupplyPins,
} from 'pinwave';
import { levelsOf, readout } from '../views/readout';
import { DELAY_OPTION, DelayedOutput, type DelayOption } from './delayed-output';
import { FAMILIES, FAMILY_OPTION, type FamilyOption } from './families';
import { not } from './levels';

/** The delay, the logic family and the first state of a `DFlipFlop`. */
export interface DFlipFlopOptions extends DelayOption, FamilyOption {
  /** What it holds at power-on; 0 by default. */
  readonly initial?: Level;
}

const OPTIONS: OptionRules<DFlipFlopOptions> = {
  ...DELAY_OPTION,
  ...FAMILY_OPTION,
  initial: option.oneOf(0, 1, 'x'),
};

const SETUP_TIME = declareDiagnostic({
  code: 'setup-time',
  source: 'Parts',
  cause:
    "A flip-flop's data changes less than 5 ns before its clock edge, as when the clock is skewed and the previous flip-flop has no `delay`",
  effect: 'The flip-flop stores the new data',
});

const SETUP: Duration = 5;

/** What an input that forces `forced` while low makes of a level. Unknown, it may or may not have acted. */
const overridden = (level: Level, control: Level, forced: Level): Level =>
  control === 0 ? forced : control === 1 || level === forced ? level : 'x';

/** A D flip-flop, which takes `d` at each rise of `clk`. Set and reset act at once and are active low, as in a 74HC74. */
export class DFlipFlop extends Module {
  /** The inputs, the outputs and the optional supply pins. `nSet` and `nReset` have pull-ups, and may be left open. */
  readonly pins: SupplyPins & { d: Pin; clk: Pin; nSet: Pin; nReset: Pin; q: Pin; nQ: Pin };
  #state: Level;

  constructor(parent: Scope, name: string, options: DFlipFlopOptions = {}) {
    super(parent, name);
    const { delay, family = 'HC', initial = 0 } = checkOptions(this, options, OPTIONS, DFlipFlop);
    const power = new Power(this, FAMILIES[family].power);
    const input = { thresholds: FAMILIES[family].input };
    const inactive = { ...input, pullUpOhms: 100_000, optional: true };
    this.pins = power.addPins({
      d: this.pin('d', input),
      clk: this.pin('clk', input),
      nSet: this.pin('nSet', inactive),
      nReset: this.pin('nReset', inactive),
      q: this.pin('q', { optional: true }),
      nQ: this.pin('nQ', { optional: true }),
    });
    const { d, clk, nSet, nReset, q, nQ } = this.pins;
    const [output, inverseOutput] = [q, nQ].map((pin) => new DelayedOutput(pin, power, delay));
    let running = false;
    let dataChangedAt = -Infinity;
    this.#state = initial;

    const take = (level: Level) => {
      const both = nSet.level === 0 && nReset.level === 0;
      const set = overridden(level, nSet.level, 1);
      const state = nSet.level !== 1 && nReset.level !== 1 ? 'x' : overridden(set, nReset.level, 0);
      // Until the board has settled, its nets pass through levels that mean nothing.
      if (running) this.#state = state;
      output.write(both ? 1 : state);
      inverseOutput.write(both ? 1 : not(state));
    };
    const settled = this.timer(() => {
      running = power.powered;
      take(this.#state);
    }).after(0);
    this.on(power.powered$, () => {
      running = false;
      this.#state = initial;
      settled.after(0);
    });
    for (const control of [nSet, nReset]) this.on(control.level$, () => take(this.#state));
    this.on(d.edge$, () => {
      if (clk.level !== 1) dataChangedAt = this.now();
    });
    this.on(clk.rise$, () => {
      if (nSet.level !== 0 && nReset.level !== 0) {
        d.read();
        if (this.now() - dataChangedAt < SETUP) this.#reportRace();
      }
      take(d.level);
    });
  }

  /** @internal */
  view(): PartView {
    const { d, clk, q } = this.pins;
    return readout('flipFlop', q.level === 1, ...[d, clk, q].map((pin) => `${pin.name} ${levelsOf(pin)}`));
  }

  /** Gives snapshots the stored bit. */
  override inspect(): Record<string, unknown> {
    return { state: this.#state };
  }

  #reportRace(): void {
    const advice = 'if the same clock changes it, give what drives it a delay';
    this.report(SETUP_TIME, `${this.pins.d.path} changes less than ${SETUP} ns before the clock: ${advice}`);
  }
}
