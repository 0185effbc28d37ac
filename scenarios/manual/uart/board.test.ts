import { measurePulse, ms, Simulation } from 'pinwave';
import { expect, test } from 'vitest';
import uart from './board';

test('13H goes out with 33 280 oscillations for each bit, and replies are echoed', async () => {
  const sim = new Simulation();
  const { mcu, terminal } = await uart(sim);
  expect(await measurePulse(mcu.pins.P44, { level: 0, within: ms(100) })).toBe(6_656_000);
  expect(await sim.until(terminal.byte$, { within: ms(100) })).toBe(0x13);
  terminal.send('ok');
  await sim.run(ms(250));
  expect(terminal.text).toBe('\x13ok');
  expect(sim.diagnostics).toEqual([]);
});
