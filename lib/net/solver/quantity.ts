import { PinwaveError } from '../../kernel/errors';
import { option, type OptionRule } from '../../kernel/option-rules';
import { checkValue } from '../../kernel/options';
import { Scope } from '../../kernel/scope';
import { checkPin } from '../check-pin';
import type { Pin } from '../pin';
import { AnalogNet } from './analog-net';
import { Curve, FLOATING, sumOfCurves, tidy } from './curve';
import { Element, type Term } from './elements';
import { GROUND } from './tree';

/** A linear function of a circuit's voltages and currents. See `voltageOf`, `currentOf` and `weightedSum`. */
export interface Quantity {
  /** What it is now; NaN while it depends on the voltage of something that floats. */
  readonly value: number;
}

export const analogNetOf = ({ net }: Pin): AnalogNet | undefined =>
  net instanceof AnalogNet ? net : undefined;

export class Sum implements Quantity {
  private readonly gains: readonly number[];

  constructor(readonly terms: readonly Term[]) {
    this.gains = terms.map(({ gain }) => gain);
  }

  get value(): number {
    return tidy(this.curve.at(this.terms[0]?.of.owner.now() ?? 0));
  }

  get curve(): Curve {
    const { terms, gains } = this;
    const curves = terms.map(({ of }) => {
      if (of instanceof Element) return of.island?.solution?.current(of.link) ?? new Curve(of.current);
      return analogNetOf(of)?.voltage ?? new Curve(of.volts);
    });
    return curves.includes(FLOATING) ? this.withinGroups(curves) : sumOfCurves(curves, gains);
  }

  /** Whether its curve would be made of anything else than a list says. The list is brought up to date. */
  hasChanged(origins: unknown[]): boolean {
    const { terms } = this;
    let changed = origins.length === 0;
    for (let k = 0; k < terms.length; k++) {
      const { of } = terms[k];
      const net = of instanceof Element ? undefined : analogNetOf(of);
      const island = of instanceof Element ? of.island : net?.isRail ? undefined : net?.islands[0];
      const origin = island?.solution ?? net?.voltage ?? (of instanceof Element ? of.current : of.volts);
      changed ||= !Object.is(origin, origins[k]);
      origins[k] = origin;
    }
    return changed;
  }

  /** Within a floating group, such as the far side of an optocoupler, differences still have a value. */
  private withinGroups(curves: readonly Curve[]): Curve {
    const totals = new Map<AnalogNet, number>();
    const relative = this.terms.map(({ gain, of }, k) => {
      const island = curves[k] === FLOATING ? analogNetOf(of as Pin)?.islands[0] : undefined;
      if (!island?.solution) return curves[k];
      const node = island.terminalOf((of as Pin).net);
      const leader = island.solution.topology.floating[node] ?? GROUND;
      if (leader === GROUND) return FLOATING;
      totals.set(island.nodes[leader], (totals.get(island.nodes[leader]) ?? 0) + gain);
      return island.solution.voltage(node);
    });
    return [...totals.values()].some((total) => total !== 0) ? FLOATING : sumOfCurves(relative, this.gains);
  }
}

export const QUANTITY: OptionRule = option.rule(
  'a quantity, such as voltageOf(pin) or currentOf(element)',
  (value) => value instanceof Sum,
);
const ELEMENT = option.rule('an element, such as this.resistor() gives', (value) => value instanceof Element);
const TERMS = option.listOf(
  option.rule(
    '[gain, quantity]',
    (term) => Array.isArray(term) && term.length === 2 && Number.isFinite(term[0]) && term[1] instanceof Sum,
  ),
);

const SCOPE = option.rule('the simulation or a module', (scope) => scope instanceof Scope);

export const checkScope = (caller: string, scope: Scope): Scope =>
  checkValue(caller, 'its first argument', scope, SCOPE);

export function checkQuantity(scope: Scope, quantity: Quantity): Sum {
  const sum = checkValue(scope, 'what is measured', quantity, QUANTITY) as Sum;
  const foreign = sum.terms.find(({ of }) => of.owner.root !== scope.root);
  if (foreign)
    throw new PinwaveError(
      `A quantity of ${foreign.of.owner.path || 'a rail'} belongs to another simulation`,
    );
  return sum;
}

/** The voltage of one pin above another, or above ground. */
export function voltageOf(plus: Pin, minus?: Pin): Quantity {
  const root = plus?.owner?.root;
  const terms = [{ gain: 1, of: checkPin(root, plus) }];
  return new Sum(minus === undefined ? terms : [...terms, { gain: -1, of: checkPin(root, minus) }]);
}

/** The current through an element, from its first pin to its second. */
export function currentOf(element: { readonly current: number }): Quantity {
  return new Sum([{ gain: 1, of: checkValue('currentOf', 'its argument', element, ELEMENT) as Element }]);
}

/** The sum of some quantities, each times its gain. */
export function weightedSum(terms: readonly (readonly [gain: number, quantity: Quantity])[]): Quantity {
  checkValue('weightedSum', 'its argument', terms, TERMS);
  return new Sum(
    terms.flatMap(([outer, sum]) => (sum as Sum).terms.map(({ gain, of }) => ({ gain: outer * gain, of }))),
  );
}
