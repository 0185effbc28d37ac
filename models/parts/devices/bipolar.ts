import {
  currentOf,
  currentSource,
  option,
  voltageOf,
  weightedSum,
  type OptionRules,
  type Pin,
  type Quantity,
  type Scope,
  type SpiceDevice,
} from 'pinwave';
import {
  BLOCKING_SWING,
  DIODE_AMPERES,
  exponentialCorners,
  levelBefore,
  meanCapacitance,
  THERMAL_VOLTS,
  type Point,
} from './curves';
import { along, Device, NOT_NEGATIVE, POSITIVE } from './device';

/** As in SPICE, a `vaf`, a `var` or an `ikf` of 0 is infinite. */
export const BIPOLAR_DEFAULTS = {
  ...{ area: 1, is: 1e-16, rb: 0, rc: 0, re: 0 },
  ...{ bf: 100, nf: 1, ise: 0, ne: 1.5, vaf: 0, var: 0, ikf: 0, nkf: 0.5 },
  ...{ br: 1, nr: 1, isc: 0, nc: 2 },
  ...{ cje: 0, vje: 0.75, mje: 0.33, tf: 0 },
  ...{ cjc: 0, vjc: 0.75, mjc: 0.33, tr: 0 },
};

export type BipolarModel = Readonly<{ type: 'npn' | 'pnp' } & Partial<typeof BIPOLAR_DEFAULTS>>;

const RULES: OptionRules<BipolarModel> = {
  type: option.required(option.oneOf('npn', 'pnp')),
  ...{ area: POSITIVE, is: POSITIVE, rb: NOT_NEGATIVE, rc: NOT_NEGATIVE, re: NOT_NEGATIVE },
  ...{ bf: POSITIVE, nf: POSITIVE, ise: NOT_NEGATIVE, ne: POSITIVE, vaf: NOT_NEGATIVE, ikf: NOT_NEGATIVE },
  ...{ var: NOT_NEGATIVE, nkf: POSITIVE, br: POSITIVE, nr: POSITIVE, isc: NOT_NEGATIVE, nc: POSITIVE },
  ...{ cje: NOT_NEGATIVE, vje: POSITIVE, mje: NOT_NEGATIVE, tf: NOT_NEGATIVE },
  ...{ cjc: NOT_NEGATIVE, vjc: POSITIVE, mjc: NOT_NEGATIVE, tr: NOT_NEGATIVE },
};

/**
 * The collector currents at which the emitter junction's curve bends. An amplifier's gain is the slope of that
 * curve, so they are closest where amplifiers work.
 */
const FORWARD_AMPERES = [
  ...[1e-7, 1e-6, 4e-6, 1e-5, 2.5e-5, 5e-5],
  ...[1e-4, 1.8e-4, 3.2e-4, 5.6e-4, 1e-3, 1.8e-3, 3.2e-3, 5.6e-3],
  ...[0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64, 1.3, 3, 8, 25, 100, 1e3, 2e4],
];
const LEAKAGE_AMPERES = [1e-11, 3e-10, 6e-9];
/** The Early effect is exact at this voltage from collector to base, and at none. */
const EARLY_VOLTS = 5;
/** The reverse gain is constant, and exact at this current. */
const SATURATION_AMPERES = 1e-3;
const EMITTER_SWING = [0, 0.7] as const;

/** One junction of the Gummel-Poon model: what it carries across the base, and what that takes from the base. */
interface JunctionLaw {
  readonly is: number;
  readonly emission: number;
  readonly gain: number;
  readonly leakage: number;
  readonly leakageEmission: number;
}

const baseAmperes = ({ is, emission, gain, leakage, leakageEmission }: JunctionLaw, carried: number) =>
  carried / gain + leakage * (carried / is) ** (emission / leakageEmission);

/** Against the junction's voltage, some function of the current that it would carry at low injection. */
function curveOf(
  { is, emission }: JunctionLaw,
  corners: readonly number[],
  of: (carried: number, volts: number) => number,
): Point[] {
  return levelBefore(
    exponentialCorners(corners).map(({ log, amperes }) => {
      const volts = emission * THERMAL_VOLTS * Math.log1p(Math.exp(log) / is);
      return [volts, of(amperes, volts)];
    }),
  );
}

/** SPICE's bipolar transistor. */
export class BipolarDevice extends Device<
  { readonly collector: Pin; readonly base: Pin; readonly emitter: Pin },
  BipolarModel
> {
  /** Into the terminal, without what charges the capacitances. */
  readonly collectorCurrent: Quantity;
  readonly baseCurrent: Quantity;
  readonly #corners: readonly number[];

  /** With `withLeakage`, its curves go down to picoamperes. */
  constructor(
    parent: Scope,
    name: string,
    terminals: BipolarDevice['terminals'],
    model: BipolarModel,
    withLeakage = false,
  ) {
    super(parent, name, terminals, model, { rules: RULES, defaults: BIPOLAR_DEFAULTS });
    const { type, area, rb, rc, re } = this.parameters;
    this.#corners = [...(withLeakage ? LEAKAGE_AMPERES : []), ...FORWARD_AMPERES];
    const sign = type === 'npn' ? 1 : -1;
    const base = this.behind(terminals.base, 'base', rb / area);
    const collector = this.behind(terminals.collector, 'collector', rc / area);
    const emitter = this.behind(terminals.emitter, 'emitter', re / area);
    const [emitterJunction, collectorJunction] = [along(sign, base, emitter), along(sign, base, collector)];

    const forward = this.#forward(emitterJunction, collectorJunction, along(sign, collector, emitter));
    const reverse = this.#reverse(collectorJunction, along(sign, emitter, collector));
    this.baseCurrent = weightedSum([
      [sign, forward.base],
      [sign, reverse.base],
    ]);
    this.collectorCurrent = weightedSum([
      [sign, forward.carried],
      [-sign, reverse.carried],
      [-sign, reverse.base],
    ]);

    const { cje, vje, mje, tf, cjc, vjc, mjc, tr } = this.parameters;
    const emitterLayer = { farads: cje * area, potential: vje, grading: mje };
    const collectorLayer = { farads: cjc * area, potential: vjc, grading: mjc };
    this.capacitance(base, emitter, meanCapacitance(emitterLayer, EMITTER_SWING));
    this.capacitance(base, collector, meanCapacitance(collectorLayer, BLOCKING_SWING));
    this.storeCharge('forwardCharge', emitterJunction, forward.carried, tf);
    this.storeCharge('reverseCharge', collectorJunction, reverse.carried, tr);
  }

  /** @internal */
  spiceDevice(): SpiceDevice {
    const { type, area, ...model } = this.model;
    const { collector, base, emitter } = this.terminals;
    return { type, pins: [collector, base, emitter], model, instance: { area } };
  }

  #forward(junction: [Pin, Pin], collectorJunction: [Pin, Pin], path: [Pin, Pin]) {
    const { area, is, nf, bf, ise, ne, vaf, ikf, nkf } = this.parameters;
    const law = { is: is * area, emission: nf, gain: bf, leakage: ise * area, leakageEmission: ne };
    const volts = voltageOf(...junction);
    const intoBase = curveOf(law, this.#corners, (carried) => baseAmperes(law, carried));
    const base = this.branch(...junction, volts, intoBase);
    const reverseEarly = this.parameters.var && 1 / this.parameters.var;
    if (ise + vaf + ikf + reverseEarly === 0) return { base, carried: this.#multiple(path, base, bf) };

    const crowded = (carried: number) =>
      (2 * carried) / (1 + (1 + (ikf && (4 * carried) / (ikf * area))) ** nkf);
    const curve = curveOf(
      law,
      this.#corners,
      (carried, at) => crowded(carried) * Math.max(1 - at * reverseEarly, 0.1),
    );
    // A factor on an exponential is a shift of its argument, which keeps the Early effect linear.
    const feedback = vaf && (nf * THERMAL_VOLTS * Math.log1p(EARLY_VOLTS / vaf)) / EARLY_VOLTS;
    const flow = (points: readonly Point[], shift: number): [number, Quantity] => {
      const control = weightedSum([
        [1, volts],
        [-shift, voltageOf(...collectorJunction)],
      ]);
      return [1, this.branch(...path, control, points)];
    };
    // At high injection the exponential is half as steep, so the same factor takes twice the shift.
    const knee = vaf && ikf ? curve.findIndex(([, amperes]) => amperes > (ikf * area) / 3) : -1;
    if (knee < 2 || knee === curve.length - 1) return { base, carried: flow(curve, feedback)[1] };
    const [[x0, y0], [x1, y1]] = curve.slice(knee - 1);
    const beyond = curve.slice(knee).map(([x, y]): Point => [x, y - y1 - ((y1 - y0) * (x - x1)) / (x1 - x0)]);
    const carried = weightedSum([
      flow(curve.slice(0, knee + 1), feedback),
      flow(levelBefore(beyond), 2 * feedback),
    ]);
    return { base, carried };
  }

  #reverse(junction: [Pin, Pin], path: [Pin, Pin]) {
    const { area, is, nr, br, isc, nc } = this.parameters;
    const law = { is: is * area, emission: nr, gain: br, leakage: isc * area, leakageEmission: nc };
    const intoBase = curveOf(law, DIODE_AMPERES, (carried) => baseAmperes(law, carried));
    const base = this.branch(...junction, voltageOf(...junction), intoBase);
    const gain = SATURATION_AMPERES / baseAmperes(law, SATURATION_AMPERES);
    return { base, carried: this.#multiple(path, base, gain) };
  }

  #multiple(path: [Pin, Pin], control: Quantity, gain: number): Quantity {
    return currentOf(currentSource(this, ...path, { control, gain }));
  }
}
