import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as pinwave from 'pinwave';
import * as parts from './index';

const examples = ['circuits.md', 'parts-analog.md'].flatMap((page) => {
  const sections = readFileSync(new URL(`../../../docs/${page}`, import.meta.url), 'utf8').split('\n## ');
  return sections.flatMap((text) =>
    [...text.matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => [text.split('\n')[0], code]),
  );
});

test.each(examples)('the example under "%s" runs', async (_, code) => {
  const sim = new pinwave.Simulation();
  const names = { ...pinwave, ...parts, expect, sim };
  await new Function(...Object.keys(names), `return (async () => {${code}})()`)(...Object.values(names));
  expect(sim.diagnostics.filter(({ code }) => code !== 'unconnected-pin')).toEqual([]);
});

test('every part has an example', () => {
  const code = examples.join();
  expect(Object.keys(parts).filter((name) => !code.includes(`new ${name}(`))).toEqual([]);
});
