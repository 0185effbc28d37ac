import type { Observable } from 'rxjs';
import { Channel } from './kernel';
import type { Scope } from './scope';
import { Emitter } from './stream';

/** Something that happens and leaves no value behind. Each notification is heard in the next delta cycle. */
export class SimEvent<T = void> extends Channel {
  private notified: T[] = [];
  private due: T[] = [];
  private readonly emitter: Emitter<T>;

  /** @internal */
  constructor(
    private readonly owner: Scope,
    private readonly name: string,
    watchedChanged?: () => void,
  ) {
    super();
    this.emitter = new Emitter(owner, this.path, { watchedChanged });
  }

  get path(): string {
    return this.owner.pathOf(this.name);
  }

  get event$(): Observable<T> {
    return this.emitter;
  }

  /** Whether anyone listens, for a model that can save the work of describing the event. */
  get watched(): boolean {
    return this.emitter.watched;
  }

  notify(value: T): void {
    this.notified.push(value);
    this.owner.kernel.requestUpdate(this);
  }

  /** @internal */
  update(): boolean {
    this.due = this.notified;
    this.notified = [];
    return true;
  }

  /** @internal */
  announce(): void {
    for (const value of this.due) this.emitter.emit(value);
  }
}
