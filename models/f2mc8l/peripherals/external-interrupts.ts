/*
 * External interrupts: two edge detectors. They need no clock, so they can end stop mode.
 *
 * Pins       INT0, INT1
 * Registers  EIC
 * Assumed    The codes of the edges. A pulse that is too short for the real chip counts, with a diagnostic.
 */
import { checkOptions, declareRegister, option } from 'pinwave';
import type { DataAccess, Input, OptionRules, Register } from 'pinwave';
import { isObservable } from 'rxjs';
import { SHORTEST_PULSE } from '../assumptions';
import type { F2MC8L } from '../chip/f2mc8l';
import { Block, type Host, type InterruptLine } from './block';
import { placed, PLACEMENT, type Placement } from './placement';
import { watchForShortPulses } from './short-pulses';

/** The levels after the edges that set a flag, by SL. */
const EDGES: readonly (readonly number[])[] = [[], [1], [0], [0, 1]];
const EDGE_CODES = 'edge: 0 none, 1 rising, 2 falling, 3 both';

const EIC = declareRegister({
  name: 'EIC',
  address: 0,
  about: 'External interrupt control',
  fields: {
    EIR1: { bit: 7, access: 'flag', about: 'Set by the selected edge on INT1' },
    SL1: { bit: 5, width: 2, bitNames: ['SL10', 'SL11'], about: `INT1 ${EDGE_CODES}` },
    EIE1: { bit: 4, about: 'Lets EIR1 request an interrupt' },
    EIR0: { bit: 3, access: 'flag', about: 'Set by the selected edge on INT0' },
    SL0: { bit: 1, width: 2, bitNames: ['SL00', 'SL01'], about: `INT0 ${EDGE_CODES}` },
    EIE0: { bit: 0, about: 'Lets EIR0 request an interrupt' },
  },
});

/** How `ExternalInterrupts` are wired. */
export interface ExternalInterruptsOptions extends Placement {
  /** A pin, or its `input` with other thresholds. */
  readonly int0: Input;
  /** Leave it out where a chip uses only half of the register. */
  readonly int1?: Input;
}

type Chip = Host & Pick<F2MC8L, 'core' | 'clocks'>;

const INPUT = option.rule("a pin, or a pin's input", (value) =>
  isObservable(Reflect.get(Object(value), 'edge$')),
);
const OPTIONS: OptionRules<ExternalInterruptsOptions> = {
  ...PLACEMENT,
  int0: option.required(INPUT),
  int1: INPUT,
};

/** Two inputs, each of which requests an interrupt at the edges that EIC chooses. */
export class ExternalInterrupts extends Block {
  /** The request of the first input, for the chip to connect. */
  readonly int0: InterruptLine;
  /** The request of the second input, for the chip to connect. */
  readonly int1: InterruptLine;
  private readonly eic: Register<keyof typeof EIC.fields>;

  constructor(chip: Chip, name: string, options: ExternalInterruptsOptions) {
    super(chip, name);
    const { int0, int1 } = checkOptions(this, options, OPTIONS, ExternalInterrupts);
    this.eic = this.register(placed(EIC, options));
    this.int0 = this.detector(0, int0, chip);
    this.int1 = this.detector(1, int1, chip);
  }

  private detector(n: 0 | 1, input: Input | undefined, { core, clocks }: Chip): InterruptLine {
    const { pinsReleased } = core;
    const { fields } = this.eic;
    const [flag, edge, enable] = [fields[`EIR${n}`], fields[`SL${n}`], fields[`EIE${n}`]];
    // SETB and CLRB of another bit neither see the flag nor clear it.
    const affectsFlag = ({ kind }: DataAccess) =>
      kind === 'read' ? flag.aimedAt : flag.written === 0 || edge.changed;
    const line = this.interruptLine(`int${n}`, this.eic, { [`EIR${n}`]: `EIE${n}` }, affectsFlag);
    if (input === undefined) return line;
    const detect = (level: number) => {
      if (EDGES[edge.value].includes(level)) this.raise(line, flag, enable);
    };

    // Stop mode with released pins shuts an input whose interrupt is not enabled.
    let levelWhenShut = 0;
    this.on(input.edge$, (level) => {
      if (!pinsReleased.value || enable.isSet) detect(level);
    });
    this.on(pinsReleased.change$, (shut) => {
      if (shut) levelWhenShut = input.bit;
      else if (!enable.isSet && input.bit !== levelWhenShut) detect(input.bit);
    });
    watchForShortPulses(
      this,
      input,
      { cycle: clocks.cycle, cycles: SHORTEST_PULSE.interrupt },
      () => edge.isSet,
    );
    return line;
  }
}
