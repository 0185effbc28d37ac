import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Module, nameNet, netsOf, pullDown, pullUp, Simulation } from 'pinwave';
import { LogicGate, Resistor, Supply } from 'pinwave/parts';
import { bundleBuses } from './buses';
import { draw } from './drawing';
import { textWidth } from './shapes';
import { Wiring } from './wiring';

// Rectangles as [left, top, right, bottom]. A wire is one without width or without height.
const ofBounds = ({ x, y, width, height }) => [x, y, x + width, y + height];
const ofLine = ({ x1, y1, x2, y2 }) => [
  Math.min(x1, x2),
  Math.min(y1, y2),
  Math.max(x1, x2),
  Math.max(y1, y2),
];
const ofPoint = ({ x, y }) => [x, y, x, y];
const touch = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
const enters = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const endsOf = ([left, top, right, bottom]) => [
  ofPoint({ x: left, y: top }),
  ofPoint({ x: right, y: bottom }),
];
/** Anything but a plain crossing. */
const joins = (a, b) => endsOf(a).some((end) => touch(end, b)) || endsOf(b).some((end) => touch(end, a));
const pairsOf = (items) => items.flatMap((one, n) => items.slice(n + 1).map((other) => [one, other]));

function ofText({ role, text, attributes: { x, y, 'text-anchor': anchor } }) {
  const width = textWidth(role, text || '0');
  const left = x - { start: 0, middle: width / 2, end: width }[anchor];
  return [left, y - 8, left + width, y];
}

const wiresOf = ({ nets }) =>
  nets.flatMap((net) =>
    net.shapes
      .filter(({ role }) => role === 'wire')
      .map(({ attributes }) => ({ net, at: ofLine(attributes) })),
  );

/** What a reader would find wrong. */
function faultsOf(drawing) {
  const faults = [];
  const wires = wiresOf(drawing);
  const boxes = drawing.parts.map(({ bounds }) => ofBounds(bounds));
  const shapes = [...drawing.parts, ...drawing.nets].flatMap(({ shapes }) => shapes);
  const texts = shapes.filter(({ tag }) => tag === 'text').map(ofText);
  const sheet = [0, 0, drawing.width, drawing.height];
  if (pairsOf(boxes).some(([a, b]) => touch(a, b))) faults.push('boxes overlap');
  if (pairsOf(texts).some(([a, b]) => enters(a, b))) faults.push('texts overlap');
  if (![...boxes, ...texts, ...wires.map(({ at }) => at)].flatMap(endsOf).every((end) => touch(end, sheet))) {
    faults.push('something is off the sheet');
  }
  for (const { net, at } of wires) {
    if (at[0] !== at[2] && at[1] !== at[3]) faults.push(`${net.net.label} slants`);
    if (boxes.some((box) => enters(at, box))) faults.push(`${net.net.label} crosses a box`);
    if (texts.some((text) => enters(at, text))) faults.push(`${net.net.label} crosses a text`);
    const own = wires.filter((other) => other.net === net && other.at !== at);
    const dots = net.shapes.filter(({ role }) => role === 'junction').map(({ attributes }) => attributes);
    for (const end of endsOf(at)) {
      const isTee = own.some(
        (other) => touch(end, other.at) && !endsOf(other.at).some((tip) => touch(tip, end)),
      );
      if (isTee && !dots.some(({ cx, cy }) => cx === end[0] && cy === end[1]))
        faults.push('a dot is missing');
    }
  }
  for (const [a, b] of pairsOf(wires)) {
    if (a.net !== b.net && joins(a.at, b.at)) faults.push(`${a.net.net.label} touches ${b.net.net.label}`);
  }
  return faults;
}

/** The sets of pins that the picture joins, by wires that meet, by equal labels and by equal rail symbols. */
function readBack(drawing) {
  const shapes = drawing.nets.flatMap(({ shapes }) => shapes);
  const flags = shapes.flatMap(({ tag, role, attributes }, n) =>
    tag === 'rect' && role === 'mark' ? { at: ofBounds(attributes), key: shapes[n + 1].text } : [],
  );
  const rails = shapes.flatMap(({ tag, attributes }) => {
    if (tag !== 'path') return [];
    const [x, y] = /translate\((\S+) (\S+)\)/.exec(attributes.transform).slice(1).map(Number);
    return { at: ofPoint({ x, y }), key: attributes.d };
  });
  const pins = drawing.nets.flatMap(({ pins }) => pins.map((pin) => ({ at: ofPoint(pin), path: pin.path })));
  const wires = wiresOf(drawing);
  const onWire = ({ at }) => wires.some((wire) => joins(wire.at, at));
  const unread = new Set([...pins, ...wires, ...flags, ...rails.filter(onWire)]);
  const nets = [];
  for (const first of pins) {
    if (!unread.delete(first)) continue;
    const found = [first];
    for (const { at, key } of found) {
      for (const next of unread) {
        if ((key && key === next.key) || joins(at, next.at)) found.push(unread.delete(next) && next);
      }
    }
    nets.push(found.flatMap(({ path }) => path ?? []));
  }
  return nets;
}

const tidy = (nets) =>
  nets
    .filter((paths) => paths.length > 1)
    .map((paths) => paths.toSorted().join(' '))
    .sort();

class Box extends Module {
  constructor(parent, name, count, isProcessor) {
    super(parent, name);
    this.pins = Array.from({ length: count }, (_, n) =>
      this.pin(`D${n}`, { optional: true, number: isProcessor ? n + 1 : undefined }),
    );
    if (isProcessor) this.cpu = { registers: { pc: 0 } };
  }
}

const BOARDS = fc.record({
  // No pins stand for a resistor.
  parts: fc.array(fc.oneof(fc.constant(0), fc.integer({ min: 1, max: 4 }), fc.integer({ min: 5, max: 24 })), {
    minLength: 1,
    maxLength: 24,
    size: 'max',
  }),
  joints: fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom(1, 1, 1, 1, 5)), {
    maxLength: 50,
    size: 'max',
  }),
  extras: fc.array(fc.tuple(fc.nat(), fc.nat(5)), { maxLength: 16, size: 'max' }),
});

function build({ parts, joints, extras }) {
  const sim = new Simulation();
  const pins = parts.flatMap((count, n) =>
    Object.values(
      (count ? new Box(sim, `u${n}`, count, count > 18) : new Resistor(sim, `r${n}`, { ohms: 1 })).pins,
    ),
  );
  const pin = (n) => pins[n % pins.length];
  for (const [from, to, width] of joints)
    for (let n = 0; n < width; n++) sim.connect(pin(from + n), pin(to + n));
  const railed = new Set();
  for (const [n, kind] of extras) {
    const { net } = pin(n);
    if (kind < 2 && !railed.has(net)) sim.connect(pin(n), [sim.ground, sim.vcc][kind]);
    if (kind === 2 || kind === 3) sim.connect(pin(n), kind === 2 ? pullUp(4700) : pullDown(47_000));
    if (kind === 4) sim.drive(pin(n), 1);
    railed.add(sim.ground.net).add(sim.vcc.net);
  }
  const named = new Set(extras.filter(([, kind]) => kind === 5).map(([n]) => pin(n).net));
  [...named].forEach((net, n) => nameNet(net.pins[0], `NET_${n}`));
  return sim;
}

test('on any board the picture joins just the pins that are wired, and nothing lies on anything else', () => {
  const property = fc.property(BOARDS, (plan) => {
    const sim = build(plan);
    const { netlist } = new Wiring(sim);
    const drawing = draw(netlist);
    const wired = netsOf(sim).map((net) => net.filter(({ owner }) => owner !== sim).map(({ path }) => path));
    expect(tidy(readBack(drawing))).toEqual(tidy(wired));
    expect(faultsOf(drawing)).toEqual([]);
    expect(faultsOf(draw(bundleBuses(netlist)))).toEqual([]);
  });
  fc.assert(property, { seed: 777, numRuns: 80 });
}, 60_000);

const SCENARIOS = readdirSync('scenarios', { recursive: true }).filter((file) => file.endsWith('board.ts'));

test.each(SCENARIOS)('%s is drawn cleanly, and fits a screen', async (file) => {
  const sim = new Simulation();
  await (await import(`${process.cwd()}/scenarios/${file}`)).default(sim);
  const drawing = draw(bundleBuses(new Wiring(sim).netlist));
  expect(faultsOf(drawing)).toEqual([]);
  expect(drawing.width).toBeLessThan(1440);
  expect(drawing.height).toBeLessThan(900);
});

test("a supply that feeds several parts is shown by labels, and its parts' other nets by wires", () => {
  const sim = new Simulation();
  const [first, second] = ['first', 'second'].map((name) => new LogicGate(sim, name, { type: 'not' }).pins);
  sim.connect(new Supply(sim, 'supply', { volts: 3.3 }).pins.out, first.VCC, second.VCC);
  sim.connect(first.out, second.in[0]);
  nameNet(first.VCC, '3V3');
  nameNet(first.out, 'MIDDLE');
  const labels = draw(new Wiring(sim).netlist)
    .nets.flatMap(({ shapes }) => shapes)
    .flatMap(({ role, text }) => (role === 'label' ? text : []));
  expect(labels.sort()).toEqual(['3V3', '3V3', '3V3', 'MIDDLE']);
});

function ladder(length) {
  const sim = new Simulation();
  const rungs = Array.from({ length }, (_, n) => new Resistor(sim, `r${n}`, { ohms: 1 }).pins);
  rungs.slice(1).forEach(({ a }, n) => sim.connect(a, rungs[n].b));
  return new Wiring(sim).netlist;
}

test('a long chain is cut into rows by labels', () => {
  const drawing = draw(ladder(300));
  expect(tidy(readBack(drawing))).toHaveLength(299);
  expect(drawing.width / drawing.height).toBeLessThan(3);
});

test('hundreds of crossing nets get labels, and are all drawn', () => {
  const sim = new Simulation();
  const [a, b, c] = ['a', 'b', 'c'].map((name) => new Box(sim, name, 150).pins);
  a.forEach((pin, n) => sim.connect(pin, b[(7 * n) % 150], c[(13 * n) % 150]));
  const wired = netsOf(sim).map((net) => net.map(({ path }) => path));
  expect(tidy(readBack(draw(new Wiring(sim).netlist)))).toEqual(tidy(wired));
});

test('a board that is too big is refused in plain words', () => {
  expect(() => draw(ladder(1001))).toThrow('too big to draw: it has 1,001 parts with 2,002 pins');
});
