import { checkOptions, Module, option, type OptionRules, type PartView, type Scope } from 'pinwave';
import { FARADS, OHMS } from '../rules';
import { readout, voltsOrFloating } from '../views/readout';
import { SIGNAL_DIODE } from './diode';
import { LEAD } from './leads';

export interface RcResetOptions {
  /** 10 kΩ and 1 µF by default. */
  readonly ohms?: number;
  readonly farads?: number;
  /** The diode that empties the capacitor when the supply drops; fitted by default. */
  readonly diode?: boolean;
}

const OPTIONS: OptionRules<RcResetOptions> = { ohms: OHMS, farads: FARADS, diode: option.boolean };

/** Holds `out` low while the supply comes up: a resistor from `vcc`, and a capacitor to ground. */
export class RcReset extends Module {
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
