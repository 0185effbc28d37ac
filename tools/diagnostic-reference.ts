import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { diagnosticKinds } from 'pinwave';
import 'pinwave/mb89950';
import 'pinwave/parts';
import { pageOf, table } from './reference-page';

export const REFERENCE_PATH = fileURLToPath(new URL('../docs/reference/diagnostics.md', import.meta.url));

const INTRODUCTION = `# Diagnostics

A diagnostic tells of a mistake that real hardware would hide, once for each code and place. \`sim.diagnostics\` holds
them, and \`sim.diagnostic$\` emits them. Each has a \`code\`, \`timeNs\`, \`path\` and \`message\`. One that an
instruction causes also has its \`pc\`, and its \`line\` if the firmware came as source. The log keeps 1,000 of one code
and 10,000 in all, and \`sim.droppedDiagnostics\` counts the rest.

\`sim.treat(code, 'fatal')\` makes one end the run, and \`'silent'\` drops it. The code \`'*'\` sets the default. The
command has \`--fatal\` and \`--silence\` for the same.

Your own parts can [report any code](../guides/model-a-part.md). \`diagnosticKinds()\` lists the codes that are declared, and
\`npm run docs:diagnostics\` writes this page from that list.`;

export function diagnosticReference(): Promise<string> {
  const kinds = diagnosticKinds();
  const sections = [...new Set(kinds.map(({ source }) => source))].sort().map((source) => {
    const own = kinds.filter((kind) => kind.source === source);
    const rows = own.map(({ code, cause, effect }) => [`\`${code}\``, cause, effect]);
    return `## ${source}\n\n${table([['Code', 'Cause', 'What happens'], ...rows])}`;
  });
  return pageOf(REFERENCE_PATH, [INTRODUCTION, ...sections]);
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(REFERENCE_PATH, await diagnosticReference());
