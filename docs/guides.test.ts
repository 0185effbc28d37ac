import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { describe } from 'vitest';

// The TypeScript blocks of each of these pages make up a test file.
describe.each(['docs/write-a-scenario.md', 'docs/model-a-part.md'])('%s', async (page) => {
  const blocks = [...readFileSync(page, 'utf8').matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code);
  const file = resolve('out/guides', `${basename(page, '.md')}.ts`);
  mkdirSync('out/guides', { recursive: true });
  writeFileSync(file, blocks.join('\n'));
  await import(file);
});
