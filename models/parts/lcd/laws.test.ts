import fc from 'fast-check';
import { ms, us } from 'pinwave';
import { sevenSegmentPanel } from 'pinwave/parts';
import { expect, test } from 'vitest';
import { glassBench, multiplexed } from './test-kit/drives';

const R = 200e3 / 3;
const network = [
  [0, 0, 0, 0],
  [0, 2 * R, R, 0],
  [0, R, 2 * R, 0],
  [0, 0, 0, 0],
];
const ladder = (volts) =>
  network.map((row, index) => ({
    volts: (volts * index) / 3,
    ohms: 5e3 + row[index],
    tap: { network, index },
  }));

const stories = fc.record({
  slotsASecond: fc.constantFrom(30, 100, 256, 500),
  scenes: fc.array(
    fc.record({
      nibbles: fc.array(fc.nat(15), { minLength: 2, maxLength: 2 }),
      volts: fc.constantFrom(3, 5),
      pace: fc.constantFrom('keep', 'keep', 'hold', 1, 2),
      // Whole multiples of 10 ms put changes right on the ticks.
      length: fc.oneof(
        fc.integer({ min: 0, max: 40_000 }).map(us),
        fc.nat(8).map((n) => ms(10 * n)),
        fc.constant(ms(450)),
      ),
    }),
    { minLength: 1, maxLength: 6 },
  ),
});

/** Gives the darkness of every cell at the end, on a curve that is wide enough to hide nothing. */
async function play({ slotsASecond, scenes }, { edgeByEdge = false, probed = false } = {}) {
  const options = { thresholdVolts: 0, saturationVolts: 5, responseTime: ms(10), cellFarads: 200e-12 };
  const { sim, glass, clock, pins, drive } = glassBench(
    sevenSegmentPanel({ digits: 1 }),
    options,
    slotsASecond,
  );
  let lines;
  const step = () => drive(lines.map((steps) => steps[clock.count % steps.length]));
  if (edgeByEdge) sim.on(clock.rise$, step);
  if (probed)
    for (const stream of [glass.text$, glass.cells$, ...pins.map((pin) => pin.volts$)]) stream.subscribe();
  for (const { nibbles, volts, pace, length } of scenes) {
    if (pace === 'hold') clock.hold();
    else if (pace !== 'keep') clock.restart({ ratio: pace });
    lines = multiplexed(4, nibbles, ladder(volts));
    if (edgeByEdge) step();
    else drive(lines.map((steps) => ({ clock, steps })));
    const cut = probed ? Math.floor(length / 3) : 0;
    if (probed) await sim.run(cut).then(() => glass.toSvg());
    await sim.run(length - cut);
  }
  return { cells: glass.cells, dc: sim.diagnostics.map(({ code }) => code) };
}

test('whole waveforms and single edges give the same picture and the same reports', async () => {
  const property = fc.asyncProperty(stories, async (story) => {
    expect(await play(story, { edgeByEdge: true })).toEqual(await play(story));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a panel whose columns are lumped responds as one whose columns are solved one by one', async () => {
  const pictures = fc.array(
    fc.record({
      nibbles: fc.array(fc.constantFrom(0, 3, 5, 15), { minLength: 8, maxLength: 8 }),
      floating: fc.integer({ min: 0, max: 40 }),
      length: fc.integer({ min: 0, max: 15_000 }).map(us),
    }),
    { minLength: 1, maxLength: 5 },
  );
  // Only lines that share their drives' very objects are lumped.
  const rmsOf = async (shown, copy) => {
    const options = { responseTime: ms(5), cellFarads: 100e-12 };
    const { sim, glass, clock, drive } = glassBench(sevenSegmentPanel({ digits: 4 }), options);
    const levels = ladder(5);
    for (const { nibbles, floating, length } of shown) {
      const lines = multiplexed(4, nibbles, levels).map((steps) => ({ clock, steps: steps.map(copy) }));
      drive(lines.map((line, n) => (n === floating ? 'z' : line)));
      await sim.run(length);
    }
    // Without a cycle, the RMS is that of the recent past.
    drive(Array(12).fill('z'));
    await sim.run(0);
    return Object.values(glass.rmsVolts);
  };
  const property = fc.asyncProperty(pictures, async (shown) => {
    const separate = await rmsOf(shown, (step) => ({ ...step }));
    expect(await rmsOf(shown, (step) => step)).toEqual(separate.map((volts) => expect.closeTo(volts, 6)));
  });
  await fc.assert(property, { seed: 3, numRuns: 60 });
});

test('probes, readings and cutting the run change nothing', async () => {
  const property = fc.asyncProperty(stories, async (story) => {
    expect(await play(story, { probed: true })).toEqual(await play(story));
  });
  await fc.assert(property, { seed: 2, numRuns: 30 });
});
