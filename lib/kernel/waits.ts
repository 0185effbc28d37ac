import { Subscription, type Observable } from 'rxjs';
import { PinwaveError, WaitTimeout } from './errors';
import { RANK } from './kernel';
import type { Scope } from './scope';
import { checkStream, Emitter, Stream } from './stream';
import { checkDuration, formatTime, type Duration } from './time';
import { Timer } from './timer';

export interface WaitOptions {
  /** The wait fails after this long. What happens at the limit itself still counts. */
  readonly within: Duration;
  /** Names what is awaited in the failure's text. The stream's own name is the default. */
  readonly what?: string;
}

/** A timer that hands control to async code once everything of a lower rank has settled. */
export function resumer(owner: Scope, rank: number, resume: () => void): Timer {
  const { kernel } = owner;
  const wake = () => {
    kernel.yielding = true;
    resume();
  };
  return new Timer(owner, wake, rank);
}

export interface Outcome<T> {
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** Waits for a stream's next value. A limit that was not needed leaves nothing in the queue. */
export function awaitValue<T>(
  owner: Scope,
  rank: number,
  stream: Observable<T>,
  { within, what }: Partial<WaitOptions>,
  { resolve, reject }: Outcome<T>,
): void {
  checkStream(stream);
  const awaited = what ?? (stream instanceof Stream ? stream.label : 'a stream to emit');
  const subscription = new Subscription();
  let conclude = () => reject(missed(owner, awaited, within ?? 0));
  const timer = resumer(owner, rank, () => {
    subscription.unsubscribe();
    conclude();
  });
  const finish = (conclusion: () => void) => {
    if (subscription.closed) return;
    subscription.unsubscribe();
    conclude = conclusion;
    timer.after(0);
  };

  if (within !== undefined) {
    checkDuration(within, "A wait's limit");
    if (rank !== RANK.thread) timer.after(within);
    else {
      // Another thread may still answer at the limit itself.
      const limit = new Timer(owner, () => finish(conclude), RANK.check).after(within);
      subscription.add(() => limit.cancel());
    }
  }
  const next = (value: T) => finish(() => resolve(value));
  const error = (cause: unknown) => finish(() => reject(cause));
  const complete = () => error(new PinwaveError(`Waited for ${awaited}, but the stream ended`));
  subscription.add(
    stream instanceof Emitter ? stream.listen(owner, next) : stream.subscribe({ next, error, complete }),
  );
}

function missed(owner: Scope, awaited: string, within: Duration): WaitTimeout {
  const places = owner.root.descendants().flatMap((scope) => {
    const place = scope.whereabouts();
    return place === undefined ? [] : [`\n  ${scope.path}: ${place}`];
  });
  const until = formatTime(owner.now());
  return new WaitTimeout(
    `Waited ${formatTime(within)} for ${awaited}, and gave up at ${until}${places.join('')}`,
  );
}
