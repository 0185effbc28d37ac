import { PinwaveError, type SourceLine } from 'pinwave';

export interface Position {
  readonly line: SourceLine;
  /** Counted from 1. */
  readonly column: number;
}

const MAX_ERRORS = 1000;
const MAX_CAUSE_LENGTH = 400;

/** A mistake that spoils one statement. */
export class SourceError extends Error {
  constructor(
    readonly at: Position,
    cause: string,
  ) {
    super(cause);
  }
}

export function locate({ line, column }: Position, cause: string): string {
  const brief = cause.length > MAX_CAUSE_LENGTH ? `${cause.slice(0, MAX_CAUSE_LENGTH)}...` : cause;
  // Source text must not act on the terminal that shows the message.
  return `${line.file}:${line.line}:${column}: ${brief}`.replace(/[\p{Cc}\p{Cf}]/gu, (character) => {
    return `\\u{${character.codePointAt(0)?.toString(16)}}`;
  });
}

/** Collects the errors of all passes, so that they can be reported together and in source order. */
export class Problems {
  readonly warnings: string[] = [];
  private readonly errors = new Set<SourceError>();

  constructor(private readonly lines: readonly SourceLine[]) {}

  /** Gives the error that the step met, if any. */
  attempt(step: () => void): SourceError | undefined {
    try {
      step();
      return undefined;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.errors.add(error);
      if (this.errors.size === MAX_ERRORS) throw this.report(`Stopped after ${MAX_ERRORS} errors.`);
      return error;
    }
  }

  warn(at: Position, cause: string): void {
    this.warnings.push(locate(at, cause));
  }

  /** A warning may explain an error, as when a label stands after END. */
  throwIfAny(): void {
    if (this.errors.size > 0) throw this.report(...this.warnings);
  }

  private report(...closing: string[]): PinwaveError {
    const order = new Map(this.lines.map((line, index) => [line, index]));
    const rank = ({ at }: SourceError) => order.get(at.line) ?? 0;
    const sorted = [...this.errors].sort((a, b) => rank(a) - rank(b) || a.at.column - b.at.column);
    return new PinwaveError([...sorted.map(({ at, message }) => locate(at, message)), ...closing].join('\n'));
  }
}
