import { option } from './option-rules';
import { checkValue } from './options';
import { checkParent, type Scope } from './scope';
import { Signal } from './signal';
import type { Emitter, EmitterHooks } from './stream';

class LazySignal<T> extends Signal<T> {
  private following = false;

  constructor(
    owner: Scope,
    name: string,
    private readonly read: () => T,
    private readonly watchedChanged: (watched: boolean) => void,
  ) {
    super(owner, name, read());
  }

  override get value(): T {
    return this.following ? this.current : this.read();
  }

  protected override emitter<V>(
    what: 'value' | 'change' | 'rise' | 'fall',
    hooks?: EmitterHooks<V>,
  ): Emitter<V> {
    return super.emitter(what, { ...hooks, watchedChanged: () => this.listenersChanged() });
  }

  private listenersChanged(): void {
    if (this.watched === this.following) return;
    this.following = this.watched;
    if (this.following) this.current = this.next = this.read();
    this.watchedChanged(this.following);
  }
}

/**
 * Makes a signal that costs nothing while nobody listens: its value then comes from `read`. `watchedChanged` is called
 * when the first listener comes and when the last one goes, and in between the owner must write each change.
 */
export function lazySignal<T>(
  scope: Scope,
  name: string,
  read: () => T,
  watchedChanged: (watched: boolean) => void,
): Signal<T> {
  checkParent(scope, 'A lazy signal');
  checkValue(scope, "a lazy signal's read", read, option.callback);
  checkValue(scope, "a lazy signal's watchedChanged", watchedChanged, option.callback);
  const signal = new LazySignal(scope, scope.claimName(name), read, watchedChanged);
  scope.signals.push(signal as Signal<unknown>);
  return signal;
}
