import { expect, test } from 'vitest';
import { ms, pullUp, recordEdges, us } from 'pinwave';
import { Button, Inductor, NMosfet, Npn, Relay } from './index';
import { bench } from './test-kit/bench';

test("an inductor's current rises with L/R", async () => {
  const { sim, between, vcc, ground } = bench();
  const coil = between(new Inductor(sim, 'coil', { henries: 0.1, ohms: 100 }), vcc, ground);
  await sim.run(ms(1));
  expect(coil.current).toBeCloseTo(0.05 * (1 - 1 / Math.E), 9);
});

test('with a capacitor it rings, and has its current reversed after π √LC', async () => {
  const { sim, c, ground } = bench();
  const coil = new Inductor(sim, 'coil', { henries: 1e-3, initialAmperes: 0.1 });
  sim.connect(coil.pins.b, ground);
  c(coil.pins.a, ground, 1e-5);
  await sim.run(us(100 * Math.PI));
  expect(coil.current).toBeCloseTo(-0.1, 6);
});

function relayOnSupply(volts: number, options = {}, seed = 1) {
  const parts = bench(seed);
  const { sim, ground } = parts;
  const relay = new Relay(sim, 'relay', options);
  const source = parts.supply(volts);
  const { coilA, coilB, common, no, nc } = relay.pins;
  sim.connectBus([coilA, coilB, common], [source.pins.out, ground, ground]);
  for (const pin of [no, nc]) sim.connect(pin, pullUp(10_000));
  return { ...parts, relay, source, no, nc };
}

/** The coil's losses lengthen its 2 ms by 1 %. */
const COIL_TIME = ms(2.02);

test.each([5, -5])(
  'a relay on %i V breaks, then makes, after its current has reached 75 %',
  async (volts) => {
    const { sim, relay, source, no, nc } = relayOnSupply(volts);
    await sim.until(nc.rise$, { within: ms(10) });
    expect(sim.now()).toBeCloseTo(COIL_TIME * Math.log(4) + ms(1.5), -1);
    expect(no.level).toBe(1);
    await sim.until(no.fall$, { within: ms(10) });
    expect(sim.now()).toBeCloseTo(COIL_TIME * Math.log(4) + ms(3), -1);

    await sim.run(ms(100) - sim.now());
    expect(relay.summary().title).toBe('is closed, and has closed once; its coil carries 71.4 mA');
    source.set(0);
    await sim.until(nc.fall$, { within: ms(10) });
    expect(sim.now()).toBeCloseTo(ms(100) + COIL_TIME * Math.log(10) + ms(3), -1);
    expect(sim.diagnostics).toEqual([]);
  },
);

test('it holds at a voltage that does not pull it in', async () => {
  const { sim, relay, source } = relayOnSupply(0, { coilVolts: 12 });
  const states = [];
  for (const volts of [8.9, 9.1, 1.3, 1.1]) {
    source.set(volts);
    await sim.run(ms(50));
    states.push(relay.closed.value);
  }
  expect(states).toEqual([false, true, true, false]);
});

test('its contact is told of 20 A', async () => {
  const { sim, r, supply, no, messages } = relayOnSupply(5);
  r(supply(24).pins.out, no, 1.15);
  await sim.run(ms(50));
  expect(messages()).toEqual([
    expect.stringMatching(/^The contact current of relay averages 20 A .* of 10 A$/),
  ]);
});

test('a relay for 12 V on 5 V says what it lacks', async () => {
  const { sim, relay } = relayOnSupply(5, { coilVolts: 12, coilOhms: 400 });
  await sim.run(ms(50));
  expect(relay.summary()).toEqual({
    title: 'is open, and has never closed; its coil carries 12.5 mA',
    lines: ['It takes 22.5 mA to pull it in'],
  });
});

test.each([1, 2, 3])('its contact bounces as it closes, within the time given (seed %i)', async (seed) => {
  const { sim, no, nc } = relayOnSupply(5, { bounce: ms(2) }, seed);
  const recorders = [recordEdges(no), recordEdges(nc)];
  await sim.run(ms(20));
  const [made, broken] = recorders.map(({ edges }) => edges);
  expect(made.length).toBeGreaterThanOrEqual(3);
  expect(made.at(-1).timeNs - made[0].timeNs).toBeLessThanOrEqual(ms(2));
  expect([broken.length, no.level]).toEqual([1, 0]);
});

/** Each switches the low end of a coil to ground, and gives the function that turns it on and off. */
const DRIVERS = {
  npn({ sim, r, ground, supply }, coil) {
    const [{ pins }, input] = [new Npn(sim, 'driver'), supply(0)];
    sim.connectBus([pins.collector, pins.emitter], [coil, ground]);
    r(input.pins.out, pins.base, 1000);
    return (on) => input.set(on ? 5 : 0);
  },
  mosfet({ sim, between, ground, supply }, coil) {
    const input = supply(0);
    between(new NMosfet(sim, 'driver'), input.pins.out, coil, ground);
    return (on) => input.set(on ? 5 : 0);
  },
  button({ sim, between, ground }, coil) {
    const button = between(new Button(sim, 'driver'), coil, ground);
    return (on) => (on ? button.press() : button.release());
  },
};

async function switchOnAndOff(driver: string, diode?: 'right' | 'wrong') {
  const parts = bench();
  const { sim, vcc, d } = parts;
  const relay = new Relay(sim, 'relay');
  const { coilA, coilB } = relay.pins;
  sim.connect(coilA, vcc);
  if (diode === 'right') d(coilB, coilA);
  if (diode === 'wrong') d(coilA, coilB);
  const turn = DRIVERS[driver](parts, coilB);
  for (const on of [true, false]) {
    turn(on);
    await sim.run(ms(50));
    expect(relay.closed.value).toBe(on && diode !== 'wrong');
  }
  return parts.messages();
}

test.each(Object.keys(DRIVERS))('a relay behind a %s works in silence with its diode', async (driver) => {
  expect(await switchOnAndOff(driver, 'right')).toEqual([]);
});

test.each([
  // The transistors break down at 1.5 times their ratings. The button leaves 71 mA to the losses of 7 kΩ.
  ['npn', ['collector voltage of driver reaches 60.1 V, above its rating of 40 V', 'relay reaches 55.1 V']],
  ['mosfet', ['drain voltage of driver reaches 90.1 V, above its rating of 60 V', 'relay reaches 85.1 V']],
  ['button', ['coil voltage of relay reaches 500 V, above its rating of 50 V']],
])('without the diode, a %s is told of the kick', async (driver, findings) => {
  const messages = await switchOnAndOff(driver);
  expect(messages).toHaveLength(findings.length);
  for (const finding of findings) expect(messages).toContainEqual(expect.stringContaining(finding));
  for (const message of messages) expect(message).toContain('without a flyback diode');
});

test('a flyback diode the wrong way round keeps the relay open, and is named', async () => {
  expect(await switchOnAndOff('npn', 'wrong')).toContainEqual(
    expect.stringMatching(
      /^The forward current of d1 averages \d+ mA .* rating of 150 mA. Is it the wrong way round/,
    ),
  );
});
