import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import { Pin } from '../net/pin';

/** A module whose method `spiceDevice()` gives this becomes one card of a deck, in place of its own elements. */
export interface SpiceDevice {
  /** The kind of `.model`: a diode, a bipolar transistor or a MOSFET. */
  readonly type: 'd' | 'npn' | 'pnp' | 'nmos' | 'pmos';
  /** Its terminals, in the order of SPICE's card. */
  readonly pins: readonly Pin[];
  /** The parameters of its `.model`. */
  readonly model: Readonly<Record<string, number | undefined>>;
  /** The parameters of the card itself, such as `w` and `area`. */
  readonly instance?: Readonly<Record<string, number | undefined>>;
}

export const DEVICE_CARDS = {
  d: { letter: 'D', pins: 2 },
  npn: { letter: 'Q', pins: 3 },
  pnp: { letter: 'Q', pins: 3 },
  nmos: { letter: 'M', pins: 4 },
  pmos: { letter: 'M', pins: 4 },
} as const;

const PARAMETERS = option.rule(
  'an object of numbers, named as in SPICE',
  (value) =>
    value instanceof Object &&
    Object.entries(value).every(([name, each]) => /^[a-z]\w*$/i.test(name) && Number.isFinite(each ?? 0)),
);

export function deviceOf(scope: Scope): SpiceDevice | undefined {
  const hook: unknown = Reflect.get(scope, 'spiceDevice');
  if (typeof hook !== 'function') return undefined;
  const device = hook.call(scope) as SpiceDevice;
  const count = DEVICE_CARDS[device?.type]?.pins;
  const isPins = (pins: unknown) =>
    Array.isArray(pins) && pins.length === count && pins.every((pin) => pin instanceof Pin);
  const rules: OptionRules<SpiceDevice> = {
    type: option.required(option.oneOf(...Object.keys(DEVICE_CARDS))),
    pins: option.required(option.rule(`a list of ${count} pins`, isPins)),
    model: option.required(PARAMETERS),
    instance: PARAMETERS,
  };
  return checkOptions(`${scope.path}.spiceDevice()`, device, rules);
}
