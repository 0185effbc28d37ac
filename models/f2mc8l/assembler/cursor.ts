import type { Token } from './lexer';
import type { Dialect } from './literals';
import { SourceError } from './problems';

/** Reads the operands of one statement. */
export class Cursor {
  private index = 0;

  constructor(
    readonly operation: Token,
    private readonly tokens: readonly Token[],
    readonly dialect: Dialect,
  ) {}

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.index + ahead];
  }

  /** In upper case, since keywords and registers are known in any case. */
  word(ahead = 0): string {
    return this.peek(ahead)?.text.toUpperCase() ?? '';
  }

  take(what: string, kind?: Token['kind']): Token {
    const token = this.peek();
    if (!token || token.kind === 'invalid' || (kind && token.kind !== kind)) throw this.expected(what);
    this.index++;
    return token;
  }

  accept(word: string): boolean {
    if (this.word() !== word) return false;
    this.index++;
    return true;
  }

  expect(word: string): void {
    if (!this.accept(word)) throw this.expected(`'${word}'`);
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  skipRest(): void {
    this.index = this.tokens.length;
  }

  expectEnd(): void {
    if (this.peek()) throw this.expected('the end of the line');
  }

  expected(what: string): SourceError {
    const token = this.peek();
    if (token?.kind === 'invalid') return new SourceError(token, token.text);
    if (token) return new SourceError(token, `expected ${what}, found '${token.text}'`);
    const { line, column, text } = this.tokens.at(-1) ?? this.operation;
    return new SourceError({ line, column: column + text.length }, `expected ${what} after '${text}'`);
  }
}
