import { measureWave, ms, Simulation, us } from 'pinwave';
import 'pinwave/vitest';
import { expect, test } from 'vitest';
import timebase from './board';

test('an interrupt comes every 104.86 ms', async () => {
  const sim = new Simulation();
  const { mcu } = await timebase(sim);
  const wave = await measureWave(mcu.pins.P40, { periods: 3, within: ms(500) });
  // Each one waits for the end of a jump of 3 cycles.
  expect(wave).toHavePeriod(104_857_600, { tolerance: us(2.4) });
  expect(sim.diagnostics).toEqual([]);
});
