import { diagnosticKinds } from 'pinwave';
import 'pinwave/mb89950';
import 'pinwave/parts';
import { code, table } from './markdown';

const INTRODUCTION = `# Diagnostics

A diagnostic reports a mistake that real hardware would hide, such as a floating input or a write to ROM. This page lists
every built-in code, with its cause and what the simulation does next. Your own parts can
[report codes of their own](../guides/model-a-part.md), and \`diagnosticKinds()\` returns all declared codes.

By default a diagnostic is logged and the run continues. \`sim.treat(code, 'fatal')\` makes it end the run with an error,
\`'silent'\` discards it, and \`'report'\` restores the default. The code \`'*'\` stands for every code that has no treatment of
its own. On the command line, use \`--fatal\` and \`--silence\`.

\`sim.diagnostics\` holds the log, and \`sim.diagnostic$\` emits each new entry. An entry has a \`code\`, a \`timeNs\`, a
\`message\` and the \`path\` of the module that reported it. If an instruction caused it, it also has the instruction's \`pc\`
and, where the source is known, its \`line\`. A mistake that repeats in the same place is logged once. The log keeps 1,000
entries for one code and 10,000 in all, and \`sim.droppedDiagnostics\` counts the rest.`;

export function diagnosticsPage(): string[] {
  const kinds = diagnosticKinds();
  const sections = [...new Set(kinds.map(({ source }) => source))].sort().flatMap((source) => {
    const rows = kinds
      .filter((kind) => kind.source === source)
      .map((kind) => [code(kind.code), kind.cause, kind.effect]);
    return [`## ${source}`, table([['Code', 'Cause', 'What the simulation does'], ...rows])];
  });
  return [INTRODUCTION, ...sections];
}
