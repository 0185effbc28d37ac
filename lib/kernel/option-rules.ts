import { describeBoardItem, describeValue } from './describe';

/** What the value of one option may be. */
export interface OptionRule {
  /** Completes "it must be …", such as `a fraction from 0 to 1`. */
  readonly expected: string;
  /** Whether a value is allowed. An option that is `undefined` counts as left out, and is not tested. */
  accepts(value: unknown): boolean;
  /** Whether it is an error to leave the option out; false by default. */
  readonly required?: boolean;
  /** For a value that has options of its own, or a list of such values. */
  readonly fields?: Readonly<Record<string, OptionRule>>;
}

/** A rule for each key, so that the compiler notices an option that has none. */
export type OptionRules<Options> = { readonly [Key in keyof Options]-?: OptionRule };

interface Bounds {
  readonly min?: number;
  /** A lower bound that is itself left out. */
  readonly above?: number;
  /** `Infinity` lets that very value in. */
  readonly max?: number;
}

function describeBounds({ min, above, max = Infinity }: Bounds): string {
  if (above !== undefined) return ` above ${above}${max < Infinity ? ` and up to ${max}` : ''}`;
  if (min !== undefined) return ` from ${min} ${max < Infinity ? `to ${max}` : 'up'}`;
  return max < Infinity ? ` up to ${max}` : '';
}

function describeChoices(choices: readonly unknown[]): string {
  const words = choices.map((choice) => describeValue(choice));
  return words.length < 3 ? words.join(' or ') : `${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
}

function isWithin(value: unknown, bounds: Bounds): value is number {
  const { min = -Number.MAX_VALUE, above = -Infinity, max = Number.MAX_VALUE } = bounds;
  return typeof value === 'number' && value >= min && value > above && value <= max;
}

/** A list, a map or a promise has no keys to refuse, and a pin or a part has keys that would only confuse. */
export const isOptions = (value: unknown): value is object =>
  typeof value === 'object' &&
  value !== null &&
  !(Symbol.iterator in value || value instanceof Promise || describeBoardItem(value));

const rule = (expected: string, accepts: (value: unknown) => boolean): OptionRule => ({ expected, accepts });

/** The usual rules for `checkOptions`. */
export const option = {
  /** Any other rule: what is expected, in words, and the test. */
  rule,
  /** A finite number of some unit, such as `volts`. */
  number: (unit: string, bounds: Bounds = {}): OptionRule =>
    rule(`a number of ${unit}${describeBounds(bounds)}`, (value) => isWithin(value, bounds)),
  whole: (bounds: Bounds = {}): OptionRule =>
    rule(
      `a whole number${describeBounds(bounds)}`,
      (value) => isWithin(value, bounds) && value === Math.floor(value),
    ),
  fraction: rule('a fraction from 0 to 1', (value) => isWithin(value, { min: 0, max: 1 })),
  duration: rule(
    'a time in whole nanoseconds, such as ms(2)',
    (value) => Number.isInteger(value) && isWithin(value, { min: 0 }),
  ),
  positiveDuration: rule(
    'a time above 0 in whole nanoseconds, such as ms(2)',
    (value) => Number.isInteger(value) && isWithin(value, { above: 0 }),
  ),
  boolean: rule('true or false', (value) => typeof value === 'boolean'),
  text: rule('text', (value) => typeof value === 'string'),
  callback: rule('a function', (value) => typeof value === 'function'),
  oneOf: (...choices: readonly unknown[]): OptionRule =>
    rule(describeChoices(choices), (value) => choices.includes(value)),
  listOf: (item: OptionRule): OptionRule => ({
    ...rule(
      `a list, each item ${item.expected}`,
      (value) => Array.isArray(value) && [...value].every((each) => item.accepts(each)),
    ),
    fields: item.fields,
  }),
  /** At most one of them may be an `object`. */
  either: (...rules: readonly OptionRule[]): OptionRule => ({
    ...rule(rules.map(({ expected }) => expected).join(', or '), (value) =>
      rules.some((each) => each.accepts(value)),
    ),
    fields: rules.find(({ fields }) => fields)?.fields,
  }),
  /** An object whose keys are checked as options are. */
  object: (fields: Readonly<Record<string, OptionRule>>): OptionRule => ({
    ...rule(`an object with ${Object.keys(fields).join(', ')}`, isOptions),
    fields,
  }),
  required: (optional: OptionRule): OptionRule => ({ ...optional, required: true }),
} as const;
