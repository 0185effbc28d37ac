import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { meter, MHz, ms, Oscillator, pullUp, seconds, us, voltageOf } from 'pinwave';
import { Net } from './net';
import { Pin } from './pin';
import { MOST_EDGES } from './pulser';
import { AnalogNet } from './solver/analog-net';
import { Island } from './solver/island';
import { breadboard } from './test-kit/breadboard';

afterEach(() => vi.restoreAllMocks());

const SCHMITT = { low: 0.35, high: 0.55, hysteresis: true };

function pulsedPin(pulses) {
  const { board, sim, ground } = breadboard();
  const clock = new Oscillator(sim, 'clock', MHz(1));
  const out = board.node('out');
  out.write({ clock, start: 0, ...pulses });
  return { board, sim, ground, clock, out };
}

test.each([
  [{ period: 10, width: 3 }, [3, 10, 13, 20, 23]],
  [{ period: 10, width: 3, firstWidth: 9 }, [9, 10, 13, 20, 23]],
  [{ period: 10, width: 3, firstWidth: 0, start: 2 }, [12, 15, 22, 25]],
  [{ period: 10, width: 0, firstWidth: 4, start: 2 }, [2, 6]],
  [{ period: 10, width: 5, start: -7 }, [3, 8, 13, 18, 23]],
])('the pulses %o have their edges at the microseconds %o', async (pulses, expected) => {
  const { board, sim, out } = pulsedPin(pulses);
  const edges = board.record(out.edge$);
  await sim.run(us(26));
  expect(edges.map(([time]) => time / 1000)).toEqual(expected);
});

test('a pulse cannot fill its period', () => {
  expect(() => pulsedPin({ period: 10, width: 10 })).toThrow(
    /board.out: the width of a pulse must be .* 9, not 10/,
  );
  expect(() => pulsedPin({ period: 10 })).toThrow(/width/);
});

test('a filter settles on the ripple that arithmetic gives, with one event for many edges', async () => {
  const { board, sim, ground, out } = pulsedPin({ period: 100, width: 25 });
  const filtered = board.node('filtered');
  board.r(out, filtered, 9950);
  board.c(filtered, ground, 100e-9);
  const writes = vi.spyOn(Pin.prototype, 'put');
  await sim.run(seconds(1) + us(25));
  // The time constant is 1 ms, with the pin's 50 Ω.
  expect(filtered.volts).toBeCloseTo((5 * (1 - Math.exp(-0.025))) / (1 - Math.exp(-0.1)), 10);
  expect(writes.mock.calls.length).toBeLessThan(20_000 / 50);
});

test('a pin that nobody watches has no edge as an event after its first period, and is right when it is read', async () => {
  const { sim, out } = pulsedPin({ period: 100, width: 25 });
  await sim.run(us(99));
  const writes = vi.spyOn(Pin.prototype, 'put');
  await sim.run(seconds(1) - us(75));
  expect(writes).not.toHaveBeenCalled();
  expect([out.level, out.output, out.volts, out.drifting]).toEqual([1, 1, 5, false]);
  await sim.run(us(1));
  expect([out.level, out.output, out.volts]).toEqual([0, 0, 0]);
});

test('reading a level that the ripple cannot change makes no edge an event', async () => {
  const { board, sim, ground, out } = pulsedPin({ period: 10, width: 9 });
  const filtered = board.node('filtered');
  board.r(out, filtered, 9950);
  board.c(filtered, ground, 100e-9);
  await sim.run(ms(20));
  const writes = vi.spyOn(Pin.prototype, 'put');
  for (let read = 0; read < 100; read++) {
    await sim.run(us(7));
    expect([filtered.level, filtered.bit, filtered.drifting]).toEqual([1, 1, false]);
  }
  expect(writes).not.toHaveBeenCalled();
});

test('a listener behind a filter hears its threshold crossed on time', async () => {
  const { board, sim, ground, out } = pulsedPin({ period: 10, width: 9 });
  const filtered = board.node('filtered');
  board.r(out, filtered, 9950);
  board.c(filtered, ground, 10e-6);
  const rises = board.record(filtered.rise$);
  await sim.run(seconds(1));
  // On its way to 4.5 V it passes 3.5 V after 100 ms × ln 4.5, give or take a period.
  expect(Math.abs(rises[0][0] - ms(100) * Math.log(4.5))).toBeLessThan(us(10));
});

test('a Schmitt input remembers a crest of the ripple that was passed over', async () => {
  const { board, sim, ground, out } = pulsedPin({ start: -99, period: 100, firstWidth: 0, width: 50 });
  const filtered = board.node('filtered');
  const input = filtered.input(SCHMITT);
  // From the first period on, the ripple goes from 2.2 to 2.8 V, and so just over the upper threshold.
  board.r(out, filtered, 2020);
  board.c(filtered, ground, 100e-9, 2.21);
  await sim.run(us(211));
  expect([input.marginal, input.level]).toEqual([true, 1]);
});

test.each([true, false])(
  'a listener that comes as an edge shows has missed it (probed: %s)',
  async (probed) => {
    const { board, sim, out } = pulsedPin({ period: 10, width: 5 });
    if (probed) out.level$.subscribe();
    const [relay, edges] = [sim.event('relay'), []];
    sim.on(relay.event$, () => void board.on(out.edge$, () => edges.push(sim.now())));
    sim.timer(() => relay.notify()).at(us(500));
    await sim.run(us(512));
    expect(edges).toEqual([us(505), us(510)]);
  },
);

test('an input behind a filter is drifting only if its bit changes before the next edge', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 9 }),
      fc.constantFrom(1e-9, 4.7e-9, 22e-9),
      async (width, farads) => {
        const { board, sim, ground, out } = pulsedPin({ period: 10, width });
        const filtered = board.node('filtered');
        board.r(out, filtered, 2200);
        board.c(filtered, ground, farads);
        await sim.run(0);
        for (let edge = 0; edge < 40; edge++) {
          const [drifting, before] = [filtered.drifting, [filtered.level, filtered.bit].join()];
          await sim.run(us(edge % 2 ? 10 - width : width));
          expect(drifting).toBe([filtered.level, filtered.bit].join() !== before);
        }
      },
    ),
    { seed: 13, numRuns: 20 },
  ));

const NODES = 3;
const node = fc.nat(NODES - 1);
const OHMS = fc.constantFrom(470, 2200, 10_000);
const FARADS = fc.constantFrom(100e-12, 1e-9, 22e-9, 1e-6);
const element = fc.record({
  kind: fc.constantFrom('r', 'c'),
  a: node,
  b: fc.nat(NODES + 1),
  ohms: OHMS,
  farads: FARADS,
});
const filter = fc.tuple(OHMS, FARADS, OHMS, FARADS).map(([ohms, farads, second, secondFarads]) => [
  { kind: 'r', a: 0, b: 1, ohms },
  { kind: 'c', a: 1, b: NODES, farads },
  { kind: 'r', a: 1, b: 2, ohms: second },
  { kind: 'c', a: 2, b: NODES, farads: secondFarads },
]);
const coupling = fc.tuple(OHMS, FARADS).map(([ohms, farads]) => [
  { kind: 'c', a: 0, b: 1, farads },
  { kind: 'r', a: 1, b: NODES, ohms },
]);

/** What a scenario may do to a board whose first pin has pulses. Each gives what it sees. */
const ACTIONS = {
  read: ({ state }) => state(),
  readPin: ({ pins }, n) => [pins[n].output, pins[n].current],
  readLevel: ({ inputs }, n) => [inputs[n].bit, inputs[NODES + n].level],
  readElement: ({ parts }, n) => parts[n]?.current,
  readDrifting: ({ inputs }, n) => inputs[n].drifting,
  readMeter: ({ sim, pins }, n, later) =>
    later(meter(sim, voltageOf(pins[n])), (it) => (it.stop(), it.integral)),
  hearEdges: ({ listen, inputs }, n) => listen(inputs[n].edge$),
  hearLevels: ({ listen, inputs }, n) => listen(inputs[NODES + n].level$),
  hearSource: ({ listen, pins }, n) => listen(pins[n].source$),
  hearOutput: ({ listen, pins }) => listen(pins[0].output$),
  newWidth: ({ pins, pulses, clock }, n) =>
    pins[0].write({ ...pulses, start: clock.count, firstWidth: n, width: 3 - n }),
  nextWidth: ({ pins, pulses, clock }, n) => {
    const start = clock.count - (clock.count % pulses.period);
    pins[0].write({ ...pulses, start, firstWidth: pulses.width, width: 3 - n });
  },
  stop: ({ pins }, n) => pins[0].write([0, 1, 'z'][n]),
  hold: ({ clock }) => (clock.held ? clock.release() : clock.hold()),
  newRate: ({ clock }, n) => clock.restart({ ratio: n + 1 }),
  load: ({ pins }, n) => pins[n || 1].write({ volts: 3 * n + 1, ohms: 3300 }),
  pull: ({ sim, pins }, n) => void sim.connect(pins[n], pullUp(4700)),
  newRail: ({ supply }, n) => supply.write({ volts: 2 + n, ohms: 0 }),
  newSupply: ({ board }, n) => board.power(3 + n),
  newResistance: ({ parts }, n) => void ('ohms' in (parts[n] ?? {}) && (parts[n].ohms = 1000)),
  newCapacitor: ({ board, sim, pins }, n) => void board.c(pins[n], sim.ground, 1e-9),
};

const boards = fc.record({
  elements: fc
    .tuple(
      fc.oneof(
        filter,
        filter.map((stages) => stages.slice(0, 2)),
        coupling,
        fc.constant([]),
      ),
      fc.array(element, { maxLength: 2 }),
    )
    .map((groups) => groups.flat()),
  hertz: fc.constantFrom(MHz(1), MHz(1), 999_970),
  period: fc.integer({ min: 4, max: 12 }),
  width: fc.integer({ min: 1, max: 3 }).chain((width) => fc.constantFrom(width, -width)),
  options: fc.constantFrom({}, { highOhms: 500, lowOhms: 220 }, { openDrain: true, pullUpOhms: 3300 }),
  steps: fc.array(
    fc.record({
      ticks: fc.oneof(fc.nat(30), fc.nat(600), fc.nat(8 * MOST_EDGES)),
      /** Whole microseconds often hit an edge, and each phase of that instant has its own rules. */
      when: fc.constantFrom('between', 'opening', 'first delta', 'after'),
      action: fc.oneof(
        fc.constantFrom('read', 'readLevel', 'nextWidth'),
        fc.constantFrom(...Object.keys(ACTIONS)),
      ),
      n: node,
    }),
    { minLength: 2, maxLength: 5 },
  ),
});

async function play({ elements, hertz, period, width, options, steps }) {
  const { board, sim } = breadboard();
  const seen = [];
  const note = (what) => void seen.push([sim.now(), what]);
  const pins = Array.from({ length: NODES }, (_, n) =>
    board.node(`n${n}`, { ...options, onOvervoltage: note }),
  );
  const inputs = [...pins, ...pins.map((pin) => pin.input(SCHMITT))];
  const supply = board.node('supply');
  supply.write({ volts: 5, ohms: 0 });
  const ends = [...pins, sim.ground, supply];
  const parts = elements.map(({ kind, a, b, ohms, farads }) =>
    kind === 'r' ? board.r(ends[a], ends[b], ohms) : board.c(ends[a], ends[b], farads),
  );
  const clock = new Oscillator(sim, 'oscillator', hertz).divide('clock', 1);
  const pulses = { clock, start: 0, period, width: width > 0 ? width : period + width };
  pins[0].write(pulses);

  const endings = [];
  const later = (thing, end) => void endings.push(() => note(end(thing)));
  const listen = (stream) => later(sim.on(stream, note), (subscription) => subscription.unsubscribe());
  const state = () => [
    pins.map(({ volts }) => volts),
    inputs.map(({ level, bit }) => [level, bit]),
    parts.map(({ current, volts }) => [current, volts]),
  ];
  const things = { board, sim, pins, inputs, supply, parts, clock, pulses, listen, state };
  for (const [index, { ticks, when, action, n }] of steps.entries()) {
    const act = () => note(ACTIONS[action](things, n, later));
    const time = us(Math.floor(sim.now() / 1000) + 1 + ticks) + (when === 'between' ? 333 : 0);
    const relay = sim.event(`relay${index}`);
    sim.on(relay.event$, act);
    if (when !== 'after') sim.timer(when === 'first delta' ? () => relay.notify() : act).at(time);
    await sim.run(time - sim.now());
    if (when === 'after') act();
    if (index % 2 === 1) await sim.run(us(20)).then(() => endings.splice(0).forEach((end) => end()));
  }
  await sim.run(us(2000));
  return { seen, state: state(), diagnostics: sim.diagnostics };
}

test('passing over edges changes no bit, and nor does gliding through them', () =>
  fc.assert(
    fc.asyncProperty(boards, async (board) => {
      vi.restoreAllMocks();
      const fast = await play(board);
      for (const { prototype } of [Net, AnalogNet]) vi.spyOn(prototype, 'coast').mockReturnValue(undefined);
      const gliding = await play(board);
      vi.spyOn(Island.prototype, 'glideOn').mockReturnValue(false);
      const slow = await play(board);
      expect(fast).toEqual(slow);
      expect(gliding).toEqual(slow);
    }),
    { seed: 13, numRuns: 130 },
  ));
