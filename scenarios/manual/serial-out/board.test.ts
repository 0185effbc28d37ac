import { measureWave, ms, Simulation } from 'pinwave';
import 'pinwave/vitest';
import { expect, test } from 'vitest';
import serialOut from './board';

test('55H goes out again and again at 39.06 kbit/s', async () => {
  const sim = new Simulation();
  const { mcu, register } = await serialOut(sim);
  for (let byte = 0; byte < 3; byte++) {
    await sim.until(mcu.reaches('handler'), { within: ms(60) });
    // The lowest bit came first, so it has gone furthest.
    expect(register.shifted.value).toBe(0b1010_1010);
    expect(await measureWave(mcu.pins.P45, { periods: 7, within: ms(1) })).toHavePeriod(25_600);
  }
  expect(sim.diagnostics).toEqual([]);
});
