import { measurePulse, ms, Simulation, us } from 'pinwave';
import { expect, test } from 'vitest';
import pwcOneShot from './board';

test('one interrupt comes after 1.5104 ms, and leaves TO at 0', async () => {
  const sim = new Simulation();
  const { mcu } = await pwcOneShot(sim);
  // The first count can be up to 25.6 µs short, and the handler comes a little late.
  const width = await measurePulse(mcu.pins.P40, { within: ms(60) });
  expect(Math.abs(width - 1_510_400)).toBeLessThan(us(25.6));
  await sim.run(ms(20));
  expect([mcu.interrupts.PWC.taken, mcu.peek(0x15) & 0x20]).toEqual([1, 0]);
  expect(sim.diagnostics).toEqual([]);
});
