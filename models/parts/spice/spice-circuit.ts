import {
  checkOptions,
  checkValue,
  declareDiagnostic,
  Module,
  option,
  PinwaveError,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Pin,
  type Scope,
} from 'pinwave';
import { Assembly } from './assembly';
import { readNetlist } from './reader';
import { describePlace, hintAt, listOf } from './reader/messages';
import { GROUND, keyOf, type Named, type Netlist } from './reader/netlist';

/** The netlist of a `SpiceCircuit`, and how to read it. */
export interface SpiceCircuitOptions {
  /** The text, or the bytes of a file in UTF-8, UTF-16 or Latin-1. */
  readonly netlist: string | Uint8Array;
  /** The netlist's name in messages. */
  readonly file?: string;
  /** The `.subckt` to make the part of, or `false` for the whole deck. By default it is the outermost one. */
  readonly subckt?: string | false;
  /** Values for its parameters, as numbers or as SPICE writes them: `{ r: '4k7' }`. */
  readonly params?: Readonly<Record<string, number | string>>;
  /** Gives the file that an `.include` or a `.lib` names. Without it, no other file is read. */
  readonly include?: (file: string) => string | Uint8Array | undefined;
  /** Traces show currents in steps of this many amperes; 0.1 mA by default. */
  readonly currentStep?: number;
}

const isPlainObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(Symbol.iterator in value);

const OPTIONS: OptionRules<SpiceCircuitOptions> = {
  netlist: option.required(
    option.either(
      option.text,
      option.rule('bytes', (value) => value instanceof Uint8Array),
    ),
  ),
  file: option.text,
  subckt: option.either(option.text, option.oneOf(false)),
  params: option.rule(
    "an object of numbers, or of text such as '4k7'",
    (value) =>
      isPlainObject(value) &&
      Object.values(value).every((each) => Number.isFinite(each) || typeof each === 'string'),
  ),
  include: option.callback,
  currentStep: option.number('amperes', { above: 0 }),
};

const NETLIST_NOT_HONOURED = declareDiagnostic({
  code: 'netlist-not-honoured',
  source: 'Parts',
  cause:
    'A card or a parameter in a SPICE netlist is ignored or approximated, or a file or a model is missing',
  effect: 'The circuit is simulated as the message describes',
});

const MOST_SHOWN = 16;

const describeVolts = (volts: number) => (Number.isNaN(volts) ? 'floats' : `${Number(volts.toFixed(3))} V`);
const spell = ({ within, name }: Named) => [...within, name].join('.');

/** A part made of a SPICE netlist: of its `.subckt`, or of a whole deck. It starts from the operating point. */
export class SpiceCircuit extends Module {
  /** The ports, spelt as in the file. A whole deck has a pin for each of its nodes. */
  readonly pins: Readonly<Record<string, Pin>>;
  readonly #netlist: Netlist;
  readonly #assembly: Assembly;

  constructor(parent: Scope, name: string, options: SpiceCircuitOptions) {
    super(parent, name);
    const { netlist, currentStep = 1e-4, ...reading } = checkOptions(this, options, OPTIONS, SpiceCircuit);
    const factory = {
      module: this,
      pin: this.pin.bind(this),
      resistor: this.resistor.bind(this),
      capacitor: this.capacitor.bind(this),
    };
    try {
      this.#netlist = readNetlist(netlist, reading);
      this.#assembly = new Assembly(factory, this.#netlist, currentStep);
    } catch (error) {
      throw error instanceof PinwaveError ? new PinwaveError(`${this.path}: ${error.message}`) : error;
    }
    this.pins = Object.fromEntries(this.#assembly.ports);
    for (const { place, message } of this.#netlist.warnings) {
      this.report(NETLIST_NOT_HONOURED, `${describePlace(place)}: ${message}`);
    }
  }

  /** Any node as a pin, in any letter case: `out`, or `X1.n3` within a subcircuit. */
  node(name: string): Pin {
    const key = checkValue(this, "a node's name", name, option.text).toLowerCase();
    const { nodes, aliases } = this.#netlist;
    const found = this.#assembly.pins.get(key === 'gnd' ? GROUND : (aliases.get(key) ?? key));
    return found ?? this.#refuse('node', name, nodes.values());
  }

  /** The voltage of a node above ground, or above another node. */
  volts(node: string, reference = GROUND): number {
    return this.node(node).volts - (reference === GROUND ? 0 : this.node(reference).volts);
  }

  /** The amperes into an element's first node, as SPICE counts them: a transistor's collector or drain. */
  current(element: string): number {
    const key = checkValue(this, "an element's name", element, option.text).toLowerCase();
    const found = this.#assembly.currents.get(key);
    return (found ?? this.#refuse('element', element, this.#netlist.elements.values())).value;
  }

  /** @internal */
  view(): PartView {
    return { text: [this.#netlist.title, ...this.#readings()].join('\n').trim() };
  }

  /** @internal */
  summary(): PartSummary {
    const { title, elements } = this.#netlist;
    const count = [...elements.values()].filter(({ hidden }) => !hidden).length;
    const what = title === '' ? 'a SPICE circuit' : `the SPICE circuit "${title}"`;
    return { title: `is ${what}, of ${count} element${count === 1 ? '' : 's'}`, lines: this.#readings() };
  }

  /** Gives snapshots the current of each element. */
  override inspect(): Record<string, unknown> {
    const elements = [...this.#netlist.elements.values()].filter(({ hidden }) => !hidden);
    return { currents: Object.fromEntries(elements.map((each) => [spell(each), this.current(keyOf(each))])) };
  }

  /** The voltages of the ports, and then of the outermost nodes. */
  #readings(): string[] {
    const nodes = [...this.#netlist.nodes.values()].filter(
      ({ within, hidden }) => within.length === 0 && !hidden,
    );
    const shown = nodes.slice(0, MOST_SHOWN);
    const width = Math.max(...shown.map(({ name }) => name.length));
    const lines = shown.map(({ name }) => `${name.padEnd(width)}  ${describeVolts(this.volts(name))}`);
    return nodes.length > MOST_SHOWN ? [...lines, `and ${nodes.length - MOST_SHOWN} more nodes`] : lines;
  }

  #refuse(what: string, name: string, all: Iterable<Named>): never {
    const known = [...all].filter(({ hidden }) => !hidden).map(spell);
    throw new PinwaveError(
      `${this.path} has no ${what} ${name}${hintAt(name, known) || `; it has ${listOf(known)}`}`,
    );
  }
}
