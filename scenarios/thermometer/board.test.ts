import { seconds, Simulation } from 'pinwave';
import { Switch } from 'pinwave/parts';
import { expect, test } from 'vitest';
import thermometer from './board';

async function switchOn(options = {}) {
  const sim = new Simulation();
  sim.treat('*', 'fatal');
  const parts = await thermometer(sim, options);
  /** Long enough for a measurement that was under way, the next one, and the glass. */
  const readAt = async (celsius: number) => {
    parts.thermistor.celsius = celsius;
    await sim.run(seconds(1.5));
    return parts.glass.text;
  };
  return { sim, readAt, ...parts };
}

test('at 25 °C the capacitor charges to 3 V in RC × ln(5 / 2)', async () => {
  const { sim, mcu, thermistor, capacitor } = await switchOn();
  thermistor.celsius = 25;
  await sim.until(mcu.pins.P41.rise$, { within: seconds(1) });
  const start = sim.now();
  await sim.until(mcu.reaches('charged'), { within: seconds(1) });

  // The pin adds 500 Ω. The loop looks every 8.8 µs, and needs up to 4 µs more to leave.
  const late = sim.now() - start - seconds(10_500 * 2.2e-6 * Math.log(5 / 2));
  expect(late).toBeGreaterThan(0);
  expect(late).toBeLessThan(8800 + 4000);
  expect(capacitor.volts).toBeCloseTo(3, 2);
});

test('it goes from a room into a freezer', async () => {
  const { readAt } = await switchOn();
  expect(await readAt(25)).toBe(' 25.0');
  expect(await readAt(4)).toBe('  4.0');
  expect(await readAt(-16)).toBe('-16.0');
});

// A straight line over 4 K is off by up to 0.1 K, and the rounding adds 0.05 K.
test('it is within 0.15 K from -19.5 to 59.5 °C', async () => {
  const { readAt } = await switchOn();
  for (let step = 0; step <= 50; step++) {
    const celsius = -19.5 + 1.58 * step;
    const shown = Number((await readAt(celsius)).replaceAll(' ', ''));
    expect(Math.abs(shown - celsius), `at ${celsius} °C`).toBeLessThanOrEqual(0.15);
  }
});

test.each([0.8, 1.2])('a capacitor of %d times its value makes no difference', async (factor) => {
  const { readAt } = await switchOn({ farads: 2.2e-6 * factor });
  expect(await readAt(36)).toBe(' 36.0');
});

test('it shows dashes while the thermistor is cut off or shorted', async () => {
  const { sim, readAt, thermistor } = await switchOn();
  const { a, b } = thermistor.pins;
  const short = new Switch(sim, 'short');
  sim.connectBus([short.pins.a, short.pins.b], [a, b]);
  sim.disconnect(a);
  expect(await readAt(25)).toBe('----');
  sim.reconnect(a);
  expect(await readAt(25)).toBe(' 25.0');
  short.close();
  expect(await readAt(25)).toBe('----');
});
