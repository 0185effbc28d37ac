import { PinwaveError } from '../../kernel/errors';
import type { Scope } from '../../kernel/scope';
import type { Call, PartControl, PartView } from '../../part/view';
import { parseCells, parseNumber } from '../field-text';
import type { ControlCommand } from '../protocol';
import { ChipStimulus, isChipCall, pinCall } from './chip-stimulus';

type Value = ControlCommand['value'];

function controlCall(control: PartControl, value: Value): Call | undefined {
  switch (control.kind) {
    case 'button':
      return control.call;
    case 'key':
      return value ? control.press : control.release;
    case 'line':
      return typeof value === 'string' ? [control.send, value] : undefined;
    case 'slider':
      if (typeof value !== 'number') return undefined;
      return [control.set, Math.min(control.max, Math.max(control.min, value))];
    case 'number': {
      const number = typeof value === 'string' ? parseNumber(value, control) : value;
      if (typeof number !== 'number') return undefined;
      return [control.set, control.option === undefined ? number : { [control.option]: number }];
    }
    case 'choice':
      return control.choices.find(({ label }) => label === value)?.call;
    case 'memory':
      return typeof value === 'string' ? [control.set, ...parseCells(value, control)] : undefined;
  }
}

/** The page names a control, never a method, so it can do only what a view offers. */
export function callOf(view: PartView | undefined, { part, control: index, value }: ControlCommand): Call {
  const { controls = [], ports = [] } = view ?? {};
  const [control, pin] = [controls[index], ports.flat()[index - controls.length]];
  const call = control ? controlCall(control, value) : pin && pinCall(pin.path, value);
  if (call) return call;
  throw new PinwaveError(`${part} has no control ${index} that takes ${JSON.stringify(value)}`);
}

/** The member that a call names: the keys that lead to it from the part, and the object that has the last. */
export function memberOf(part: Scope, name: string) {
  const keys = name in part ? [name] : name.split('.');
  const key = keys[keys.length - 1];
  const holder = keys.slice(0, -1).reduce<object>((outer, key) => Object(Reflect.get(outer, key)), part);
  if (!(key in holder)) throw new PinwaveError(`${part.path} has no method or property ${name}`);
  return { keys, key, holder, isMethod: typeof Reflect.get(holder, key) === 'function' };
}

export function perform(part: Scope, call: Call): void {
  if (isChipCall(call)) return ChipStimulus.of(part).perform(call);
  // The part may keep an array or an object and change it, and the recording must stay as it is.
  const [name, ...args] = structuredClone(call);
  const { holder, key, isMethod } = memberOf(part, name);
  if (isMethod) Reflect.apply(Reflect.get(holder, key), holder, args);
  else if (!Reflect.set(holder, key, args[0])) throw new PinwaveError(`${part.path}.${name} is read-only`);
}
