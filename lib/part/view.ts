import { messageOf, PinwaveError } from '../kernel/errors';
import { option, type OptionRule } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import { hooksOf } from './hooks';

/** What a control can pass to a method. */
export type Argument = string | number | boolean | readonly Argument[] | { readonly [key: string]: Argument };

/** The name of one of the part's public methods, then its arguments. Dots lead to a member's method: `gain.write`. */
export type Call = readonly [method: string, ...args: Argument[]];

/**
 * Something that a user can operate in the workbench. It names a public method or property of the part, so that each
 * use can be recorded, replayed and written into a scenario.
 */
export type PartControl = {
  /** The text on the control, or beside it. */
  readonly label: string;
} & (
  | {
      /** A push button. */
      readonly kind: 'button';
      /** The call that a click makes. */
      readonly call: Call;
    }
  | {
      /** A key that stays down for as long as it is held. */
      readonly kind: 'key';
      /** Whether it is down now. */
      readonly down: boolean;
      /** The call that it makes when it goes down. */
      readonly press: Call;
      /** The call that it makes when it comes up. */
      readonly release: Call;
    }
  | {
      /** A slider of a hundred steps. */
      readonly kind: 'slider';
      /** The present value. */
      readonly value: number;
      /** The value at the left end. */
      readonly min: number;
      /** The value at the right end. */
      readonly max: number;
      /** The method that takes the new value, or the property that is assigned it. */
      readonly set: string;
    }
  | {
      /** A field for a line of text. */
      readonly kind: 'line';
      /** The method that takes the line, which ends in CR LF. */
      readonly send: string;
    }
  | {
      /** A field for a number, which may be typed with an SI prefix: `4.7k`. */
      readonly kind: 'number';
      /** The present value, in units without a prefix. */
      readonly value: number;
      /** Such as `V` or `Hz`; none by default. */
      readonly unit?: string;
      /** Makes it a hexadecimal field of so many bits, as for a register. */
      readonly bits?: number;
      /** Adds a slider. Its ends do not limit what can be typed: the part refuses a value by throwing. */
      readonly slider?: { readonly min: number; readonly max: number; readonly logarithmic?: boolean };
      /** The method that takes the new value, or the property that is assigned it. */
      readonly set: string;
      /** Passes the value as this key of an object, as in `start({ frequency: 50 })`. */
      readonly option?: string;
    }
  | {
      /** One of several states, such as the positions of a switch. */
      readonly kind: 'choice';
      /** The label of the present state. */
      readonly value: string;
      /** Each state, with the call that enters it. */
      readonly choices: readonly { readonly label: string; readonly call: Call }[];
    }
  | {
      /** A hexadecimal dump that can be edited. */
      readonly kind: 'memory';
      /** The width of a cell. */
      readonly bits: number;
      /** The rows to show, each with the address of its first cell. They need not cover the memory. */
      readonly rows: readonly { readonly address: number; readonly cells: readonly number[] }[];
      /** The method that takes an address, and an array of values for the cells from there on. */
      readonly set: string;
    }
);

/** What the workbench can do to a chip's pin. */
export type PinSetting = 'released' | 'high' | 'low' | 'pull-up' | 'pull-down';

/** A chip's pin, as the workbench shows it. */
export interface PinView {
  readonly path: string;
  readonly name: string;
  readonly level: 0 | 1 | 'x' | 'z';
  readonly setting: PinSetting;
  /** Whether the board has wired it to anything. */
  readonly wired: boolean;
}

/** How a part looks now. The workbench asks each module that has a method `view()`. */
export interface PartView {
  /** A drawing. It is shown as an image, so it runs no script and loads nothing. */
  readonly svg?: string;
  /** Text in a monospaced font, of which the last 8192 characters are shown. */
  readonly text?: string;
  /** Short values beside the part's name, such as `4.7 kΩ`. */
  readonly readings?: readonly string[];
  /** What a user can operate. */
  readonly controls?: readonly PartControl[];
  /** How many controls make a row; 1 by default. */
  readonly columns?: number;
  /** Lists the part as one row below the others, with its drawing as an icon. A click opens its text and controls. */
  readonly compact?: boolean;
  /** @internal A chip's pins, row by row. A command numbers them on from the controls. */
  readonly ports?: readonly (readonly PinView[])[];
}

const LONGEST_TEXT = 8192;

const { required, text: TEXT } = option;
const NUMBER = option.rule('a number', Number.isFinite);
const BITS = option.whole({ min: 1, max: 32 });
const CALL = option.rule(
  "a method's name and its arguments, such as ['add', 2]",
  (call) => Array.isArray(call) && TEXT.accepts(call[0]),
);
const control = (fields: Record<string, OptionRule>) => option.object({ kind: TEXT, label: TEXT, ...fields });

/** The first four kinds were released without checks of their keys. */
const RULES: Readonly<Record<PartControl['kind'], OptionRule | undefined>> = {
  button: undefined,
  key: undefined,
  slider: undefined,
  line: undefined,
  number: control({
    // JSON has turned Infinity and NaN into null.
    value: required(option.rule('a number', (value) => value === null || NUMBER.accepts(value))),
    unit: TEXT,
    bits: BITS,
    slider: option.object({ min: required(NUMBER), max: required(NUMBER), logarithmic: option.boolean }),
    set: required(TEXT),
    option: TEXT,
  }),
  choice: control({
    value: required(TEXT),
    choices: required(option.listOf(option.object({ label: required(TEXT), call: required(CALL) }))),
  }),
  memory: control({
    bits: required(BITS),
    rows: required(
      option.listOf(option.object({ address: required(NUMBER), cells: required(option.listOf(NUMBER)) })),
    ),
    set: required(TEXT),
  }),
};
const KINDS = Object.keys(RULES);

function checkedControl(given: PartControl): PartControl {
  const control = { ...given, label: String(given.label ?? '') };
  const rule = RULES[control.kind];
  const who = `the ${control.kind} "${control.label}"`;
  if (rule) checkValue(who, 'control', control, rule);
  if (control.kind === 'number' && control.slider?.logarithmic) {
    checkValue(
      who,
      'the start of a logarithmic slider',
      control.slider.min,
      option.number('units', { above: 0 }),
    );
  }
  return control;
}

function checked(given: unknown): PartView {
  if (typeof given !== 'object' || given === null) {
    throw new PinwaveError('it must return an object with svg, text or controls');
  }
  const {
    svg,
    text,
    readings,
    controls = [],
    columns,
    compact,
  } = JSON.parse(JSON.stringify(given)) as PartView;
  if (!Array.isArray(controls) || !controls.every((control) => KINDS.includes(control?.kind))) {
    throw new PinwaveError(`controls must be a list, each of the kind ${KINDS.join(', ')}`);
  }
  return {
    svg: svg === undefined ? undefined : String(svg),
    text: text === undefined ? undefined : String(text).slice(-LONGEST_TEXT),
    readings: Array.isArray(readings) ? readings.map(String) : undefined,
    controls: controls.map(checkedControl),
    columns: Number(columns) || undefined,
    compact: compact === true || undefined,
  };
}

/** Undefined if the part has no view. One that is at fault shows the fault. */
export function viewOf(part: Scope): PartView | undefined {
  const [hook] = hooksOf(part, 'view');
  try {
    return hook && checked(hook());
  } catch (error) {
    return { text: `view() failed: ${messageOf(error)}` };
  }
}
