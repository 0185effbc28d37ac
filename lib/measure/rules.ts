import { isObservable } from 'rxjs';
import { option } from '../kernel/option-rules';
import { Scope } from '../kernel/scope';

export const SCOPE = option.rule('the simulation or a module', (value) => value instanceof Scope);

export const STREAM = option.rule('a stream, such as pin.rise$', isObservable);

export const BOARD = option.rule(
  'a function that builds the board in the simulation that it is given',
  (value) => typeof value === 'function',
);
