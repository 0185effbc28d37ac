import { fileError } from '../firmware/firmware';
import type { PinwaveError } from '../kernel/errors';

export const quoted = (token: string): string => `'${token.length > 40 ? `${token.slice(0, 40)}…` : token}'`;

/** A VCD is words between white space; lines matter only to error messages. */
export class Tokens {
  private readonly pattern = /\S+/g;
  private position = 0;

  constructor(
    private readonly name: string,
    private readonly text: string,
  ) {}

  next(): string | undefined {
    const match = this.pattern.exec(this.text);
    if (match) this.position = match.index;
    else this.pattern.lastIndex = this.text.length;
    return match?.[0];
  }

  /** The words up to the `$end` of the section that has just begun. */
  section(keyword: string): string[] {
    const start = this.position;
    const words: string[] = [];
    for (let word = this.next(); word !== undefined; word = this.next()) {
      if (word.toLowerCase() === '$end') return words;
      words.push(word);
    }
    this.position = start;
    throw this.error(`${quoted(keyword)} has no $end: the file is cut short`);
  }

  /** For the line of the last word. */
  error(cause: string): PinwaveError {
    let line = 1;
    for (let index = 0; index < this.position; index++) if (this.text[index] === '\n') line++;
    return fileError(`${this.name}:${line}`, cause);
  }
}
