import { ms, Simulation } from 'pinwave';
import { expect, test } from 'vitest';
import lcdDigits from './board';

test("the manual's codes show 0 to 9, each with its point, at 76 Hz", async () => {
  const sim = new Simulation();
  const { mcu, glass } = await lcdDigits(sim);
  await sim.run(ms(300));
  expect(glass.text).toBe('0123456789');
  expect([...glass.text].map((digit) => glass.cells[`${digit}p`])).toEqual(Array(10).fill(1));

  // COM0 reaches V3 once in two frames of four slots, each of 16384 oscillations.
  const selected = () => sim.until(mcu.com[0].rise$, { within: ms(30) }).then(() => sim.now());
  const [first, second] = [await selected(), await selected()];
  expect(second - first).toBe(26_214_400);
  expect(sim.diagnostics).toEqual([]);
});
