import { voltageOf, type OptionRules, type Pin, type Quantity, type Scope, type SpiceDevice } from 'pinwave';
import {
  BLOCKING_SWING,
  DIODE_AMPERES,
  exponentialCorners,
  levelBefore,
  meanCapacitance,
  THERMAL_VOLTS,
  type Point,
} from './curves';
import { Device, NOT_NEGATIVE, POSITIVE } from './device';

/** A `bv` or an `ikf` of 0 is infinite, and an `nbv` of 0 is the same as `n`. */
export const JUNCTION_DEFAULTS = {
  ...{ area: 1, is: 1e-14, n: 1, rs: 0, ikf: 0, isr: 0, nr: 2 },
  ...{ bv: 0, ibv: 1e-3, nbv: 0 },
  ...{ cjo: 0, vj: 1, m: 0.5, tt: 0 },
};

export type JunctionModel = Readonly<Partial<typeof JUNCTION_DEFAULTS>>;

const RULES: OptionRules<JunctionModel> = {
  ...{
    area: POSITIVE,
    is: POSITIVE,
    n: POSITIVE,
    rs: NOT_NEGATIVE,
    ikf: NOT_NEGATIVE,
    isr: NOT_NEGATIVE,
    nr: POSITIVE,
  },
  ...{ bv: NOT_NEGATIVE, ibv: POSITIVE, nbv: NOT_NEGATIVE },
  ...{ cjo: NOT_NEGATIVE, vj: POSITIVE, m: NOT_NEGATIVE, tt: NOT_NEGATIVE },
};

/** A smaller saturation current is taken for no reverse current at all. */
const LEAST_LEAKAGE = 2e-8;
const LEAKAGE_AMPERES = [1e-12, 3e-11, 1e-9, 3e-8];

/** The volts at which a unit area of the junction itself passes a current, with recombination and high injection. */
function voltsAt({ is, n, isr, nr, ikf, vj, m }: Required<JunctionModel>, amperes: number): number {
  const crowding = ikf && amperes / (2 * Math.sqrt(ikf));
  const wanted = (crowding + Math.sqrt(crowding ** 2 + amperes)) ** 2;
  let [low, high] = [0, n * THERMAL_VOLTS * Math.log1p(wanted / is)];
  while (isr > 0 && high - low > 1e-9 * high) {
    const volts = (low + high) / 2;
    const recombining =
      isr * Math.expm1(volts / (nr * THERMAL_VOLTS)) * ((1 - volts / vj) ** 2 + 0.005) ** (m / 2);
    if (is * Math.expm1(volts / (n * THERMAL_VOLTS)) + recombining > wanted) high = volts;
    else low = volts;
  }
  return high;
}

/** The current of a diode against its voltage, with the series resistance folded in. */
export function junctionCurve(model: JunctionModel, withLeakage = false): Point[] {
  const perArea = { ...JUNCTION_DEFAULTS, ...model };
  const { area, n, bv, nbv, ibv } = perArea;
  const [is, rs, slope] = [(perArea.is + perArea.isr) * area, perArea.rs / area, n * THERMAL_VOLTS];
  const leakage = is < (withLeakage ? LEAKAGE_AMPERES[0] : LEAST_LEAKAGE) ? 0 : is;
  const above = (least: number, corners = DIODE_AMPERES) => {
    const amperes = corners.filter((each) => each > least);
    return exponentialCorners(amperes.length > 1 ? amperes : [3 * least, 30 * least]);
  };

  const [knee, ...conducting] = above(2 * is, [
    ...(withLeakage ? LEAKAGE_AMPERES : []),
    ...DIODE_AMPERES,
  ]).map(({ log, amperes }): Point => [voltsAt(perArea, Math.exp(log) / area) + amperes * rs, amperes]);
  const blocking: Point[] =
    leakage === 0
      ? [knee]
      : [
          [-2 * slope, -leakage],
          [0, 0],
        ];
  if (bv === 0) return levelBefore([...blocking, ...conducting]);

  const breakdown = above(0)
    .map(({ log, amperes }): Point => {
      const volts = bv + (nbv || n) * THERMAL_VOLTS * (log - Math.log(ibv)) + amperes * rs;
      return [-volts, -amperes - leakage];
    })
    .filter(([volts]) => volts < blocking[0][0]);
  return [...breakdown.reverse(), ...blocking, ...conducting];
}

/** SPICE's diode. */
export class JunctionDevice extends Device<{ readonly anode: Pin; readonly cathode: Pin }, JunctionModel> {
  readonly volts: Quantity;
  /** From anode to cathode, without what charges its capacitance. */
  readonly current: Quantity;

  /** With `withLeakage`, its curve goes down to picoamperes, which costs four more knees. */
  constructor(
    parent: Scope,
    name: string,
    terminals: JunctionDevice['terminals'],
    model: JunctionModel,
    withLeakage = false,
  ) {
    super(parent, name, terminals, model, { rules: RULES, defaults: JUNCTION_DEFAULTS });
    const { anode, cathode } = terminals;
    const { area, cjo, vj, m, tt } = this.parameters;
    this.volts = voltageOf(anode, cathode);
    this.current = this.branch(anode, cathode, this.volts, junctionCurve(this.parameters, withLeakage));
    const layer = { farads: cjo * area, potential: vj, grading: m };
    this.capacitance(anode, cathode, meanCapacitance(layer, BLOCKING_SWING));
    this.storeCharge('charge', [anode, cathode], this.current, tt);
  }

  /** @internal */
  spiceDevice(): SpiceDevice {
    const { area, bv, nbv, ikf, isr, ...model } = this.model;
    const pins = [this.terminals.anode, this.terminals.cathode];
    return {
      type: 'd',
      pins,
      model: {
        ...model,
        bv: bv || undefined,
        nbv: nbv || undefined,
        ikf: ikf || undefined,
        isr: isr || undefined,
      },
      instance: { area },
    };
  }
}
