import { describeValue } from '../kernel/describe';
import { messageOf, PinwaveError } from '../kernel/errors';
import type { Scope } from '../kernel/scope';
import { hooksOf } from './hooks';

/** What a part says of itself at the end of `pinwave run`, which asks each module that has a method `summary()`. */
export interface PartSummary {
  /** The words that follow the part's path, such as `shows "12:00"`. */
  readonly title: string;
  /** Further lines, which are printed below the title. */
  readonly lines?: readonly string[];
  /** What a display reads now. `--json` lists it under `displays`. */
  readonly display?: string;
}

export interface SummarizedPart extends PartSummary {
  readonly part: Scope;
  readonly lines: readonly string[];
}

const isText = (value: unknown) => typeof value === 'string';

function checked(given: unknown): Omit<SummarizedPart, 'part'> | undefined {
  if (given === undefined) return undefined;
  const { title, lines = [], display } = Object(given) as Record<string, unknown>;
  if (!isText(title)) throw new PinwaveError(`it must return { title, lines }, not ${describeValue(given)}`);
  if (!Array.isArray(lines) || ![...lines].every(isText)) {
    throw new PinwaveError(`lines must be a list of strings, not ${describeValue(lines)}`);
  }
  if (display !== undefined && !isText(display)) {
    throw new PinwaveError(`display must be a string, not ${describeValue(display)}`);
  }
  return { title, lines: lines.flatMap((line: string) => line.split(/\r?\n/)), display };
}

/** A hook that is at fault gives way to the one that it hides, and the fault becomes a line. */
function summaryOf(part: Scope): SummarizedPart | undefined {
  const faults: string[] = [];
  for (const hook of hooksOf(part, 'summary')) {
    try {
      const summary = checked(hook());
      if (summary) return { part, ...summary, lines: [...summary.lines, ...faults] };
      break;
    } catch (error) {
      faults.push(`summary() failed: ${messageOf(error)}`);
    }
  }
  return faults.length > 0 ? { part, title: 'has no summary', lines: faults } : undefined;
}

/** Of the parts below a scope that have something to say, with the displays first. It never throws. */
export function summariesOf(scope: Scope): SummarizedPart[] {
  const summaries = scope.descendants().flatMap((part) => summaryOf(part) ?? []);
  return summaries.sort((a, b) => Number(a.display === undefined) - Number(b.display === undefined));
}
