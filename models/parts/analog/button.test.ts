import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ms, pullUp, Simulation, us } from 'pinwave';
import { Button } from './index';

async function pressAndRelease(options, seed = 1) {
  const sim = new Simulation({ seed });
  const key = new Button(sim, 'key', options);
  sim.connect(key.pins.a, pullUp(10_000));
  sim.connect(key.pins.b, sim.ground);
  const [edges, finger] = [[], []];
  sim.on(key.pins.a.edge$, (level) => edges.push([sim.now(), level]));
  sim.on(key.pressed.change$, (pressed) => finger.push(pressed));
  await sim.run(ms(10));
  key.press();
  await sim.run(ms(10));
  key.release();
  await sim.run(ms(10));
  expect(sim.diagnostics).toEqual([]);
  expect(finger).toEqual([true, false]);
  return edges;
}

test('a clean button makes one edge each way', async () => {
  expect(await pressAndRelease({})).toEqual([
    [ms(10), 0],
    [ms(20), 1],
  ]);
});

test.each([1, 2, 3, 4])('bounce ends in time and in the right state (seed %i)', async (seed) => {
  const edges = await pressAndRelease({ bounce: ms(2) }, seed);
  const down = edges.filter(([time]) => time <= ms(12));
  const up = edges.filter(([time]) => time >= ms(20) && time <= ms(22));
  expect([...down, ...up]).toEqual(edges);
  expect(Math.min(down.length, up.length)).toBeGreaterThanOrEqual(3);
  expect([down.at(-1)[1], up.at(-1)[1]]).toEqual([0, 1]);
});

test('bounce follows from the seed', async () => {
  const edges = (seed) => pressAndRelease({ bounce: ms(2) }, seed);
  expect(await edges(7)).toEqual(await edges(7));
  expect(await edges(7)).not.toEqual(await edges(8));
});

test('no bounce is shorter than 20 µs, or later than the bounce time', async () => {
  const law = async (bounce, seed) => {
    const times = (await pressAndRelease({ bounce }, seed)).map(([time]) => time);
    expect(times.filter((time, n) => time - times[n - 1] < us(20))).toEqual([]);
    expect(times.filter((time) => time % ms(10) > bounce)).toEqual([]);
    expect(times.length > 2).toBe(bounce >= us(40));
  };
  const examples = [
    [us(40) - 1, 1],
    [us(40), 1],
  ];
  await fc.assert(fc.asyncProperty(fc.integer({ min: 0, max: ms(1) }), fc.nat(), law), { seed: 1, examples });
});
