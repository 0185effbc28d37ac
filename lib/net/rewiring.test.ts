import { expect, test } from 'vitest';
import { measureWave, MHz, Module, Oscillator, pullUp, Simulation, us } from 'pinwave';

class Terminal extends Module {
  readonly lead = this.pin('lead', { optional: true });
}

/** Rises at 500 ns, and every microsecond after. */
function squareWave(sim) {
  const { lead } = new Terminal(sim, 'source');
  lead.write({
    clock: new Oscillator(sim, 'clock', MHz(2)),
    steps: [0, 5].map((volts) => ({ volts, ohms: 0 })),
  });
  return lead;
}

test.each([false, true])(
  'a listener that joins on an edge first hears the next one; probed: %s',
  async (probed) => {
    const sim = new Simulation();
    const pin = squareWave(sim);
    const heard = [];
    sim.timer(() => sim.on(pin.rise$, () => heard.push(sim.now()))).at(2500);
    if (probed) sim.on(pin.rise$, () => {});
    await sim.run(us(5));
    expect(heard).toEqual([3500, 4500]);
  },
);

test('an input that is added in mid-run makes no edge', async () => {
  const sim = new Simulation();
  const pin = squareWave(sim);
  await sim.run(700);
  const input = pin.input({ low: 0.4, high: 0.6 });
  expect((await measureWave(input, { within: us(5) })).period.mean).toBe(1000);
});

test('a pin can be disconnected from the place that it was moved to', async () => {
  const sim = new Simulation();
  const { lead } = new Terminal(sim, 'terminal');
  for (const rail of [sim.ground, sim.vcc]) {
    sim.connect(lead, rail);
    sim.disconnect(lead);
  }
  await sim.run(1);
  expect(lead.volts).toBeNaN();
});

test.each([false, true])(
  'a stimulus does not reach a disconnected pin; driven before: %s',
  async (before) => {
    const sim = new Simulation();
    const { lead } = new Terminal(sim, 'terminal');
    if (before) sim.drive(lead, 'z');
    sim.disconnect(lead);
    sim.drive(lead, 1);
    await sim.run(1);
    expect(lead.level).toBe('x');
  },
);

test('a pull cannot come first', () => {
  const sim = new Simulation();
  const { lead } = new Terminal(sim, 'terminal');
  expect(() => sim.connect(pullUp(10_000), lead)).toThrow('name a pin first');
});
