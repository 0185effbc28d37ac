import type { Cursor } from './cursor';
import type { Token } from './lexer';
import { bytesOf, numberOf } from './literals';
import { BINARY, isUnary, signOf } from './operators';
import { SourceError } from './problems';

export type Term = { readonly token: Token } & (
  | { readonly kind: 'number'; readonly number: number }
  | { readonly kind: 'unary' | 'binary'; readonly sign: string }
  | { readonly kind: 'symbol' | 'size' | 'here' }
);

export interface Expression {
  readonly start: Token;
  /** In postfix order, so that a sum of any length is evaluated without recursion. */
  readonly terms: readonly Term[];
}

const MAX_NESTING = 100;

function characterConstant(string: Token): number {
  const bytes = bytesOf(string);
  if (bytes.length < 1 || bytes.length > 4) {
    throw new SourceError(string, 'a string used as a number must have one to four characters');
  }
  return bytes.reduce((number, byte) => number * 256 + byte);
}

export function startsValue(token: Token | undefined): boolean {
  if (!token) return false;
  return token.kind === 'symbol' ? '($~'.includes(token.text) : !BINARY.has(signOf(token.text.toUpperCase()));
}

export function parseExpression(cursor: Cursor): Expression {
  const start = cursor.peek() ?? cursor.operation;
  const terms: Term[] = [];

  function bitAddress(depth: number): void {
    binary(0, depth);
    if (cursor.word() !== ':') return;
    const token = cursor.take(':');
    binary(0, depth);
    terms.push({ kind: 'binary', sign: ':', token });
  }

  function binary(lowestLevel: number, depth: number): void {
    value(depth);
    for (;;) {
      const sign = signOf(cursor.word());
      const level = BINARY.get(sign)?.level ?? -1;
      if (level < lowestLevel) return;
      const token = cursor.take(sign);
      binary(level + 1, depth);
      terms.push({ kind: 'binary', sign, token });
    }
  }

  function value(depth: number): void {
    const sign = signOf(cursor.word());
    const token = cursor.take('a value');
    if (depth > MAX_NESTING)
      throw new SourceError(token, `the expression nests more than ${MAX_NESTING} deep`);
    // LOW and its like stay free for use as symbols: they are operators only in front of a value.
    const canBeOperator = token.kind === 'symbol' || startsValue(cursor.peek());

    if (canBeOperator && isUnary(sign)) {
      value(depth + 1);
      terms.push({ kind: 'unary', sign, token });
    } else if (canBeOperator && sign === 'SIZEOF') {
      const isBracketed = cursor.accept('(');
      terms.push({ kind: 'size', token: cursor.take('a section name', 'name') });
      if (isBracketed) cursor.expect(')');
    } else if (sign === '(') {
      bitAddress(depth + 1);
      cursor.expect(')');
    } else {
      terms.push(leaf(token));
    }
  }

  function leaf(token: Token): Term {
    if (token.kind === 'name') return { kind: 'symbol', token };
    if (token.kind === 'number') return { kind: 'number', number: numberOf(token, cursor.dialect), token };
    if (token.kind === 'string') return { kind: 'number', number: characterConstant(token), token };
    if (token.text === '$' || token.text === '*') return { kind: 'here', token };
    throw new SourceError(token, `expected a value, found '${token.text}'`);
  }

  bitAddress(0);
  return { start, terms };
}
