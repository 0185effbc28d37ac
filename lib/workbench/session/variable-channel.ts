import { map } from 'rxjs';
import type { Target } from '../../chip/target';
import { valuesOf } from '../../chip/variable';
import { printable } from '../../firmware/text';
import { PinwaveError } from '../../kernel/errors';
import type { TraceChannel } from '../../trace/channels';
import { variableId } from '../debug-protocol';
import { partsOf, variableNamed } from './variables';
import { digitsOf, textOf, widthOf } from './watch-list';

export type VariableChannel = TraceChannel & { readonly id: string };

function channelOf(target: Target, name: string): VariableChannel {
  const variable = variableNamed(target, name);
  const { address, type } = variable;
  const refuse = (cause: string) => new PinwaveError(printable(`${name} ${cause}`));
  if (type.kind === 'array' || type.kind === 'record') {
    throw refuse(`is ${type.name}: trace a part of it, such as ${name}${partsOf(variable, 1)[0]?.[0] ?? ''}`);
  }
  if (
    target.registers.some(
      ({ declaration }) => declaration.address >= address && declaration.address < address + type.size,
    )
  ) {
    throw refuse(
      'is an I/O register, which can change without a write: trace the pins or signals of its block',
    );
  }
  const value$ = valuesOf<number>(target, variable, 'Tracing a variable');
  const own = { id: variableId(target.path, name), owner: target.chip, name };
  if (type.kind === 'float') return { ...own, kind: 'number', value$ };
  if (type.enumerators)
    return { ...own, kind: 'text', value$: value$.pipe(map((value) => textOf(type, value))) };
  if (type.signed) return { ...own, kind: 'number', value$ };
  const width = widthOf(type);
  if (width === 1) return { ...own, kind: 'logic', value$: value$.pipe(map((bit) => (bit ? 1 : 0))) };
  return { ...own, kind: 'vector', width, value$: value$.pipe(map((value) => digitsOf(type, value))) };
}

/**
 * The trace of `mcu:count`, or of `count` in the first firmware that has the name. It is undefined if the text
 * names no chip, symbol or register, and fails if it names what cannot be traced.
 */
export function variableChannel(targets: readonly Target[], text: string): VariableChannel | undefined {
  const named = targets.find(({ path }) => text.startsWith(variableId(path, '')));
  if (named) return channelOf(named, text.slice(variableId(named.path, '').length));
  const [symbol] = text.split(/[.[+]|:(?:byte|word|[0-7])$/, 1);
  // A name that several modules have is refused there, with their names.
  const isMeant = (own: string) => own === symbol || own.endsWith(`::${symbol}`);
  const owner = targets.find(({ firmware: { symbols, variables }, registers }) =>
    [
      ...symbols.keys(),
      ...(variables?.keys() ?? []),
      ...registers.map(({ declaration }) => declaration.name),
    ].some(isMeant),
  );
  return owner && channelOf(owner, text);
}
