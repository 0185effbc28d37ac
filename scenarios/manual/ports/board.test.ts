import { ms, Simulation } from 'pinwave';
import { expect, test } from 'vitest';
import ports from './board';

test('all eight elements light', async () => {
  const sim = new Simulation();
  const { display } = await ports(sim);
  await sim.run(ms(50));
  expect(display.text).toBe(' ');
  await sim.run(ms(50));
  expect(display.text).toBe('8.');
  expect(sim.diagnostics).toEqual([]);
});
