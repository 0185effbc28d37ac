import { PinwaveError, type SourceFile, type SourceLine } from 'pinwave';
import { END, INCLUDE } from './directives';
import { Lexer, type Token } from './lexer';
import type { Dialect } from './literals';
import { locate, Problems, SourceError } from './problems';
import { type Statement, statementsOf } from './statements';

const MAX_INCLUDE_DEPTH = 32;
const MAX_INCLUDES = 1000;

/** The statements of a source file, with those of its included files in their places. */
export class Program {
  readonly statements: Statement[] = [];
  readonly lines: SourceLine[] = [];
  readonly files = new Set<string>();
  readonly problems = new Problems(this.lines);
  private readonly lexer = new Lexer();
  private includeCount = 0;

  constructor(source: SourceFile) {
    this.read([source]);
    // Without a missing file's definitions, every further error would be noise.
    this.problems.throwIfAny();
  }

  get dialect(): Dialect {
    const directives = this.statements.filter(({ directive }) => directive && directive !== INCLUDE);
    const dotted = new Set(directives.map(({ operation }) => operation?.text.startsWith('.')));
    if (dotted.size !== 1) return 'unknown';
    return dotted.has(true) ? 'softune' : 'asm96';
  }

  /** Reads the first file of a chain, in which each was included by the next. */
  private read(chain: readonly SourceFile[]): void {
    this.files.add(chain[0].name);
    const rows = this.lexer.rowsOf(chain[0]);
    const statements = statementsOf(rows.map(({ tokens }) => tokens));
    for (const [index, statement] of statements.entries()) {
      const { label, operation, directive, operands } = statement;
      for (const line of rows[index].lines) this.lines.push(line);
      if (label || operation) this.statements.push(statement);
      if (operation && directive === INCLUDE)
        this.problems.attempt(() => this.include(operation, operands, chain));
      if (directive !== END) continue;
      const ignored = rows.slice(index + 1).find(({ tokens }) => tokens.length > 0);
      if (ignored) this.problems.warn(ignored.tokens[0], 'everything after END is ignored');
      return;
    }
  }

  private include(operation: Token, operands: readonly Token[], chain: readonly SourceFile[]): void {
    const [first, last] = [operands.at(0), operands.at(-1)];
    if (!first || !last) throw new SourceError(operation, `expected a file name after '${operation.text}'`);
    if (first.kind === 'invalid') throw new SourceError(first, first.text);
    if (++this.includeCount > MAX_INCLUDES) {
      throw new PinwaveError(locate(first, `the source has more than ${MAX_INCLUDES} includes`));
    }
    if (chain.length > MAX_INCLUDE_DEPTH) {
      throw new PinwaveError(locate(first, `includes nest more than ${MAX_INCLUDE_DEPTH} deep`));
    }
    // Taken as written: a backslash in a path is no escape.
    const written = first.line.text.slice(first.column - 1, last.column - 1 + last.text.length);
    const included = open(chain[0], written.replace(/^["'(<]|["')>]$/g, ''), first);
    if (chain.some(({ name }) => name === included.name)) {
      throw new SourceError(first, `${included.name} includes itself`);
    }
    this.read([included, ...chain]);
  }
}

function open(from: SourceFile, path: string, at: Token): SourceFile {
  if (!from.include) throw new SourceError(at, 'only source that is loaded from a file can include another');
  try {
    return from.include(path);
  } catch (error) {
    throw error instanceof PinwaveError ? new SourceError(at, `cannot include ${error.message}`) : error;
  }
}
