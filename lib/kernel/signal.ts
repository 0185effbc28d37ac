import type { Observable } from 'rxjs';
import { Channel, type Kernel } from './kernel';
import type { Scope } from './scope';
import { Emitter } from './stream';

/** A value whose writes show in the next delta cycle. The last write of a delta cycle wins. */
export class Signal<T> extends Channel {
  private current: T;
  private next: T;
  private readonly kernel: Kernel;
  private values: Emitter<T> | undefined = undefined;
  private changes: Emitter<T> | undefined = undefined;
  private rises: Emitter<void> | undefined = undefined;
  private falls: Emitter<void> | undefined = undefined;

  /** @internal */
  constructor(
    readonly owner: Scope,
    readonly name: string,
    initial: T,
  ) {
    super();
    this.kernel = owner.kernel;
    this.current = this.next = initial;
  }

  get path(): string {
    return this.owner.pathOf(this.name);
  }

  get value(): T {
    return this.current;
  }

  /** The present value, then each new one. */
  get value$(): Observable<T> {
    return (this.values ??= new Emitter(this.owner, `a value of ${this.path}`, {
      current: () => this.current,
    }));
  }

  get change$(): Observable<T> {
    return (this.changes ??= new Emitter(this.owner, `a change of ${this.path}`));
  }

  /** Each change to `true` or 1. */
  get rise$(): Observable<void> {
    return (this.rises ??= new Emitter(this.owner, `a rise of ${this.path}`));
  }

  /** Each change to `false` or 0. */
  get fall$(): Observable<void> {
    return (this.falls ??= new Emitter(this.owner, `a fall of ${this.path}`));
  }

  write(value: T): void {
    this.next = value;
    if (value !== this.current) this.kernel.requestUpdate(this);
  }

  /** @internal */
  update(): boolean {
    const { next, current } = this;
    // NaN is no change from NaN. Object.is would say so too, but it is a call.
    if (next === current || (next !== next && current !== current)) return false;
    this.current = next;
    return true;
  }

  /** @internal */
  announce(): void {
    const value = this.current;
    this.values?.emit(value);
    if (!this.kernel.started) return;
    this.changes?.emit(value);
    if (value === true || value === 1) this.rises?.emit();
    else if (value === false || value === 0) this.falls?.emit();
  }
}

/** A signal as its readers see it. */
export type ReadonlySignal<T> = Pick<
  Signal<T>,
  'owner' | 'name' | 'path' | 'value' | 'value$' | 'change$' | 'rise$' | 'fall$'
>;
