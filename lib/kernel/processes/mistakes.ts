// What a newcomer from SystemC or from async code gets wrong, and JavaScript would let pass.
import { describeValue } from '../describe';
import { declareDiagnostic } from '../diagnostic-kinds';
import { PinwaveError } from '../errors';
import type { Scope } from '../scope';
import type { Coroutine } from './yields';

const ASYNC_IN_THREAD = declareDiagnostic({
  code: 'async-in-thread',
  source: 'Kernel',
  cause:
    "A generator `thread` calls `wait`, `waitFor`, or a FIFO's `read` or `write`, which are for async code",
  effect: 'The thread continues without waiting',
});

export const missingYield = (call: string) =>
  new PinwaveError(`${call} does nothing unless a thread runs it with yield*`);

/** A generator that nobody runs does nothing, in silence. So a thread must start each before it goes on. */
export function forYield<Result>(
  { kernel }: Scope,
  call: string,
  steps: Coroutine<Result>,
): Coroutine<Result> {
  const { process } = kernel;
  if (process === undefined || process.unstarted !== undefined)
    throw missingYield(process?.unstarted ?? call);
  process.unstarted = call;
  return start(process, steps);
}

function* start<Result>(
  process: { unstarted: string | undefined },
  steps: Coroutine<Result>,
): Coroutine<Result> {
  process.unstarted = undefined;
  return yield* steps;
}

/** For the calls that give a promise. A thread may well set off another part's async code, so that does not count. */
export function noteAsyncWait(scope: Scope, instead: string): void {
  const { process, threads } = scope.kernel;
  if (process === undefined || !(threads as Set<unknown>).has(process)) return;
  if (scope !== process.owner && scope !== scope.root) return;
  process.owner.report(
    ASYNC_IN_THREAD,
    `${process.path} begins a wait that only async code can await: ${instead}`,
  );
}

/** Nothing can interrupt such a body once it runs, so its text is all that there is to go by. */
export function checkGivesWay(body: () => unknown): void {
  const text = body.toString();
  const endless = /\bfor\s*\(\s*;\s*;\s*\)|\bwhile\s*\(\s*(true|1)\s*\)/.test(text);
  if (!endless || /\b(yield|return|break|throw)\b/.test(text)) return;
  throw new PinwaveError(
    'A thread with an endless loop must yield in it, as in yield 20, or time never passes',
  );
}

/** JavaScript's own words for `yield* 20` do not say what is wrong. */
export function withHint(error: unknown): unknown {
  if (error instanceof TypeError && error.message.includes('is not iterable'))
    error.message += '. After yield* comes a helper; a time or a stream takes yield without the star';
  return error;
}

/** For what a thread has yielded, and cannot wait for. */
export function adviceOn(yielded: unknown): string {
  if (yielded === undefined)
    return 'A bare yield, or one of undefined, waits for a clock, and this thread has none: give it { clock }';
  if (isGenerator(yielded)) return 'A helper needs yield*, with the star';
  if (Array.isArray(yielded)) return 'To wait for several streams, use yield* anyOf([...]) or allOf([...])';
  if (yielded instanceof Promise) {
    return "A thread cannot wait for a promise: yield a time or a stream, or use yield* with a FIFO's get or put";
  }
  return `A thread can yield a time or a stream, such as pin.rise$ or event.event$, not ${describeValue(yielded)}`;
}

export const isGenerator = (value: unknown) => Object.prototype.toString.call(value) === '[object Generator]';
