import { measureWave, ms, Simulation } from 'pinwave';
import 'pinwave/vitest';
import { expect, test } from 'vitest';
import pwmInterval from './board';

test('P41 inverts every 2.5088 ms, with an interrupt each time', async () => {
  const sim = new Simulation();
  const { mcu } = await pwmInterval(sim);
  const wave = await measureWave(mcu.pins.P41, { periods: 3, within: ms(80) });
  expect(wave).toHavePulseWidth(2_508_800);
  expect(wave).toHavePeriod(5_017_600);
  await sim.run(ms(1));
  expect(mcu.interrupts.PWM.taken).toBe(7);
  expect(sim.diagnostics).toEqual([]);
});
