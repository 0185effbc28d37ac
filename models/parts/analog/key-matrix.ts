import {
  checkOptions,
  checkValue,
  Module,
  option,
  PinwaveError,
  type OptionRules,
  type PartView,
  type Pin,
  type ReadonlySignal,
  type Scope,
} from 'pinwave';
import { Contact, CONTACT_OPTIONS, type ContactOptions } from './contact';
import { SIGNAL_DIODE } from './diode';
import { LEAD, SPARE_LEAD } from './leads';

/** The layout of a `KeyMatrix`. */
export interface KeyMatrixOptions extends ContactOptions {
  /** The keys' names, row by row: `['123', '456']`, or `[['up', 'down'], ['ok', 'back']]`. */
  readonly keys: readonly (string | readonly string[])[];
  /** Gives each key a diode, which lets current flow this way only; none by default. */
  readonly diodes?: 'column-to-row' | 'row-to-column';
}

const isRow = (keys: unknown) => (typeof keys === 'string' || Array.isArray(keys)) && keys.length > 0;
const LAYOUT = option.rule(
  "the keys' names row by row, such as ['123', '456']",
  (rows) => Array.isArray(rows) && rows.length > 0 && [...rows].every(isRow),
);
const OPTIONS: OptionRules<KeyMatrixOptions> = {
  ...CONTACT_OPTIONS,
  keys: option.required(LAYOUT),
  diodes: option.oneOf('column-to-row', 'row-to-column'),
};

/** A switch at each crossing of rows and columns. Without diodes, three keys on a rectangle fake the fourth. */
export class KeyMatrix extends Module {
  /** The rows from the top, and the columns from the left. */
  readonly pins: { readonly rows: readonly Pin[]; readonly columns: readonly Pin[] };
  /** The keys' names, row by row. */
  readonly keys: readonly (readonly string[])[];
  readonly #pressed = this.signal<readonly string[]>('pressed', []);
  /** The keys that are held, in the order of the layout. */
  readonly pressed: ReadonlySignal<readonly string[]> = this.#pressed;
  readonly #contacts = new Map<string, Contact>();

  constructor(parent: Scope, name: string, options: KeyMatrixOptions) {
    super(parent, name);
    checkOptions(this, options, OPTIONS, KeyMatrix);
    const layout = (this.keys = options.keys.map((keys) => [...keys]));
    const rows = layout.map((_, row) => this.pin(`row${row}`, LEAD));
    const width = Math.max(...layout.map((keys) => keys.length));
    const columns = Array.from({ length: width }, (_, column) => this.pin(`column${column}`, LEAD));
    this.pins = { rows, columns };
    layout.forEach((keys, row) => {
      keys.forEach((key, column) => this.#addKey(key, rows[row], columns[column], options));
    });
  }

  /** Holds down the key of that name, until `release`. */
  press(key: string): void {
    this.#move(key, true);
  }

  /** Lets go of the key of that name. */
  release(key: string): void {
    this.#move(key, false);
  }

  /** @internal */
  view(): PartView {
    return {
      controls: this.keys.flat().map((key) => ({
        kind: 'key',
        label: key,
        down: this.pressed.value.includes(key),
        press: ['press', key],
        release: ['release', key],
      })),
      columns: this.pins.columns.length,
    };
  }

  #addKey(key: string, row: Pin, column: Pin, options: KeyMatrixOptions): void {
    if (this.#contacts.has(key)) throw new PinwaveError(`${this.path} has the key '${key}' twice`);
    const [from, to] = options.diodes === 'row-to-column' ? [row, column] : [column, row];
    const anode = options.diodes && this.pin(`${row.name}_${column.name}`, SPARE_LEAD);
    if (anode) this.diode(anode, to, SIGNAL_DIODE);
    this.#contacts.set(key, new Contact(this, this.resistor(from, anode ?? to, Infinity), options));
  }

  #move(key: string, pressed: boolean): void {
    const contact = this.#contacts.get(key);
    if (contact === undefined) {
      checkValue(this, "a key's name", key, option.text);
      throw new PinwaveError(
        `${this.path} has no key '${key}', only ${[...this.#contacts.keys()].join(' ')}`,
      );
    }
    if (contact.closed === pressed) return;
    contact.set(pressed);
    this.#pressed.write([...this.#contacts].filter(([, { closed }]) => closed).map(([name]) => name));
  }
}
