import type { Value } from './evaluate';
import { type Position, SourceError } from './problems';

export type SectionKind = 'code' | 'data' | 'direct' | 'stack';

export const ADDRESS_SPACE = 0x10000;

export interface Section {
  readonly name: string;
  readonly kind: SectionKind;
  /** The last one is being filled. */
  readonly blocks: Block[];
}

/** A run of addresses within a section: each ORG starts a new one. */
export class Block {
  size = 0;
  alignment = 1;
  /** An absolute section counts from 0 until its first ORG, which suits only a map of the I/O registers. */
  awaitsOrigin = false;
  private spareBits = 0;

  constructor(
    readonly section: Section,
    readonly start: Position,
    /** Undefined until a relocatable block has been placed. */
    public address?: number,
  ) {}

  get here(): Value {
    return { block: this, number: this.size };
  }

  get nextBit(): Value {
    if (this.spareBits === 0) return { ...this.here, bit: 0 };
    return { block: this, number: this.size - 1, bit: 8 - this.spareBits };
  }

  grow(bytes: number, at: Position): void {
    if ((this.address ?? 0) + this.size + bytes > ADDRESS_SPACE) {
      throw new SourceError(at, 'this runs past address FFFF');
    }
    this.size += bytes;
    this.spareBits = 0;
  }

  growBits(bits: number, at: Position): void {
    const missing = bits - this.spareBits;
    const bytes = Math.ceil(Math.max(missing, 0) / 8);
    this.grow(bytes, at);
    this.spareBits = bytes * 8 - missing;
  }

  align(boundary: number, at: Position): void {
    this.alignment = Math.max(this.alignment, boundary);
    this.grow(-((this.address ?? 0) + this.size) & (boundary - 1), at);
  }
}

export class Sections {
  readonly byName = new Map<string, Section>();
  /** Innermost last. The outermost holds whatever is written outside any section. */
  private readonly open: Section[] = [];

  constructor(start: Position) {
    this.enter('', 'code', start);
  }

  get current(): Section {
    return this.open[this.open.length - 1];
  }

  get block(): Block {
    return this.current.blocks[this.current.blocks.length - 1];
  }

  get blocks(): Block[] {
    return [...this.byName.values()].flatMap((section) => section.blocks);
  }

  /** Opens a section, or continues the one of that name. */
  enter(name: string, kind: SectionKind | undefined, at: Position): void {
    const section = this.byName.get(name) ?? { name, kind: kind ?? 'code', blocks: [] };
    if (section.blocks.length === 0) section.blocks.push(new Block(section, at));
    this.byName.set(name, section);
    this.open.push(section);
    if (kind && kind !== section.kind) {
      throw new SourceError(at, `section ${name} was opened as ${section.kind} before, not as ${kind}`);
    }
  }

  leave(name: string | undefined, at: Position): void {
    if (this.open.length === 1) throw new SourceError(at, 'there is no open section to end');
    const open = this.current.name;
    this.open.pop();
    if (name && name !== open) throw new SourceError(at, `the open section is ${open}, not ${name}`);
  }

  moveTo(address: number, at: Position): void {
    this.current.blocks.push(new Block(this.current, at, address));
  }
}
