import type { Value } from './evaluate';
import type { Token } from './lexer';
import { type Position, SourceError } from './problems';
import { Sections } from './sections';
import { Site } from './site';
import { type BuiltIns, Symbols } from './symbols';

/** Bytes whose place is fixed in the first pass, and whose values are worked out in the second. */
export interface Emission {
  readonly at: Token;
  readonly start: Value;
  readonly size: number;
  /** Bits share their bytes with their neighbours. */
  readonly kind: 'instruction' | 'data' | 'bits';
  readonly bytes: (address: number) => number[];
}

export const bigEndian = (value: number, length: number): number[] =>
  Array.from({ length }, (_, n) => (value >> (8 * (length - 1 - n))) & 0xff);

/** What the first pass builds up. */
export class Assembly {
  readonly sections: Sections;
  readonly symbols: Symbols;
  readonly emissions: Emission[] = [];
  /** The operand of END. */
  entry?: { readonly at: Token; readonly address: () => number };

  constructor(start: Position, declared: ReadonlySet<string>, builtIns: BuiltIns) {
    this.sections = new Sections(start);
    this.symbols = new Symbols(declared, builtIns, this.sections.byName);
  }

  site(): Site {
    return new Site(this.sections.block.here, this.symbols);
  }

  emit(at: Token, size: number, kind: Emission['kind'], bytes: Emission['bytes']): void {
    const { block } = this.sections;
    if (block.awaitsOrigin) {
      block.awaitsOrigin = false;
      throw new SourceError(at, 'an absolute section needs an ORG before its first byte');
    }
    if (block.address === undefined && block.section.kind !== 'code') {
      throw new SourceError(at, 'this section goes in RAM, so it can only reserve space (RB, RW, .RES)');
    }
    const start = kind === 'bits' ? block.nextBit : block.here;
    if (kind === 'bits') block.growBits(size, at);
    else block.grow(size, at);
    this.emissions.push({ at, start, size, kind, bytes });
  }
}
