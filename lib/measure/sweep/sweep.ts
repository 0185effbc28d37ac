import { PinwaveError } from '../../kernel/errors';
import { coreCount, runInPool } from './pool';
import type { SweepJob } from './sweep.worker';

export interface SweepOptions {
  /** One for each core by default. */
  readonly workers?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Every combination of the values, with the last name changing fastest. */
export function grid<Parameters extends object>(values: {
  readonly [Name in keyof Parameters]: readonly Parameters[Name][];
}): Parameters[] {
  return Object.entries<readonly unknown[]>(values).reduce(
    (cases, [name, choices]) => {
      if (!Array.isArray(choices)) throw new PinwaveError(`A grid needs a list of values for ${name}`);
      return cases.flatMap((others) => choices.map((choice) => ({ ...others, [name]: choice })));
    },
    [{}],
  ) as Parameters[];
}

/**
 * Calls the default export of a file once for each case, on worker threads, and gives the results in the
 * order of the cases. Both must be plain data, and the function must keep nothing from one case to the next.
 */
export async function sweep<Result = unknown>(
  file: string | URL,
  cases: readonly unknown[],
  { workers, onProgress }: SweepOptions = {},
): Promise<Result[]> {
  if (typeof file !== 'string' && !(file instanceof URL)) {
    throw new PinwaveError(
      'A sweep takes the path or URL of a file, since a function cannot cross to a worker',
    );
  }
  if (!Array.isArray(cases)) throw new PinwaveError('A sweep takes a list of cases, such as grid(...) makes');
  if (workers !== undefined && !(Number.isInteger(workers) && workers > 0)) {
    throw new PinwaveError(`The option 'workers' must be a whole number from 1 up, not ${workers}`);
  }
  const jobs = cases.map((parameters, index): SweepJob => ({ file: String(file), index, parameters }));
  const pool = { name: 'sweep', caller: import.meta.url, workers: workers ?? (await coreCount()) };
  const results: Result[] = [];
  for await (const result of runInPool<SweepJob, Result>(jobs, pool)) {
    results.push(result);
    onProgress?.(results.length, jobs.length);
  }
  return results;
}
