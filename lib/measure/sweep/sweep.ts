import { option, type OptionRules } from '../../kernel/option-rules';
import { checkOptions, checkValue } from '../../kernel/options';
import { coreCount, runInPool } from './pool';
import type { SweepJob } from './sweep.worker';

/** The options of `sweep`. */
export interface SweepOptions {
  /** How many worker threads to use; one for each core by default. */
  readonly workers?: number;
  /** Is called after each case, in the order of the cases. */
  readonly onProgress?: (done: number, total: number) => void;
}

const OPTIONS: OptionRules<SweepOptions> = { workers: option.whole({ min: 1 }), onProgress: option.callback };
const FILE = option.rule(
  'the path or URL of a file (a function cannot cross to a worker)',
  (value) => typeof value === 'string' || value instanceof URL,
);
const CASES = option.rule('a list, such as grid(...) makes', Array.isArray);
const AXES = option.rule(
  'an object of lists, such as { seed: [1, 2] }',
  (value) =>
    typeof value === 'object' && value !== null && !(value instanceof Map || value instanceof Promise),
);
const CHOICES = option.rule('a list of values', Array.isArray);

/** Every combination of the values, with the last name changing fastest. */
export function grid<Parameters extends object>(values: {
  readonly [Name in keyof Parameters]: readonly Parameters[Name][];
}): Parameters[] {
  checkValue('grid', 'its argument', values, AXES);
  return Object.entries<readonly unknown[]>(values).reduce(
    (cases, [name, choices]) => {
      checkValue('grid', name, choices, CHOICES);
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
  options: SweepOptions = {},
): Promise<Result[]> {
  checkValue('sweep', 'the first argument', file, FILE);
  checkValue('sweep', 'the cases', cases, CASES);
  const { workers, onProgress } = checkOptions('sweep', options, OPTIONS);
  const jobs = cases.map((parameters, index): SweepJob => ({ file: String(file), index, parameters }));
  const pool = { name: 'sweep', caller: import.meta.url, workers: workers ?? (await coreCount()) };
  const results: Result[] = [];
  for await (const result of runInPool<SweepJob, Result>(jobs, pool)) {
    results.push(result);
    onProgress?.(results.length, jobs.length);
  }
  return results;
}
