import { ms, recordEdges, Simulation, watchWave } from 'pinwave';
import 'pinwave/vitest';
import { expect, test } from 'vitest';
import { dimmer } from './board';

test.each([1, 2, 3])('a press dims by one step, however the key bounces (seed %i)', async (seed) => {
  const sim = new Simulation({ seed });
  const { mcu, key } = await dimmer(sim);
  const contact = recordEdges(mcu.pins.P42);
  const output = async () => {
    const watcher = watchWave(mcu.pins.P41);
    await sim.run(ms(20));
    watcher.stop();
    return watcher.wave;
  };
  const tap = async () => {
    key.press();
    await sim.run(ms(30));
    key.release();
    await sim.run(ms(30));
  };

  await sim.run(ms(60));
  expect(await output()).toHavePeriod(ms(3.2768));
  expect(await output()).toHaveDuty(0.5);

  await tap();
  expect(contact.edges.length).toBeGreaterThan(2);
  expect(await output()).toHaveDuty(0.25);

  await tap();
  expect((await output()).edges).toBe(0);
  expect(mcu.pins.P41).toBeLow();

  await tap();
  expect(await output()).toHaveDuty(0.75);
  expect(mcu.mode.value).toBe('sleep');
  expect(sim.diagnostics).toEqual([]);
});
