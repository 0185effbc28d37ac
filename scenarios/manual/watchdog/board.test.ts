import { ms, seconds, Simulation } from 'pinwave';
import { expect, test } from 'vitest';
import watchdog from './board';

test('a loop that hangs is reset after 419.43 to 838.86 ms, and one that goes round is not', async () => {
  const sim = new Simulation();
  const { mcu, key } = await watchdog(sim);
  await sim.run(ms(60));
  await expect(sim.until(mcu.pins.RST.fall$, { within: ms(940) })).rejects.toThrow('RST');

  key.press();
  expect(await sim.until(mcu.reset$, { within: seconds(1) })).toBe('watchdog');
  // The second carry of the timebase after 1 s is its fourth.
  expect([sim.now(), mcu.pins.RST.level]).toEqual([4 * 419_430_400, 0]);
  expect(sim.diagnostics).toEqual([]);
});
