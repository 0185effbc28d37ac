import { inspect } from 'node:util';
import { formatTime, hex, type Simulation } from 'pinwave';
import type { Target } from '../../chip/target';
import { printable } from '../../firmware/text';
import { counted, grouped } from '../../kernel/counted';
import type { ChipEvents, Occurrences } from '../../measure/chip-events';
import { summariesOf } from '../../part/summary';
import { shortenPaths } from '../terminal';
import type { Activity } from './activity';
import { decoderLines } from './decoder-lines';
import type { Outcome } from './outcome';
import { pinLines } from './pin-lines';
import { BRIDGE_NAME } from './uart-bridge';
import { besideNames, countedUntil } from './wording';

const MOST_LISTED = 30;
const BYTES_PER_ROW = 16;
const REGISTERS_PER_ROW = 12;

const block = (title: string, lines: readonly string[]) => [
  '',
  printable(title),
  ...lines.map((line) => `  ${printable(line)}`),
];

const section = (title: string, lines: readonly string[]) => (lines.length === 0 ? [] : block(title, lines));

const phrasesOf = (tally: ReadonlyMap<string, Occurrences>) =>
  [...tally].map(
    ([what, { count, last }]) =>
      `${what}${count > 1 ? ` × ${grouped(count)}, the last` : ''} at ${formatTime(last)}`,
  );

const listLine = (title: string, phrases: readonly string[]) =>
  phrases.length > 0 ? [`${title}: ${phrases.join('; ')}`] : [];

const inRows = <T>(items: readonly T[], perRow: number): T[][] =>
  Array.from({ length: Math.ceil(items.length / perRow) }, (_, row) =>
    items.slice(row * perRow, (row + 1) * perRow),
  );

function workLines({ counts: { instructions, cycles } }: Target): string[] {
  const counts = Object.entries({ instruction: instructions, cycle: cycles }).flatMap(([noun, count]) =>
    count === undefined ? [] : counted(count, noun),
  );
  return counts.length > 0 ? [counts.join(' in ')] : [];
}

function registerLines(target: Target): string[] {
  const widths = new Map(target.cpuRegisters().map(({ name, bits }) => [name.toUpperCase(), bits]));
  const cells = target
    .plainRegisters()
    .map(({ name, value, bits }) => `${name}=${hex(value, Math.ceil((widths.get(name) ?? bits) / 4))}`);
  return inRows(cells, REGISTERS_PER_ROW).map((row) => row.join(' '));
}

function interruptLines(events: ChipEvents): string[] {
  const { interrupts } = events.target;
  const taken = interrupts
    .filter(({ taken }) => taken > 0)
    .map(({ name, taken }) => `${name} × ${grouped(taken)}`);
  const waiting = interrupts.flatMap((source) => {
    const since = events.waitingSince(source);
    return since === undefined ? [] : `${source.name} waiting since ${formatTime(since)}`;
  });
  return [
    `Interrupts taken: ${taken.join(', ') || 'none'}`,
    ...listLine('Requests not taken', [...phrasesOf(events.withdrawn), ...waiting]),
  ];
}

/** What the model does not tell is left out, and not shown as none. */
function chipSection(events: ChipEvents): string[] {
  const { target } = events;
  const { path, inspection } = target;
  const part = inspection.part === undefined ? '' : ` (${inspection.part})`;
  return section(shortenPaths(`${path}${part} is ${target.whereabouts()}`), [
    ...workLines(target),
    ...registerLines(target),
    ...(target.member('reset$') ? [`Resets: ${phrasesOf(events.resets).join('; ') || 'none'}`] : []),
    ...listLine('Wake-ups', phrasesOf(events.wakeUps)),
    ...(target.member('interrupts') ? interruptLines(events) : []),
  ]);
}

function signalLines(watched: Activity['signals']): string[] {
  const signals = watched
    .map(({ signal, changes }) => ({ signal, ...changes() }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => a.first - b.first);
  const lines = besideNames(
    signals.slice(0, MOST_LISTED).map(({ signal: { path, value }, count, last }) => {
      const shown = inspect(value, {
        breakLength: Infinity,
        compact: true,
        maxStringLength: 200,
        maxArrayLength: 16,
      });
      return [path, [`${countedUntil(count, 'change', last)}; now ${shown}`]];
    }),
  );
  return signals.length > MOST_LISTED ? [...lines, `and ${signals.length - MOST_LISTED} more`] : lines;
}

function dumpLines({ address, bytes }: Outcome['dumps'][number], addresses: number): string[] {
  return inRows(bytes, BYTES_PER_ROW).map((row, n) => {
    const cells = row.map((byte) => hex(byte, 2));
    return `${hex((address + n * BYTES_PER_ROW) % addresses)}  ${cells.join(' ')}`;
  });
}

function diagnosticLines({ diagnostics, droppedDiagnostics }: Simulation): string[] {
  const lines = diagnostics.slice(0, MOST_LISTED).map(({ code, timeNs, path, message }) => {
    const owner = path === '' || message.startsWith(`${path}: `) ? '' : `${path}: `;
    return `${formatTime(timeNs)}  ${owner}${shortenPaths(message)} [${code}]`;
  });
  const more = diagnostics.length - lines.length;
  return [
    ...lines,
    ...(more > 0 ? [`and ${grouped(more)} more, which --json lists`] : []),
    ...(droppedDiagnostics > 0
      ? [`and ${grouped(droppedDiagnostics)} more, which the full log dropped`]
      : []),
  ];
}

const nameOf = (path: string) => (path.startsWith(`${BRIDGE_NAME}.`) ? 'The terminal of --uart' : path);

/** The run as a person wants to read it. */
export function summaryOf({ sim, target, dumps, written }: Outcome, activity: Activity): string {
  const happenings = [
    ...summariesOf(sim).flatMap(({ part, title, lines }) => block(`${nameOf(part.path)} ${title}`, lines)),
    ...activity.chips.flatMap(chipSection),
    ...section('Decoders', decoderLines(sim)),
    ...section('Pins', pinLines(activity.pins)),
    ...section('Signals', signalLines(activity.signals)),
  ];
  const lines = [
    `Ran for ${formatTime(sim.now())}, with ${counted(sim.diagnostics.length + sim.droppedDiagnostics, 'diagnostic')}`,
    ...(activity.since > 0
      ? [
          `Edges, resets and wake-ups count from ${formatTime(activity.since)}, where the board's function ended`,
        ]
      : []),
    ...(happenings.length > 0 ? happenings : ['', 'No pin or signal changed']),
    ...section('Memory', target ? dumps.flatMap((dump) => dumpLines(dump, target.addresses('data'))) : []),
    ...section('Diagnostics', diagnosticLines(sim)),
    ...(written.length === 0 ? [] : ['', printable(`Wrote ${written.join(' and ')}`)]),
  ];
  return `${lines.join('\n')}\n`;
}
