import { option } from '../../kernel/option-rules';
import { checkOptions } from '../../kernel/options';
import type { Scope } from '../../kernel/scope';
import type { Pin } from '../pin';
import type { Simulation } from '../simulation';
import { Inductance, type InductorElement } from './elements';
import { checkScope } from './quantity';
import {
  Source,
  Switch,
  type SourceElement,
  type SourceValue,
  type SwitchElement,
  type SwitchOptions,
} from './sources';

const INITIAL_AMPERES = option.either(option.number('amperes'), option.oneOf('steady'));
const OHMS = option.number('ohms', { min: 0 });

const simOf = (caller: string, scope: Scope) => checkScope(caller, scope).root as Simulation;

/** Puts an inductor between two pins. It starts without current, with `initialAmperes`, or at the operating point. */
export function inductor(
  scope: Scope,
  a: Pin,
  b: Pin,
  henries: number,
  options?: { readonly initialAmperes?: number | 'steady' },
): InductorElement {
  const sim = simOf('inductor', scope);
  const { initialAmperes = 0 } = checkOptions(scope, options, { initialAmperes: INITIAL_AMPERES });
  return sim.addElement(new Inductance(scope, a, b, henries, initialAmperes));
}

/** Holds one pin above another, behind `ohms` if given. At 0 V it is an ammeter. */
export function voltageSource(
  scope: Scope,
  plus: Pin,
  minus: Pin,
  value: SourceValue,
  options?: { readonly ohms?: number },
): SourceElement {
  const sim = simOf('voltageSource', scope);
  const { ohms } = checkOptions(scope, options, { ohms: OHMS });
  return sim.addElement(new Source(scope, plus, minus, 'voltage', value, ohms));
}

/** Takes a current out of one pin's net and puts it into another's. */
export function currentSource(scope: Scope, from: Pin, to: Pin, value: SourceValue): SourceElement {
  return simOf('currentSource', scope).addElement(new Source(scope, from, to, 'current', value));
}

/** Puts a switch between two pins that a voltage or a current in the circuit works, with no delay. */
export function controlledSwitch(scope: Scope, a: Pin, b: Pin, options: SwitchOptions): SwitchElement {
  return simOf('controlledSwitch', scope).addElement(new Switch(scope, a, b, options));
}
