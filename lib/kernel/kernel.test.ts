import { debounceTime, delay, filter, interval, map, merge, take, timeout, timer } from 'rxjs';
import { describe, expect, test } from 'vitest';
import { formatTime, hours, MHz, Module, ms, Simulation, us, WaitTimeout } from 'pinwave';

describe('time', () => {
  test('units are whole nanoseconds and exact hertz', () => {
    expect([us(0.8), ms(2.5088), hours(24), MHz(4.9152)]).toEqual([800, 2_508_800, 8.64e13, 4_915_200]);
    expect([0, 800, 2_508_800, 3e9].map(formatTime)).toEqual(['0 ns', '800 ns', '2.5088 ms', '3 s']);
  });

  test('104 days fit, and going past the range is an error', async () => {
    const sim = new Simulation();
    await sim.run(hours(104 * 24));
    expect(sim.now()).toBe(8_985_600_000_000_000);
    await expect(sim.run(hours(24))).rejects.toThrow('cannot go past 104 days');
  });

  test.each([-1, 0.5, NaN, '2ms'])('a run of %s is refused', async (duration) => {
    await expect(new Simulation().run(duration)).rejects.toThrow('whole number of nanoseconds');
  });

  test('events of one time fire in the order in which they were scheduled', async () => {
    const sim = new Simulation();
    const fired = [];
    for (const [name, time] of Object.entries({ a: 20, b: 10, c: 20, d: 10, e: 20 })) {
      sim.timer(() => fired.push(name)).at(time);
    }
    await sim.run(20);
    expect(fired.join('')).toBe('bdace');
  });
});

describe('delta cycles', () => {
  test('two processes swap their signals, because writes show in the next delta cycle', async () => {
    const sim = new Simulation();
    const [clock, a, b] = [sim.signal('clock', 0), sim.signal('a', 'A'), sim.signal('b', 'B')];
    sim.on(clock.rise$, () => a.write(b.value));
    sim.on(clock.rise$, () => b.write(a.value));
    sim.timer(() => clock.write(1)).at(5);
    await sim.until(clock.rise$, { within: 10 });
    expect([sim.now(), a.value, b.value]).toEqual([5, 'B', 'A']);
  });

  test('threads that wake together swap too, however deeply their awaits nest', async () => {
    const sim = new Simulation();
    const [a, b] = [sim.signal('a', 'A'), sim.signal('b', 'B')];
    const nested = async (depth) => (depth === 0 ? sim.wait(5) : await nested(depth - 1));
    sim.spawn(async () => (await nested(0), a.write(b.value)));
    sim.spawn(async () => (await nested(50), b.write(a.value)));
    await sim.run(5);
    expect([a.value, b.value]).toEqual(['B', 'A']);
  });

  test('start-up settles logic but makes no edges', async () => {
    const sim = new Simulation();
    const [input, output] = [sim.signal('in', false), sim.signal('out', false)];
    const edges = [];
    sim.on(input.value$, (value) => output.write(!value));
    sim.on(merge(output.rise$, output.change$), () => edges.push(sim.now()));
    await sim.run(10);
    expect([output.value, edges]).toEqual([true, []]);
  });

  test('a loop that never settles is an error that names its signals', async () => {
    const sim = new Simulation();
    const ring = new Module(sim, 'ring');
    const [a, b] = [ring.signal('a', false), ring.signal('b', false)];
    ring.on(a.value$, (value) => b.write(!value));
    ring.on(b.value$, (value) => a.write(value));
    await expect(sim.run(1)).rejects.toThrow(/never settles.*(ring\.a, ring\.b|ring\.b, ring\.a)/);
  });

  test('so is a thread that never lets time pass', async () => {
    const sim = new Simulation();
    const spinner = new Module(sim, 'spinner');
    spinner.spawn(async () => {
      for (;;) await spinner.wait(0);
    });
    await expect(sim.run(1)).rejects.toThrow(/never settles.*spinner/);
  });
});

describe('an error rejects the run, with the time and the module', () => {
  const boom = () => {
    throw new Error('boom');
  };
  test.each([
    ['a handler', (part, signal) => part.on(signal.rise$, boom)],
    ['an operator', (part, signal) => part.on(merge(signal.rise$).pipe(map(boom)), () => {})],
    ['a plain subscriber', (_, signal) => signal.rise$.subscribe(boom)],
    ['a piped subscriber', (_, signal) => signal.change$.pipe(filter(Boolean)).subscribe({ next: boom })],
    ['a timer', (part) => part.timer(boom).at(us(3))],
    ['a thread', (part) => part.spawn(() => part.wait(us(3)).then(boom))],
  ])('in %s', async (_, arrange) => {
    const sim = new Simulation();
    const part = new Module(new Module(sim, 'board'), 'part');
    const signal = part.signal('s', false);
    sim.timer(() => signal.write(true)).at(us(3));
    arrange(part, signal);
    await expect(sim.run(ms(1))).rejects.toThrow('At 3 µs in board.part: boom');
    await expect(sim.run(1)).rejects.toThrow('At 3 µs');
  });
});

describe('waits', () => {
  test('fault 11: a wait that never ends says what it awaited, and the run can go on', async () => {
    const sim = new Simulation();
    const ready = new Module(sim, 'dut').signal('ready', false);
    const missed = await sim.until(ready.rise$.pipe(take(1)), { within: ms(2) }).catch((error) => error);
    expect(missed).toBeInstanceOf(WaitTimeout);
    expect(missed.message).toBe('Waited 2 ms for a rise of dut.ready, and gave up at 2 ms');
    await sim.run(ms(1));
    expect(sim.now()).toBe(3_000_000);
  });

  test('fault 11: a limit that was not needed does not keep the run alive', async () => {
    const sim = new Simulation();
    await sim.until(sim.after(us(1)), { within: hours(1) });
    await new Promise((resolve) => setTimeout(resolve));
    expect([sim.now(), sim.kernel.queue.first]).toEqual([1000, undefined]);
  });

  test('a wait without a limit is refused', async () => {
    const sim = new Simulation();
    await expect(sim.until(sim.after(1))).rejects.toThrow('within');
  });

  test('what happens at the limit still counts, and waits can overlap', async () => {
    const sim = new Simulation();
    const at = (time) => sim.until(sim.after(time), { within: 30 }).then(() => sim.now());
    expect(await Promise.all([at(30), at(10)])).toEqual([30, 10]);
  });
});

test('RxJS operators run in simulated time', async () => {
  const sim = new Simulation();
  const seen = [];
  sim.on(interval(ms(1), sim).pipe(take(3), debounceTime(ms(5), sim), delay(ms(2), sim)), (value) =>
    seen.push([value, sim.now()]),
  );
  timer(ms(9), sim)
    .pipe(timeout({ first: ms(4), scheduler: sim }))
    .subscribe({ error: () => seen.push(['late', sim.now()]) });
  await sim.run(ms(10));
  expect(seen).toEqual([
    ['late', 4_000_000],
    [2, 5_000_000],
  ]);
});

test('simulations are independent, and their randomness follows from the seed and the path', async () => {
  const draw = (seed, name) => new Module(new Simulation({ seed }), name).random();
  expect(draw(7, 'a')).toBe(draw(7, 'a'));
  expect(new Set([draw(7, 'a'), draw(8, 'a'), draw(7, 'b')]).size).toBe(3);

  const [one, other] = [new Simulation(), new Simulation()];
  await Promise.all([one.run(5), other.run(9)]);
  expect([one.now(), other.now()]).toEqual([5, 9]);
});

test('a name can be used once in its scope', () => {
  const board = new Module(new Simulation(), 'board');
  board.signal('x', 0);
  expect(() => new Module(board, 'x')).toThrow('board.x is used twice');
});

test('a diagnostic comes once for each place, and can be fatal or silent', async () => {
  const sim = new Simulation();
  const codes = [];
  sim.on(sim.diagnostic$, ({ code }) => codes.push(code));
  sim.treat('hush', 'silent');
  sim.treat('grave', 'fatal');
  for (const code of ['odd', 'odd', 'hush', 'grave']) sim.timer(() => sim.report(code, 'Look')).at(7);
  await expect(sim.run(10)).rejects.toThrow('At 7 ns: Look [grave]');
  expect(codes).toEqual(['odd', 'grave']);
});
