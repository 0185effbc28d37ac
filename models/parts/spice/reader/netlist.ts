import type { BipolarModel, JunctionModel, MosfetModel } from '../../devices';
import type { Formula, Points } from './formula';
import type { Place, Warning } from './messages';

/** The key of node 0. Every other key is a path in lower case, such as `x1.out`. */
export const GROUND = '0';

/** What SPICE puts across each junction and open switch. Here only weak nodes have it. */
export const LEAK_OHMS = 1e12;

/** A node or an element, as the file spells it, and the instances that it lies in. */
export interface Named {
  readonly within: readonly string[];
  readonly name: string;
  /** The file does not have it: it lies within one of the file's elements. */
  readonly hidden?: boolean;
}

/** Straight lines between corners, whose times are in seconds. */
export interface Corners {
  readonly corners: Points;
  /** From the corner with this index on, they come again each period, so many times in all. */
  readonly repeat?: { readonly from: number; readonly period: number; readonly times: number };
}

export interface Sine {
  readonly offset: number;
  readonly amplitude: number;
  readonly hertz: number;
  readonly delay: number;
  readonly damping: number;
  readonly phase: number;
  readonly cycles: number;
}

export type Start = number | 'steady';

export type Body =
  | { readonly kind: 'resistor'; readonly ohms: number }
  | { readonly kind: 'capacitor'; readonly farads: number; readonly start: Start }
  | { readonly kind: 'inductor'; readonly henries: number; readonly start: Start }
  | { readonly kind: 'voltage' | 'current'; readonly value: Formula | Corners | Sine }
  | {
      readonly kind: 'switch';
      readonly control: Formula;
      readonly on: number;
      readonly off: number;
      readonly onOhms: number;
      readonly offOhms: number;
      readonly initiallyClosed: boolean;
    }
  | { readonly kind: 'junction'; readonly model: JunctionModel }
  | { readonly kind: 'bipolar'; readonly model: BipolarModel }
  | { readonly kind: 'mosfet'; readonly model: MosfetModel };

export type Element = Named & Body & { readonly place: Place; readonly nodes: readonly string[] };

/** A circuit with its subcircuits expanded and its parameters worked out. Nodes and elements are by their keys. */
export interface Netlist {
  readonly title: string;
  /** It is a whole deck, whose ports are all of its outer nodes. */
  readonly isDeck: boolean;
  readonly nodes: Map<string, Named>;
  readonly elements: Map<string, Element>;
  /** The key of each port's node, by the port's name. */
  readonly ports: Map<string, string>;
  /** The key of the node that each inner port stands for, by the key that it would have itself. */
  readonly aliases: Map<string, string>;
  /** The volts at which `.ic` holds nodes while the operating point is found. */
  readonly held: Map<string, { readonly volts: number; readonly place: Place }>;
  readonly warnings: Warning[];
}

export const keyOf = ({ within, name }: Named): string => [...within, name].join('.').toLowerCase();
