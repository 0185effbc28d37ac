import { distinctUntilChanged, map, type Observable } from 'rxjs';
import { NEVER } from '../kernel/time';
import { maskOf, type FieldDeclaration } from './declaration';
import type { Register } from './register';

/** The hardware's side of some bits of a register. */
export class Field {
  /** @internal */
  readonly mask: number;
  private readonly shift: number;
  private risenAt = NEVER;

  /** @internal */
  constructor(
    private readonly register: Register,
    declaration: FieldDeclaration,
  ) {
    this.mask = maskOf(declaration);
    this.shift = declaration.bit;
  }

  /** The stored bits, shifted down to bit 0. */
  get value(): number {
    return (this.register.value & this.mask) >> this.shift;
  }

  /** Whether any of its bits is 1. */
  get isSet(): boolean {
    return (this.register.value & this.mask) !== 0;
  }

  /** The present value, then each new one. */
  get value$(): Observable<number> {
    return this.register.value$.pipe(
      map(() => this.value),
      distinctUntilChanged(),
    );
  }

  /** Its value before the last write from the bus. */
  get previous(): number {
    return (this.register.previous & this.mask) >> this.shift;
  }

  /** Whether the last write from the bus changed it. Ask while handling that write. */
  get changed(): boolean {
    const { stored, previous } = this.register;
    return ((stored ^ previous) & this.mask) !== 0;
  }

  /** What the last write from the bus held in its place, which is how a strobe is seen. */
  get written(): number {
    return (this.register.written & this.mask) >> this.shift;
  }

  /** While handling a write: false if it only carries this field along, as when another bit is set. */
  get aimedAt(): boolean {
    return (this.register.targetMask & this.mask) !== 0;
  }

  /** The hardware's write, which takes effect at once. Bits that do not fit are dropped. */
  set(value: number): void {
    this.register.set((this.register.value & ~this.mask) | ((value << this.shift) & this.mask));
  }

  /** Sets a flag. It wins over a clear that software writes in the same instant. */
  raise(): void {
    if (!this.isSet) this.risenAt = this.register.owner.now();
    this.register.raise(this.mask);
  }

  /** Takes back a flag that rose in this instant, for a write that cancels its cause. */
  retract(): void {
    if (this.risenAt === this.register.owner.now()) this.set(0);
  }
}
