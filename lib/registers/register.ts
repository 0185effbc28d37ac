import { distinctUntilChanged, type Observable, type Subscription } from 'rxjs';
import { option, type OptionRules } from '../kernel/option-rules';
import { checkOptions } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import { Emitter } from '../kernel/stream';
import { NEVER, type Time } from '../kernel/time';
import type { RegisterDeclaration } from './declaration';
import { Field } from './field';
import { layoutOf, type Layout } from './layout';

/** What a register does besides storing a byte. A plain register needs none of these. */
export interface RegisterHooks {
  /**
   * Gives what an ordinary read sees in place of the stored byte, such as a port's pins. It has no effects,
   * since debuggers call it too. A read-modify-write reads the stored byte, and `afterRead` does not follow it.
   */
  readonly sample?: () => number;
  /**
   * Follows a read by the CPU, which wanted the bits in `mask`. It returns true if the read changed anything,
   * or if the value can change without an event: a loop that polls such a register cannot be skipped. Without
   * this hook, that is taken to hold of whatever has a `sample`.
   */
  readonly afterRead?: (mask: number) => boolean;
  /**
   * Follows a write by the CPU, before `write$`. It returns false if the write did nothing, and the same byte would do
   * nothing until the next event: the CPU may then skip such writes, which it never does while `write$` has a listener.
   */
  readonly afterWrite?: (byte: number) => boolean;
  /** Brings fields that are worked out lazily up to now, before any access and any look at a `value`. */
  readonly refresh?: () => void;
  /**
   * Gives a stream that emits whenever `refresh` has something to change, such as a clock's `rise$`. It is listened
   * to only while a `value$` is, which then tells of each change on time.
   */
  readonly refreshOn?: () => Observable<unknown>;
  /** Follows each change of the stored byte, before `value$`. It is for a block's own busiest path, where it is faster. */
  readonly afterChange?: (value: number) => void;
}

const HOOKS: OptionRules<RegisterHooks> = {
  sample: option.callback,
  afterRead: option.callback,
  afterWrite: option.callback,
  refresh: option.callback,
  refreshOn: option.callback,
  afterChange: option.callback,
};

/** A declared register at work: the bus on one side, its peripheral on the other. */
export class Register<Name extends string = string> {
  /** The hardware's side of each declared field, by name. */
  readonly fields: Readonly<Record<Name, Field>>;
  /** @internal */
  previous = 0;
  /** @internal */
  written = 0;
  /** @internal The bits that the write under way is meant for. */
  targetMask = 0xff;
  /** @internal */
  readonly layout: Layout;
  /** @internal */
  stored = 0;
  /** @internal Whether the read of a read-modify-write has no effects, and does not depend on its time. */
  readonly modifiesQuietly: boolean;
  private raised = 0;
  private raisedAt = NEVER;
  private values: Emitter<number> | undefined = undefined;
  private lazyValues: Observable<number> | undefined = undefined;
  private refreshing: Subscription | undefined = undefined;
  /** It has lazy fields, and is not being refreshed, written or reset right now. */
  private mayBeStale: boolean;
  private readonly builtAt: Time;
  private readonly afterChange: RegisterHooks['afterChange'];
  private readonly afterWrite: RegisterHooks['afterWrite'];
  private writes: Emitter<number> | undefined = undefined;

  /** @internal */
  constructor(
    /** The peripheral that declared it. */
    readonly owner: Scope,
    /** Its name, address and fields. */
    readonly declaration: RegisterDeclaration<Name>,
    private readonly hooks: RegisterHooks = {},
  ) {
    checkOptions(this.path, hooks, HOOKS);
    this.mayBeStale = hooks.refresh !== undefined;
    this.builtAt = owner.now();
    this.afterChange = hooks.afterChange;
    this.afterWrite = hooks.afterWrite;
    this.layout = layoutOf(declaration);
    this.stored = this.layout.resetValue;
    const { sample, afterRead, refresh } = hooks;
    this.modifiesQuietly = !this.layout.writeOnly && !refresh && (!afterRead || sample !== undefined);
    const fields = {} as Record<Name, Field>;
    for (const name in declaration.fields) fields[name] = new Field(this, declaration.fields[name]);
    this.fields = fields;
  }

  private get path(): string {
    return this.owner.pathOf(this.declaration.name);
  }

  /** The stored byte, write-only fields included. */
  get value(): number {
    if (this.mayBeStale) this.refreshOnceBuilt();
    return this.stored;
  }

  /** The present value, then each new one, at once and whoever changed it. */
  get value$(): Observable<number> {
    this.values ??= new Emitter(this.owner, `a value of ${this.path}`, {
      current: () => this.value,
      watchedChanged: () => this.followLazyFields(),
    });
    // A new listener would hear a refreshed value twice: as a change, and as the present one.
    return this.hooks.refresh ? (this.lazyValues ??= this.values.pipe(distinctUntilChanged())) : this.values;
  }

  /** Each byte that the bus writes, after the fields have taken it. */
  get write$(): Observable<number> {
    return (this.writes ??= new Emitter(this.owner, `a write to ${this.path}`));
  }

  /** Whether a read gives the stored bits and does nothing else, so that `value$` tells of every change to it. */
  get readsAsStored(): boolean {
    const { sample, afterRead, refresh } = this.hooks;
    return sample === undefined && afterRead === undefined && refresh === undefined;
  }

  /** The hardware's write, which access modes do not restrict. */
  set(value: number): void {
    if (value === this.stored) return;
    this.stored = value;
    this.afterChange?.(value);
    this.values?.emit(value);
  }

  /** What a read would give, without its effects. */
  peek(): number {
    const { sample } = this.hooks;
    this.refresh();
    return ((sample !== undefined ? sample() : this.stored) & this.layout.readable) | this.layout.readAsOnes;
  }

  /** @internal What a read-modify-write of the bits in `mask` reads. */
  peekToModify(mask: number): number {
    this.targetMask = mask;
    this.refresh();
    const { readable, readAsOnes, flags } = this.layout;
    return (this.stored & readable) | readAsOnes | flags;
  }

  /** @internal Carries out a read's effects, and tells whether repeating it might go differently. */
  finishRead(mask: number): boolean {
    const { sample, afterRead, refresh } = this.hooks;
    return (
      (afterRead !== undefined ? afterRead(mask) !== false : sample !== undefined) || refresh !== undefined
    );
  }

  /** @internal Tells whether it may have changed anything, or might if it were repeated. */
  write(byte: number): boolean {
    if (this.mayBeStale) return this.writeWhileFresh(byte);
    const { flags, writable } = this.layout;
    const cleared = flags === 0 ? 0 : this.clearable(flags & ~byte);
    const { stored } = this;
    const value = (stored & ~(writable | cleared)) | (byte & writable);
    const isRepeat = value === stored && this.repeats(byte);
    this.written = byte;
    this.previous = stored;
    this.set(value);
    const acted = this.afterWrite !== undefined && this.afterWrite(byte) !== false;
    this.writes?.emit(byte);
    this.targetMask = 0xff;
    return !isRepeat || acted;
  }

  /** @internal */
  raise(mask: number): void {
    const now = this.owner.now();
    this.raised = (this.raisedAt === now ? this.raised : 0) | mask;
    this.raisedAt = now;
    this.set(this.stored | mask);
  }

  /** @internal `fill` is given at power-on. */
  reset(fill?: number): void {
    if (this.mayBeStale && this.owner.now() !== this.builtAt) return this.whileFresh(() => this.reset(fill));
    this.targetMask = 0xff;
    this.set(this.layout.resetValue | ((fill ?? this.stored) & this.layout.undefinedBits));
  }

  /** Whether nobody could tell a write that stores nothing new from the last. A flag may survive one, but not the next. */
  private repeats(byte: number): boolean {
    const { stored } = this;
    const sparesFlag = (stored & this.layout.flags & ~byte) !== 0;
    return byte === this.written && stored === this.previous && !sparesFlag && !this.writes?.watched;
  }

  /** A flag that the hardware has raised in this very instant survives a write. */
  private clearable(flags: number): number {
    return this.raisedAt === this.owner.now() ? flags & ~this.raised : flags;
  }

  private refresh(): void {
    if (this.mayBeStale) this.whileFresh();
  }

  /** In the instant of building, what the hook needs may not be there yet. */
  private refreshOnceBuilt(): void {
    if (this.owner.now() !== this.builtAt) this.whileFresh();
  }

  /** Apart from `write`, which would otherwise make room for this closure at each call. */
  private writeWhileFresh(byte: number): true {
    this.whileFresh(() => this.write(byte));
    return true;
  }

  /** Refreshes once. The hook itself, and whoever handles what `action` stores, then see the stored byte. */
  private whileFresh(action?: () => void): void {
    this.mayBeStale = false;
    try {
      this.hooks.refresh?.();
      action?.();
    } finally {
      this.mayBeStale = true;
    }
  }

  private followLazyFields(): void {
    const { refreshOn } = this.hooks;
    this.refreshing?.unsubscribe();
    if (refreshOn && this.values?.watched) this.refreshing = this.owner.on(refreshOn(), () => this.refresh());
  }
}
