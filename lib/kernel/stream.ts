import { isObservable, Observable, Subscriber, type Observer, type Operator, type Subscription } from 'rxjs';
import { PinwaveError } from './errors';
import type { Scope } from './scope';

type Handlers<T> = Partial<Observer<T>> | ((value: T) => void) | null;

/** Wraps handlers so that an error ends the run there and then. RxJS would throw it later, from a timeout. */
export function guard<T>(owner: Scope, handlers: Partial<Observer<T>>): Observer<T> {
  const attempt = (action: () => void) => {
    try {
      action();
    } catch (error) {
      owner.fail(error);
    }
  };
  return {
    next: (value) => attempt(() => handlers.next?.(value)),
    error: (error) => attempt(() => (handlers.error ? handlers.error(error) : owner.fail(error))),
    complete: () => attempt(() => handlers.complete?.()),
  };
}

/** The error of an async handler would be an unhandled rejection. Telling here keeps it off the hot path. */
export function guardAsync<A extends unknown[]>(
  owner: Scope,
  handler: (...values: A) => void,
): typeof handler {
  if (Reflect.get(handler, Symbol.toStringTag) !== 'AsyncFunction') return handler;
  return (...values) => void Promise.resolve(handler(...values)).catch((error: unknown) => owner.fail(error));
}

export function checkStream(stream: unknown): void {
  if (isObservable(stream)) return;
  const path = (stream as { path?: string } | undefined)?.path;
  throw new PinwaveError(
    `Expected a stream, such as pin.rise$ or signal.change$, not ${path ?? String(stream)}`,
  );
}

/** An Observable that has a name and belongs to a simulation, as does whatever is piped from it. */
export class Stream<T> extends Observable<T> {
  constructor(
    readonly owner: Scope,
    readonly label: string,
    subscribe?: (subscriber: Subscriber<T>) => () => void,
  ) {
    super(subscribe);
  }

  override lift<R>(operator?: Operator<T, R>): Observable<R> {
    return Object.assign(new Stream<R>(this.owner, this.label), { source: this, operator });
  }

  override subscribe(
    next?: Handlers<T>,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (next instanceof Subscriber) return super.subscribe(next);
    if (typeof next === 'object' && next !== null) return super.subscribe(guard(this.owner, next));
    const handlers = { next: next ?? undefined, error: error ?? undefined, complete: complete ?? undefined };
    return super.subscribe(guard(this.owner, handlers));
  }
}

interface Listener<T> {
  handler: (value: T) => void;
  readonly owner: Scope;
}

interface EmitterHooks<T> {
  /** Gives the value that a new listener hears at once. */
  readonly current?: () => T;
  /** Called when the first listener comes and when the last one goes. */
  readonly watchedChanged?: () => void;
  /** Whether the next emission tells of something that has happened already, and is not for a new listener. */
  readonly overdue?: () => boolean;
}

const deaf = () => undefined;

/** The origin of a stream. `Scope.on` listens to it directly, so a plain process pays nothing for RxJS. */
export class Emitter<T> extends Stream<T> {
  /** Replaced, never changed, so that listeners can come and go during an emission. */
  private listeners: readonly Listener<T>[] = [];

  constructor(
    owner: Scope,
    label: string,
    private readonly hooks: EmitterHooks<T> = {},
  ) {
    super(owner, label, (subscriber) => this.listen(owner, (value) => subscriber.next(value)));
  }

  get watched(): boolean {
    return this.listeners.length > 0;
  }

  listen(owner: Scope, handler: (value: T) => void): () => void {
    const listener = { handler, owner };
    const { current, watchedChanged, overdue } = this.hooks;
    const first = !this.watched;
    if (overdue?.()) listener.handler = () => (listener.handler = handler);
    this.listeners = [...this.listeners, listener];
    if (first) watchedChanged?.();
    if (current) tell(listener, current());
    return () => {
      listener.handler = deaf;
      this.listeners = this.listeners.filter((other) => other !== listener);
      if (!this.watched) watchedChanged?.();
    };
  }

  emit(value: T): void {
    const { listeners } = this;
    // An index, because this is the hottest loop of the kernel and an iterator costs here.
    for (let i = 0; i < listeners.length; i++) tell(listeners[i], value);
  }
}

function tell<T>(listener: Listener<T>, value: T): void {
  try {
    listener.handler(value);
  } catch (error) {
    listener.owner.fail(error);
  }
}
