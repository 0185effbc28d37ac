import { ms, Simulation, us } from 'pinwave';
import { expect, test } from 'vitest';
import externalInterrupt from './board';

test('each rise of INT1 interrupts, and no fall does', async () => {
  const sim = new Simulation();
  const { mcu } = await externalInterrupt(sim);
  await sim.run(ms(53));
  for (let edge = 1; edge <= 3; edge++) {
    await sim.until(mcu.pins.P42.rise$, { within: ms(10) });
    await sim.until(mcu.pins.P40.rise$, { within: us(16) });
    expect(mcu.interrupts.INT1.taken).toBe(edge);
  }
  expect(sim.diagnostics).toEqual([]);
});
