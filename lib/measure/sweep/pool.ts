import type * as Os from 'node:os';
import type * as Pool from 'tinypool';
import { messageOf, PinwaveError } from '../../kernel/errors';
import { workerUrl } from '../../loader/worker-url';

/** The computed name keeps the module out of a browser bundle. */
async function load<T>(name: string): Promise<T> {
  try {
    return await import(/* @vite-ignore */ name);
  } catch (error) {
    throw new PinwaveError(`Workers need Node and the module ${name}: ${messageOf(error)}`);
  }
}

export const coreCount = async (): Promise<number> =>
  (await load<typeof Os>('node:os')).availableParallelism();

interface PoolOptions {
  /** The jobs go to the default export of `NAME.worker.ts`, which sits beside the module at the URL `caller`. */
  readonly name: string;
  readonly caller: string;
  readonly workers: number;
}

/** Yields the results in the order of the jobs, and fails with the first job in that order that fails. */
export async function* runInPool<Job, Result>(
  jobs: readonly Job[],
  { name, caller, workers }: PoolOptions,
): AsyncGenerator<Result> {
  if (jobs.length === 0) return;
  const { Tinypool } = await load<typeof Pool>('tinypool');
  const threads = Math.min(workers, jobs.length);
  const pool = new Tinypool({
    filename: workerUrl(name, caller).href,
    minThreads: threads,
    maxThreads: threads,
  });
  try {
    const results = jobs.map((job) => pool.run(job) as Promise<Result>);
    // A failure is met in its turn, below.
    for (const result of results) result.catch(() => undefined);
    for (const result of results) yield await result;
  } catch (error) {
    // An error loses its class on the way from a worker.
    throw new PinwaveError(messageOf(error), { cause: error });
  } finally {
    await pool.destroy();
  }
}
