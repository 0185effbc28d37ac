import {
  checkOptions,
  checkValue,
  Module,
  option,
  Power,
  type OptionRules,
  type PartView,
  type Pin,
  type Scope,
  type SupplyPins,
  type Thresholds,
} from 'pinwave';
import { levelsOf, readout } from '../views/readout';
import { DELAY_OPTION, type DelayOption } from './delayed-output';
import { FAMILIES, FAMILY_OPTION, type FamilyOption } from './families';
import { GateCell } from './gate-cell';
import { LOGIC } from './gate-logic';
import { GateLoops } from './gate-loops';

/** The function, the inputs and the delay of a `LogicGate`. */
export interface LogicGateOptions extends DelayOption, FamilyOption {
  /** The logic function. */
  readonly type: 'and' | 'or' | 'xor' | 'nand' | 'nor' | 'xnor' | 'buffer' | 'not';
  /** The number of inputs, up to 64; 2 by default. `buffer` and `not` have 1. */
  readonly inputs?: number;
  /** Gives the inputs hysteresis: the family's typical thresholds, or these fractions of the supply. */
  readonly schmitt?: boolean | { readonly low: number; readonly high: number };
}

const THRESHOLD = option.required(option.fraction);
const OPTIONS: OptionRules<LogicGateOptions> = {
  type: option.required(option.oneOf(...Object.keys(LOGIC))),
  inputs: option.whole(),
  ...DELAY_OPTION,
  ...FAMILY_OPTION,
  schmitt: option.either(option.boolean, option.object({ low: THRESHOLD, high: THRESHOLD })),
};

function thresholdsOf({ family = 'HC', schmitt }: LogicGateOptions): Thresholds {
  if (typeof schmitt === 'object') return { ...schmitt, hysteresis: true };
  return FAMILIES[family][schmitt ? 'schmittInput' : 'gateInput'];
}

/**
 * A logic gate, whose inputs switch at one voltage or have hysteresis. Its output is unknown only if an unknown
 * input matters.
 */
export class LogicGate extends Module {
  /** The inputs, the output and the optional supply pins. */
  readonly pins: SupplyPins & { readonly in: readonly Pin[]; readonly out: Pin };
  readonly #type: LogicGateOptions['type'];
  readonly #loops: GateLoops;

  constructor(parent: Scope, name: string, options: LogicGateOptions) {
    super(parent, name);
    checkOptions(this, options, OPTIONS, LogicGate);
    const single = options.type === 'buffer' || options.type === 'not';
    const { type, inputs = single ? 1 : 2, delay = 0, family = 'HC' } = options;
    checkValue(this, 'inputs', inputs, single ? option.oneOf(1) : option.whole({ min: 2, max: 64 }));
    this.#type = type;

    const power = new Power(this, FAMILIES[family].power);
    const input = { thresholds: thresholdsOf(options) };
    this.pins = power.addPins({
      in: Array.from({ length: inputs }, (_, n) => this.pin(`in${n}`, input)),
      out: this.pin('out'),
    });
    const cell = new GateCell(this.pins.in, this.pins.out, LOGIC[type], power, delay);
    const loops = (this.#loops = new GateLoops(cell, LogicGate.#loopsOf));
    const evaluate = () => cell.evaluate(loops);
    for (const pin of this.pins.in) this.on(pin.level$, evaluate);
    this.on(power.powered$, () => {
      loops.unknownsChanged();
      loops.stayedUnknown();
    });
  }

  /** @internal */
  view(): PartView {
    const { in: inputs, out } = this.pins;
    return readout(
      this.#type,
      out.level === 1,
      this.#type.toUpperCase(),
      `in ${levelsOf(...inputs)}`,
      `out ${levelsOf(out)}`,
    );
  }

  static #loopsOf({ owner }: Pin): GateLoops | undefined {
    return #loops in owner ? owner.#loops : undefined;
  }
}
