import type { Observable } from 'rxjs';
import type { Scope } from '../kernel/scope';
import { Emitter } from '../kernel/stream';
import type { Time } from '../kernel/time';
import { maskOf, type Access, type FieldDeclaration, type RegisterDeclaration } from './declaration';
import { Field } from './field';

export interface RegisterHooks {
  /**
   * Gives what an ordinary read sees in place of the stored byte, such as a port's pins. It has no effects,
   * since debuggers call it too. A read-modify-write reads the stored byte, and `afterRead` does not follow it.
   */
  readonly sample?: (stored: number) => number;
  /**
   * Follows a read by the CPU, which wanted the bits in `mask`. It returns true if the read changed anything,
   * or if the value can change without an event: a loop that polls such a register cannot be skipped.
   */
  readonly afterRead?: (mask: number) => boolean;
  /** Brings fields that are worked out lazily up to now, before any access. */
  readonly refresh?: () => void;
}

/** A declared register at work: the bus on one side, its peripheral on the other. */
export class Register<Name extends string = string> {
  readonly fields: Readonly<Record<Name, Field>>;
  /** @internal */
  previous = 0;
  /** @internal */
  written = 0;
  /** @internal */
  readonly writeOnly: boolean;
  private stored = 0;
  private modifying = false;
  private raised = 0;
  private raisedAt: Time = -1;
  private readonly writable: number;
  private readonly flags: number;
  private readonly readable: number;
  private readonly readAsOnes: number;
  private readonly undefinedBits: number;
  private readonly resetValue: number;
  private readonly values: Emitter<number>;
  private readonly writes: Emitter<number>;

  /** @internal */
  constructor(
    readonly owner: Scope,
    readonly declaration: RegisterDeclaration<Name>,
    private readonly hooks: RegisterHooks = {},
  ) {
    const entries = Object.entries<FieldDeclaration>(declaration.fields);
    const bits = (of: (field: FieldDeclaration) => number) =>
      entries.reduce((all, [, field]) => all | (of(field) & maskOf(field)), 0);
    const having = (...modes: Access[]) =>
      bits(({ access = 'read-write' }) => (modes.includes(access) ? 0xff : 0));

    this.writable = having('read-write', 'write-only');
    this.flags = having('flag');
    this.readable = having('read-write', 'read-only', 'flag');
    this.writeOnly = having('write-only') === bits(() => 0xff);
    this.undefinedBits = bits(({ reset }) => (reset === 'undefined' ? 0xff : 0));
    this.resetValue = this.stored = bits(({ reset, bit }) => (typeof reset === 'number' ? reset << bit : 0));
    const unused = declaration.unusedBits === 0 ? 0 : 0xff & ~bits(() => 0xff);
    this.readAsOnes = unused | having('write-only') | (having('strobe') & this.resetValue);

    const path = owner.pathOf(declaration.name);
    this.values = new Emitter(owner, `a value of ${path}`, { current: () => this.stored });
    this.writes = new Emitter(owner, `a write to ${path}`);
    const fields = entries.map(([name, field]) => [name, new Field(this, field)]);
    this.fields = Object.fromEntries(fields) as Record<Name, Field>;
  }

  /** The stored byte, write-only fields included. */
  get value(): number {
    return this.stored;
  }

  /** The present value, then each new one, at once and whoever changed it. */
  get value$(): Observable<number> {
    return this.values;
  }

  /** Each byte that the bus writes, after the fields have taken it. */
  get write$(): Observable<number> {
    return this.writes;
  }

  /** While handling a write: whether it ends a read-modify-write. */
  get modified(): boolean {
    return this.modifying;
  }

  /** The hardware's write, which access modes do not restrict. */
  set(value: number): void {
    if (value === this.stored) return;
    this.stored = value;
    this.values.emit(value);
  }

  /** What a read would give, without its effects. */
  peek(): number {
    const { refresh, sample } = this.hooks;
    refresh?.();
    return ((sample ? sample(this.stored) : this.stored) & this.readable) | this.readAsOnes;
  }

  /** @internal What a read-modify-write reads. */
  peekToModify(): number {
    this.modifying = true;
    this.hooks.refresh?.();
    return (this.stored & this.readable) | this.readAsOnes | this.flags;
  }

  /** @internal Whether the read of a read-modify-write has no effects, and does not depend on its time. */
  get modifiesQuietly(): boolean {
    const { sample, afterRead, refresh } = this.hooks;
    return !this.writeOnly && refresh === undefined && (afterRead === undefined || sample !== undefined);
  }

  /** @internal Carries out a read's effects, and tells whether repeating it might go differently. */
  finishRead(mask: number): boolean {
    return this.hooks.afterRead?.(mask) === true || this.hooks.refresh !== undefined;
  }

  /** @internal */
  write(byte: number): void {
    this.hooks.refresh?.();
    let cleared = this.flags & ~byte;
    if (cleared !== 0 && this.raisedAt === this.owner.now()) cleared &= ~this.raised;
    this.previous = this.stored;
    this.written = byte;
    this.set((this.stored & ~(this.writable | cleared)) | (byte & this.writable));
    this.writes.emit(byte);
    this.modifying = false;
  }

  /** @internal */
  raise(mask: number): void {
    const now = this.owner.now();
    this.raised = (this.raisedAt === now ? this.raised : 0) | mask;
    this.raisedAt = now;
    this.set(this.stored | mask);
  }

  /** @internal `fill` is given at power-on. */
  reset(fill: number = this.stored): void {
    this.set(this.resetValue | (fill & this.undefinedBits));
  }
}
