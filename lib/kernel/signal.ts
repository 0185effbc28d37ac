import type { Observable } from 'rxjs';
import { describeValue } from './describe';
import { declareDiagnostic } from './diagnostic-kinds';
import { PinwaveError } from './errors';
import { Channel, type Kernel } from './kernel';
import type { Scope } from './scope';
import { Emitter, type EmitterHooks } from './stream';

const TWO_WRITERS = declareDiagnostic({
  code: 'two-writers',
  source: 'Kernel',
  cause: 'Two threads or methods write different values to a signal in one delta cycle',
  effect: 'The signal takes the value of whichever runs later',
});

/** A value whose writes show in the next delta cycle. The last write of a delta cycle wins. */
export class Signal<T> extends Channel {
  /** @internal */
  protected current: T;
  /** @internal */
  protected next: T;
  /** @internal */
  protected readonly kernel: Kernel;
  /** The delta cycles in which it last changed, and in which a process last wrote it. */
  private changedIn = -1;
  private writtenIn = -1;
  private writer: { readonly path: string } | undefined = undefined;
  private values: Emitter<T> | undefined = undefined;
  private changes: Emitter<T> | undefined = undefined;
  private rises: Emitter<void> | undefined = undefined;
  private falls: Emitter<void> | undefined = undefined;

  /** @internal */
  constructor(
    /** The scope that made it. */
    readonly owner: Scope,
    /** Its name within that scope. */
    readonly name: string,
    initial: T,
  ) {
    super();
    this.kernel = owner.kernel;
    this.current = this.next = initial;
  }

  /** Its name, after those of the scopes above it. */
  get path(): string {
    return this.owner.pathOf(this.name);
  }

  /** The present value. A write does not show until the next delta cycle. */
  get value(): T {
    return this.current;
  }

  /** In bits, if it was given one. */
  get width(): number | undefined {
    return undefined;
  }

  /** @internal */
  get justChanged(): boolean {
    return this.changedIn === this.kernel.delta;
  }

  /** The present value, then each new one. */
  get value$(): Observable<T> {
    return (this.values ??= this.emitter<T>('value', { current: () => this.value }));
  }

  /** Each new value, without the present one. */
  get change$(): Observable<T> {
    return (this.changes ??= this.emitter('change'));
  }

  /** Each change to `true` or 1. */
  get rise$(): Observable<void> {
    return (this.rises ??= this.emitter('rise'));
  }

  /** Each change to `false` or 0. */
  get fall$(): Observable<void> {
    return (this.falls ??= this.emitter('fall'));
  }

  /** Sets the value for the next delta cycle. To write the value that it has is no change. */
  write(value: T): void {
    const { process } = this.kernel;
    if (process !== undefined) this.noteWriter(process, value);
    this.next = value;
    if (value !== this.current) this.kernel.requestUpdate(this);
  }

  /** @internal */
  update(): boolean {
    const { next, current } = this;
    // NaN is no change from NaN. Object.is would say so too, but it is a call.
    if (next === current || (next !== next && current !== current)) return false;
    return this.change();
  }

  /** @internal */
  announce(): void {
    const value = this.current;
    this.values?.emit(value);
    if (!this.kernel.started) return;
    this.changes?.emit(value);
    if (this.rises === undefined && this.falls === undefined) return;
    if (value === true || value === 1) this.rises?.emit();
    else if (value === false || value === 0) this.falls?.emit();
  }

  /** @internal */
  protected get watched(): boolean {
    return Boolean(
      this.values?.watched || this.changes?.watched || this.rises?.watched || this.falls?.watched,
    );
  }

  /** @internal */
  protected change(): true {
    this.current = this.next;
    if (this.kernel.started) this.changedIn = this.kernel.delta;
    return true;
  }

  /** @internal */
  protected emitter<V>(what: 'value' | 'change' | 'rise' | 'fall', hooks?: EmitterHooks<V>): Emitter<V> {
    return new Emitter(this.owner, `a ${what} of ${this.path}`, hooks);
  }

  private noteWriter(process: { readonly path: string }, value: T): void {
    const { writer, writtenIn, kernel } = this;
    this.writer = process;
    this.writtenIn = kernel.delta;
    if (writtenIn !== kernel.delta || writer === process || Object.is(value, this.next)) return;
    const message = `${writer?.path} and ${process.path} write different values to ${this.path} in one delta cycle`;
    this.owner.report(TWO_WRITERS, message);
  }
}

/** A signal as its readers see it. */
export type ReadonlySignal<T> = Pick<
  Signal<T>,
  'owner' | 'name' | 'path' | 'value' | 'value$' | 'change$' | 'rise$' | 'fall$'
>;

/** Whether the signal has changed in this very delta cycle, like SystemC's `event()`. */
export function justChanged(signal: ReadonlySignal<unknown>): boolean {
  if (signal instanceof Signal) return signal.justChanged;
  throw new PinwaveError(`justChanged takes a signal, not ${describeValue(signal)}`);
}
