// A board's wiring as plain data, which is all that a drawing is made from.

export type PartSymbol = 'resistor' | 'capacitor' | 'inductor' | 'diode' | 'switch';

/** The symbol inside the box of a part with three pins. A `bipolar` and a `mosfet` are of unknown polarity. */
export interface InnerSymbol {
  readonly shape: 'bipolar' | 'npn' | 'pnp' | 'mosfet' | 'nmos' | 'pmos' | 'potentiometer';
  /** The names of the pins at its side, at its top and at its bottom. */
  readonly pins: readonly [string, string, string];
}

/** In characters. A value changes while the board runs, and its box does not. */
export const LONGEST_BOX_VALUE = 14;

export interface PartPin {
  readonly name: string;
  /** Its place on the package, or those of a bus. */
  readonly number?: string;
  /** An index into the netlist's `nets`. A pin that is connected to nothing has a net of its own. */
  readonly net: number;
}

export interface Part {
  readonly path: string;
  /** The name of its class. */
  readonly type: string;
  readonly isProcessor: boolean;
  /** Drawn in place of a box. The part then has two pins, of which a diode's anode is the first. */
  readonly symbol?: PartSymbol;
  readonly innerSymbol?: InnerSymbol;
  /** Whether its box has a line for a value. */
  readonly hasBoxValue: boolean;
  readonly pins: readonly PartPin[];
  /** How many unconnected pins are left out. */
  readonly foldedPins: number;
}

/** A pull or another fixed drive, or the clip that `sim.drive` puts on a net. */
export type Attachment = { readonly volts: number; readonly ohms: number } | 'stimulus';

export interface Net {
  /** Its name, or else the path of one of its pins. */
  readonly label: string;
  readonly isNamed: boolean;
  /** It carries voltages that are no logic levels, as an LCD's lines do. */
  readonly isAnalog: boolean;
  /** The voltage of the ideal source that holds it. */
  readonly railVolts?: number;
  readonly attachments: readonly Attachment[];
  /** The nets that a bus stands for. */
  readonly members?: readonly number[];
}

export interface Netlist {
  readonly parts: readonly Part[];
  readonly nets: readonly Net[];
}

export interface NetReading {
  readonly level: 'low' | 'high' | 'between' | 'floating';
  /** Such as `1`, `z` or `3.21 V`. */
  readonly text: string;
}

/** What changes without a change of the drawing, in the netlist's order. */
export interface NetlistReadings {
  readonly nets: readonly NetReading[];
  /** Of each part, such as `4.7 kΩ`; empty if it has none. */
  readonly values: readonly string[];
}
