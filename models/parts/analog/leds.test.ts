import { expect, test } from 'vitest';
import { hours, Hz, ms, Oscillator, pullDown, pullUp, Simulation } from 'pinwave';
import { Led, SevenSegmentLed } from './index';

/** 5 V less 1.75 V, over 310 Ω and the LED's own 15 Ω, is 10 mA. */
const on = { volts: 5, ohms: 0 };
const off = { volts: 0, ohms: 0 };

function lamp(options = {}) {
  const sim = new Simulation();
  const led = new Led(sim, 'led', options);
  sim.connect(led.pins.cathode, pullDown(310));
  return { sim, led };
}

test('a steady LED comes to its brightness and then costs no events', async () => {
  const { sim, led } = lamp();
  sim.drive(led.pins.anode, on);
  await sim.run(hours(1));
  expect([led.current, led.brightness.value]).toEqual([expect.closeTo(0.01, 12), 1]);
  sim.drive(led.pins.anode, off);
  await sim.run(ms(20));
  expect(led.brightness.value).toBe(0.5);
  await sim.run(hours(1));
  expect(led.brightness.value).toBe(0);
  expect(sim.kernel.queue.added).toBeLessThan(25);
});

test.each([100, 305, 20_000])(
  'PWM that is on for a quarter at %i Hz gives a steady quarter',
  async (frequency) => {
    const { sim, led } = lamp();
    const clock = new Oscillator(sim, 'clock', Hz(4 * frequency));
    sim.drive(led.pins.anode, { clock, steps: [on, off, off, off] });
    await sim.run(ms(50));
    for (let i = 0; i < 10; i++) {
      await sim.run(ms(5));
      expect(Math.abs(led.brightness.value - 0.25)).toBeLessThan(0.01);
    }
  },
);

test.each(['cathode', 'anode'])('a multiplexed display with a common %s is read', async (common) => {
  const sim = new Simulation();
  const display = new SevenSegmentLed(sim, 'display', { digits: 4, common });
  const { segments, commons } = display.pins;
  const lit = common === 'cathode' ? pullUp(310) : pullDown(310);
  const patterns = [0x66, 0xdb, 0x00, 0x49];
  expect(display.text).toBe('    ');
  for (let slot = 0; slot < 50; slot++) {
    commons.forEach((pin, digit) => sim.drive(pin, digit !== slot % 4 ? 'z' : common === 'anode' ? on : off));
    segments.forEach((pin, bit) => sim.drive(pin, (patterns[slot % 4] >> bit) & 1 ? lit : 'z'));
    await sim.run(ms(1.25));
  }
  expect(display.text).toBe('42. ?');
  expect(display.brightness.value[0]).toEqual([0, 0.25, 0.25, 0, 0, 0.25, 0.25, 0]);
  expect(sim.diagnostics).toEqual([]);
});

test('every hexadecimal digit is decoded', async () => {
  const sim = new Simulation();
  const display = new SevenSegmentLed(sim, 'display');
  sim.connect(display.pins.commons[0], sim.ground);
  let text = '';
  for (const pattern of Buffer.from('3f065b4f666d7d077f6f777c395e7971', 'hex')) {
    display.pins.segments.forEach((pin, bit) => sim.drive(pin, (pattern >> bit) & 1 ? pullUp(310) : 0));
    await sim.run(ms(50));
    text += display.text;
  }
  expect(text).toBe('0123456789AbCdEF');
});

test('brightness is measured against fullAmperes', async () => {
  const { sim, led } = lamp({ fullAmperes: 0.004 });
  sim.drive(led.pins.anode, on);
  await sim.run(ms(50));
  expect(led.brightness.value).toBe(2.5);
});
