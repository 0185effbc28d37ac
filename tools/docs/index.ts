// Writes the pages of docs/reference that are generated from the models.
import { writeFileSync } from 'node:fs';
import { generate, PAGE_NAMES, pathOf } from './pages';

for (const name of PAGE_NAMES) writeFileSync(pathOf(name), await generate(name));
