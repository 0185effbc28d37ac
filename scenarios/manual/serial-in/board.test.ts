import { ms, Simulation } from 'pinwave';
import { expect, test } from 'vitest';
import serialIn from './board';

test('the handler takes each byte, and is ready for the next', async () => {
  const sim = new Simulation();
  const { mcu } = await serialIn(sim);
  await sim.run(ms(65));
  expect([mcu.peek('earlier'), mcu.peek('latest'), mcu.interrupts.SIO.taken]).toEqual([0x1d, 0xc4, 2]);
  expect(sim.diagnostics).toEqual([]);
});
