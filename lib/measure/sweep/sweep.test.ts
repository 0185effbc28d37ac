import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { grid, PinwaveError, Simulation, sweep } from 'pinwave';

const folder = mkdtempSync(join(tmpdir(), 'pinwave-sweep-'));
afterAll(() => rmSync(folder, { recursive: true }));

const file = join(folder, 'case.ts');
writeFileSync(
  file,
  `import { Simulation } from 'pinwave';
  export default async ({ seed, time }: { seed: number; time: number }) => {
    if (time < 0) throw new Error('too early');
    const sim = new Simulation({ seed });
    await sim.run(time);
    return [sim.now(), sim.random()];
  };`,
);

test('a grid holds every combination', () => {
  expect(grid({ a: [1, 2], b: ['x', 'y'] }).map(({ a, b }) => a + b)).toEqual(['1x', '1y', '2x', '2y']);
});

test.concurrent.each([1, 2])('%i workers give the results of a plain loop', async (workers) => {
  const cases = grid({ seed: [1, 2, 3], time: [10, 20] });
  const progress = [];
  const results = await sweep(file, cases, {
    workers,
    onProgress: (done, total) => progress.push(done / total),
  });
  expect(results).toEqual(cases.map(({ seed, time }) => [time, new Simulation({ seed }).random()]));
  expect(progress).toEqual([1, 2, 3, 4, 5, 6].map((done) => done / 6));
});

test.concurrent('a failure names the first case that fails, and its line', async () => {
  const error = await sweep(file, grid({ seed: [1], time: [5, -1, -2] }), { workers: 1 }).catch(
    (error) => error,
  );
  expect(error).toBeInstanceOf(PinwaveError);
  expect(error.message).toMatch(/^Case 1, { seed: 1, time: -1 }: .*case.ts:3: too early$/);
});

test('mistakes are refused before any worker starts', async () => {
  await expect(sweep(() => 1, [1])).rejects.toThrow('path or URL of a file');
  await expect(sweep(file, [1], { workers: 0 })).rejects.toThrow("'workers'");
  expect(await sweep(file, [])).toEqual([]);
});
