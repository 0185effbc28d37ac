import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Divider, EdgeClock, hours, MHz, Oscillator, seconds, Simulation } from 'pinwave';

const timesOf = (sim, stream) => {
  const times = [];
  sim.on(stream, () => times.push(sim.now()));
  return times;
};

test('a 4.194304 MHz crystal does not drift in 100 days, and its unwatched edges cost nothing', async () => {
  const sim = new Simulation();
  const crystal = new Oscillator(sim, 'crystal', MHz(4.194304));
  const second = crystal.divide('second', 2 ** 22);
  await sim.run(hours(2400));
  await sim.until(second.rise$, { within: seconds(1) });
  expect(sim.now()).toBe(8_640_001e9);
  expect(crystal.count).toBe(8_640_001 * 4_194_304);
  expect(sim.kernel.queue.added).toBeLessThan(10);
});

test('the count at any time is that of the last tick whose time has come', () => {
  const frequency = fc.oneof(
    fc.constantFrom(400e6, 80e6, 5e6, 4_194_304),
    fc.integer({ min: 1, max: 500e6 }),
  );
  const time = fc.tuple(fc.integer({ min: 0, max: 52 }), fc.nat(1e6)).map(([bits, more]) => 2 ** bits + more);
  const ratio = fc.integer({ min: 1, max: 5000 });
  const law = fc.property(frequency, ratio, time, (hertz, ratio, near) => {
    const clock = new Oscillator(new Simulation(), 'crystal', hertz).divide('tap', ratio);
    clock.restart({ first: 1 + (near % ratio) });
    const edge = clock.timeOf(clock.countAt(near) + 1);
    for (const time of [near, edge - 1, edge - 0.25, edge, edge + 1]) {
      const count = clock.countAt(time);
      expect(clock.timeOf(count + 1)).toBeGreaterThan(time);
      if (count > 0) expect(clock.timeOf(count)).toBeLessThanOrEqual(time);
    }
  });
  fc.assert(law, { seed: 1, numRuns: 2000 });
});

test('edges come while someone subscribes', async () => {
  const sim = new Simulation();
  const clock = new Oscillator(sim, 'clock', MHz(3));
  const [rises, falls] = [timesOf(sim, clock.rise$), timesOf(sim, clock.fall$)];
  await sim.run(1200);
  expect(rises).toEqual([333, 667, 1000]);
  expect(falls).toEqual([500, 833, 1167]);
});

test('an alarm follows a gate further up the chain', async () => {
  const sim = new Simulation();
  const gate = new Oscillator(sim, 'clock', MHz(100)).divide('gate', 1);
  const ticks = timesOf(sim, gate.divide('tap', 4).rise$);
  await sim.run(65);
  gate.hold();
  await sim.run(100);
  gate.release();
  await sim.run(60);
  expect(ticks).toEqual([40, 180, 220]);
});

const command = fc.oneof(
  fc.record({ do: fc.constant('run'), ticks: fc.integer({ min: 1, max: 40 }) }),
  fc.record({ do: fc.constantFrom('hold', 'release'), stage: fc.nat(2) }),
  fc.record({
    do: fc.constant('restart'),
    stage: fc.nat(2),
    ratio: fc.integer({ min: 1, max: 4 }),
    first: fc.integer({ min: 1, max: 6 }),
  }),
);

test.each(['oscillator', 'edges'])('lazy dividers on %s equal counters that see every tick', async (kind) => {
  const property = fc.asyncProperty(fc.array(command, { maxLength: 25 }), async (commands) => {
    const sim = new Simulation();
    const oscillator = new Oscillator(sim, 'oscillator', MHz(100));
    let source = kind === 'edges' ? new EdgeClock(sim, 'edges', oscillator.rise$) : oscillator;
    const stages = [2, 1, 3].map((ratio, n) => (source = new Divider(sim, `stage${n}`, source, ratio)));
    const counters = [2, 1, 3].map((ratio) => ({ ratio, left: ratio, held: false, count: 0 }));
    const [ticks, expected] = [timesOf(sim, source.rise$), []];
    const clockIn = (counter) => {
      if (counter.held || --counter.left > 0) return false;
      counter.left = counter.ratio;
      return ++counter.count;
    };

    for (const { do: action, stage, ratio, first, ticks: length } of commands) {
      if (action === 'run') {
        for (let n = 1; n <= length; n++) if (counters.every(clockIn)) expected.push(sim.now() + 10 * n);
        await sim.run(10 * length);
      } else {
        stages[stage][action]({ ratio, first });
        Object.assign(counters[stage], { held: action === 'hold' }, ratio && { ratio, left: first });
      }
      expect(stages.map(({ count, remaining }) => [count, remaining])).toEqual(
        counters.map(({ count, left }) => [count, left]),
      );
    }
    expect(ticks).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([false, true])(
  'a listener that joins on a tick first hears the next one; probed: %s',
  async (probed) => {
    const sim = new Simulation();
    const clock = new Oscillator(sim, 'clock', MHz(1));
    let heard;
    sim.timer(() => (heard = timesOf(sim, clock.rise$))).at(2000);
    if (probed) timesOf(sim, clock.rise$);
    await sim.run(4000);
    expect(heard).toEqual([3000, 4000]);
  },
);

test('a clock of outside edges has no falls to offer', () => {
  const sim = new Simulation();
  expect(() => new EdgeClock(sim, 'clock', sim.event('edge').event$).fall$).toThrow('knows of no falls');
});
