import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Module, ms, ProtocolDecoder, Simulation, snapshot } from 'pinwave';
import * as parts from 'pinwave/parts';
import gallery from '../../tools/browser/panel/gallery';
import { viewOf } from './view';

const { Button, KeyMatrix } = parts;
const labelsOf = (part) => viewOf(part).controls.map(({ label }) => label);

test('each exported part has a view that shows something, before time begins and after', async () => {
  // A decoder has a lane, and a target is a piece of a part.
  const isPart = ([name, value]) =>
    /^[A-Z]/.test(name) &&
    !(value.prototype instanceof ProtocolDecoder) &&
    !['I2cTarget', 'SpiTarget'].includes(name);
  const sim = new Simulation();
  const made = Object.values(gallery(sim));
  const showsNothing = ([, kind]) => {
    const part = made.find(({ constructor }) => constructor === kind);
    const { svg, text, readings = [], controls = [] } = (part && viewOf(part)) ?? {};
    return text?.startsWith('view() failed') || !(svg || text || readings.length || controls.length);
  };
  const lacking = () =>
    Object.entries(parts)
      .filter(isPart)
      .filter(showsNothing)
      .map(([name]) => name);
  expect(lacking()).toEqual([]);
  await sim.run(ms(1));
  expect(lacking()).toEqual([]);
});

test('a passive part shows its value, its voltage and its current', async () => {
  const sim = new Simulation();
  const { resistor, capacitor, inductor } = gallery(sim);
  await sim.run(ms(5));
  expect([resistor, capacitor, inductor].map((part) => viewOf(part).readings)).toEqual([
    ['4.7 kΩ', '2.5 V', '532 µA'],
    ['47 nF', '2.5 V', '0 A'],
    ['10 mH', '455 mV', '4.55 mA'],
  ]);
});

test('looking at the parts changes no result', async () => {
  const run = async (pauses) => {
    const sim = new Simulation();
    const made = Object.values(gallery(sim));
    for (const pause of pauses) {
      made.forEach(viewOf);
      await sim.run(pause);
    }
    await sim.run(ms(30) - sim.now());
    return [snapshot(sim), sim.diagnostics];
  };
  const unseen = await run([]);
  const pauses = fc.array(fc.integer({ min: 0, max: ms(3) }), { minLength: 1, maxLength: 10 });
  await fc.assert(
    fc.asyncProperty(pauses, async (each) => void expect(await run(each)).toEqual(unseen)),
    { seed: 1, numRuns: 8 },
  );
});

test('a key matrix shows its keys in its own rows', () => {
  const matrix = new KeyMatrix(new Simulation(), 'pad', { keys: ['123', ['*', '0', 'ok']] });
  expect([labelsOf(matrix), viewOf(matrix).columns]).toEqual([['1', '2', '3', '*', '0', 'ok'], 3]);
});

test("a subclass's own view wins, and a member of that name that is no method hides nothing", () => {
  class Drawn extends Button {
    view() {
      return { text: 'mine' };
    }
  }
  class WithField extends Button {
    view = 'front';
  }
  class WithGetter extends Button {
    get view() {
      throw new Error('not for the workbench');
    }
  }
  const sim = new Simulation();
  expect(viewOf(new Drawn(sim, 'drawn')).text).toBe('mine');
  expect([new WithField(sim, 'field'), new WithGetter(sim, 'getter')].map(labelsOf)).toEqual([
    ['Press'],
    ['Press'],
  ]);
});

test.each([
  [() => 'text', 'it must return an object with svg, text or controls'],
  [
    () => ({ controls: [{ kind: 'knob' }] }),
    'controls must be a list, each of the kind button, key, slider, line, number, choice, memory',
  ],
  [
    () => ({ controls: [{ kind: 'number', label: 'Gain', value: 1 }] }),
    'the number "Gain" needs the option control.set: text',
  ],
  [
    () => ({ controls: [{ kind: 'choice', label: 'Range', value: 'a', choices: 'ab' }] }),
    `the choice "Range": control.choices must be a list, each item an object with label, call, not 'ab'`,
  ],
  [async () => ({ text: 'late' }), 'it must not be async'],
])('a view that is at fault shows the fault: %s', (view, fault) => {
  const part = Object.assign(new Module(new Simulation(), 'mine'), { view });
  expect(viewOf(part)).toEqual({ text: `view() failed: ${fault}` });
});
