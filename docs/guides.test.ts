import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from 'vitest';
import { Module } from 'pinwave';
import * as parts from 'pinwave/parts';
import { PAGES, ROOT, writeSamples } from './test-kit/samples';

/** Every simulation that a sample makes, also through a tool such as `findWorstLatency`. */
const simulations = vi.hoisted(() => []);
vi.mock('../lib/net/simulation', async (original) => {
  const real = await original();
  class Simulation extends real.Simulation {
    constructor(options) {
      super(options);
      simulations.push(this);
    }
  }
  return { ...real, Simulation };
});

/** The diagnostics that a sample sets out to show, by the name of its test. */
const SHOWN = {
  'a buzzer names its mistakes': ['buzzer-overload'],
  'Ratings in a part of your own': ['over-rating'],
};

beforeAll(() => void vi.spyOn(console, 'log').mockReturnValue());
afterAll(() => process.chdir(ROOT));

afterEach(({ task }) => {
  const diagnostics = simulations.splice(0).flatMap((sim) => sim.diagnostics);
  const messages = diagnostics.map(({ message }) => message).join('\n');
  expect([...new Set(diagnostics.map(({ code }) => code))], messages).toEqual(SHOWN[task.name] ?? []);
});

for (const { page, folder, sources } of writeSamples('samples')) {
  describe(page, async () => {
    beforeAll(() => process.chdir(folder));
    for (const path of sources) if (path.endsWith('.test.ts')) await import(path);
  });
}

test('every part has a sample', () => {
  const samples = PAGES.flatMap(({ blocks }) => blocks.map(({ code }) => code)).join('');
  const classes = Object.keys(parts).filter((name) => parts[name].prototype instanceof Module);
  expect(classes).toContain('Button');
  expect(classes.filter((name) => !samples.includes(`new ${name}(`))).toEqual([]);
});
