import { checkOptions, Module, option, type OptionRules, type PartView, type Scope } from 'pinwave';
import { FARADS, OHMS } from '../rules';
import { readout, voltsOrFloating } from '../views/readout';
import { SIGNAL_DIODE } from './diode';
import { LEAD } from './leads';

/** The components of an `RcReset`. */
export interface RcResetOptions {
  /** The resistance from `vcc` to `out`; 10 kΩ by default. */
  readonly ohms?: number;
  /** The capacitance from `out` to ground; 1 µF by default. */
  readonly farads?: number;
  /** Whether a diode discharges the capacitor when the supply drops; true by default. */
  readonly diode?: boolean;
}

const OPTIONS: OptionRules<RcResetOptions> = { ohms: OHMS, farads: FARADS, diode: option.boolean };

/** Holds `out` low while the supply comes up: a resistor from `vcc`, and a capacitor to ground. */
export class RcReset extends Module {
  /** `vcc` goes to the supply, and `out` to a reset input that is active low. */
  readonly pins = { vcc: this.pin('vcc', LEAD), out: this.pin('out', LEAD) };

  constructor(parent: Scope, name: string, options: RcResetOptions = {}) {
    super(parent, name);
    const { ohms = 10e3, farads = 1e-6, diode = true } = checkOptions(this, options, OPTIONS, RcReset);
    const { vcc, out } = this.pins;
    this.resistor(vcc, out, ohms);
    this.capacitor(out, this.sim.ground, farads);
    if (diode) this.diode(out, vcc, SIGNAL_DIODE);
  }

  /** @internal */
  view(): PartView {
    const { out } = this.pins;
    const resets = out.level !== 1;
    return readout('capacitor', resets, resets ? 'resets' : 'released', voltsOrFloating(out.volts));
  }
}
