import { PinwaveError, type SourceFile, type SourceLine } from 'pinwave';
import { locate, type Position } from './problems';

export interface Token extends Position {
  /** The text of an `invalid` token says what is wrong with it. */
  readonly kind: 'name' | 'number' | 'string' | 'symbol' | 'invalid';
  readonly text: string;
}

const MAX_LINES = 250_000;
const MAX_TOKENS = 1_000_000;
const MAX_CHARACTERS = 16 * 2 ** 20;

const LEXEMES = [
  ['space', /\s+/y],
  ['comment', /;|\/\//y],
  ['block', /\/\*/y],
  ['continuation', /\\\s*(?=$|;|\/\/)/y],
  ['number', /[HBQD]'[0-9A-Z]+|\d\w*/iy],
  ['name', /[A-Z_.?][\w.?]*/iy],
  ['string', /["']/y],
  ['symbol', /<<|>>|[<>=!]=|&&|\|\||[-+*/%&|^~!<>=(),:#@$\\]/y],
  ['stray', /./suy],
] as const;

function lexemeAt(text: string, start: number) {
  for (const [kind, pattern] of LEXEMES) {
    pattern.lastIndex = start;
    if (pattern.test(text)) return { kind, end: pattern.lastIndex };
  }
  return undefined;
}

/** Where the string that opens at `start` ends. A doubled quote stands for itself. */
function stringEnd(text: string, start: number): number | undefined {
  for (let at = start + 1; at < text.length; at++) {
    const isQuote = text[at] === text[start];
    if (isQuote && text[at + 1] !== text[start]) return at + 1;
    if (isQuote || text[at] === '\\') at++;
  }
  return undefined;
}

/** Splits a program's files into the tokens of each statement, within limits on their total size. */
export class Lexer {
  private tokenCount = 0;
  private lineCount = 0;
  private characterCount = 0;

  /** Each row is a line, together with the lines that continue it. */
  rowsOf(source: SourceFile): { lines: SourceLine[]; tokens: Token[] }[] {
    const rows = [];
    let row = { lines: [] as SourceLine[], tokens: [] as Token[] };
    let openComment: Position | undefined;

    for (const line of this.linesOf(source)) {
      let continued = false;
      let start = 0;
      row.lines.push(line);
      for (;;) {
        if (openComment) {
          const close = line.text.indexOf('*/', start);
          if (close < 0) break;
          [openComment, start] = [undefined, close + 2];
        }
        const lexeme = lexemeAt(line.text, start);
        if (!lexeme || lexeme.kind === 'comment') break;
        const { kind } = lexeme;
        const at = { line, column: start + 1 };
        const end = kind === 'string' ? stringEnd(line.text, start) : lexeme.end;
        const text = line.text.slice(start, end);
        start += text.length;

        if (kind === 'block') openComment = at;
        else if (kind === 'continuation') continued = true;
        else if (kind === 'stray')
          row.tokens.push(this.token(at, 'invalid', `unexpected character '${text}'`));
        else if (!end) row.tokens.push(this.token(at, 'invalid', 'this string has no closing quote'));
        else if (kind !== 'space') row.tokens.push(this.token(at, kind, text));
      }
      if (continued) continue;
      rows.push(row);
      row = { lines: [], tokens: [] };
    }
    // It has swallowed the rest of the file, so every further error would be noise.
    if (openComment) throw new PinwaveError(locate(openComment, 'this comment has no closing */'));
    return [...rows, row];
  }

  private linesOf({ name, text }: SourceFile): SourceLine[] {
    const tooLarge = (limit: string) => new PinwaveError(`${name}: the source has more than ${limit}`);
    this.characterCount += text.length;
    if (this.characterCount > MAX_CHARACTERS) throw tooLarge(`${MAX_CHARACTERS} characters`);
    const texts = text.split(/\r\n?|\n/, MAX_LINES + 2);
    if (texts.at(-1) === '') texts.pop();
    this.lineCount += texts.length;
    if (this.lineCount > MAX_LINES) throw tooLarge(`${MAX_LINES} lines`);
    return texts.map((line, index) => ({ file: name, line: index + 1, text: line.trimEnd() }));
  }

  private token(at: Position, kind: Token['kind'], text: string): Token {
    if (++this.tokenCount > MAX_TOKENS) {
      throw new PinwaveError(locate(at, `the source has more than ${MAX_TOKENS} words and signs`));
    }
    return { kind, text, line: at.line, column: at.column };
  }
}
