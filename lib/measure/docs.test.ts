import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import * as pinwave from 'pinwave';
import * as mb89950 from 'pinwave/mb89950';
import 'pinwave/vitest';
import { supplyCurrents } from '../../models/mb89950/supply-current';

test('the samples in docs/timing.md run, one after another', async () => {
  const page = readFileSync(new URL('../../docs/timing.md', import.meta.url), 'utf8');
  // Those that begin with a file's name are modules of their own.
  const samples = [...page.matchAll(/```ts\n(?!\/\/)(.*?)```/gs)].map(([, code]) => code);
  const names = { ...pinwave, ...mb89950, supplyCurrents, expect };
  expect.hasAssertions();
  await new Function(...Object.keys(names), `return (async () => {${samples.join('')}})()`)(
    ...Object.values(names),
  );
});
