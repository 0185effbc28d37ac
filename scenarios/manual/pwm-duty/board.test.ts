import { measureWave, ms, Simulation } from 'pinwave';
import 'pinwave/vitest';
import { expect, test } from 'vitest';
import pwmDuty from './board';

test('a period of 3.2768 ms is high for 50 %, and then for 25 %', async () => {
  const sim = new Simulation();
  const { mcu } = await pwmDuty(sim);
  await sim.run(ms(53));
  for (const high of [1_638_400, 819_200]) {
    const wave = await measureWave(mcu.pins.P41, { periods: 3, within: ms(20) });
    expect(wave).toHavePeriod(3_276_800);
    expect(wave).toHavePulseWidth(high);
    await sim.run(ms(5));
  }
  expect(sim.diagnostics).toEqual([]);
});
