import type { Assembly } from './assembly';
import type { Cursor } from './cursor';
import type { Token } from './lexer';

export interface Directive {
  /**
   * What the name in front of it stands for, if not the address that was current before it:
   * the address after it, the next free bit, a constant or a section.
   */
  readonly label?: 'after' | 'bit' | 'constant' | 'section';
  readonly run: (cursor: Cursor, assembly: Assembly, label?: Token) => void;
}

/** Each row is a directive's spellings, separated by spaces, and the directive. */
export type DirectiveTable = readonly (readonly [string, Directive])[];
