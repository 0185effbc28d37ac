import { formatTime, type Latency, type Profile } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { supplyCurrents } from '../../../models/mb89950/supply-current';
import { formatAddress } from '../../measure/chip';
import { table } from './table';

const percent = (part: number) => `${(100 * part).toFixed(part > 0 && part < 0.01 ? 3 : 1)} %`;

function formatCurrent(amperes: number): string {
  const [size, unit] = amperes >= 1e-3 ? [1e-3, 'mA'] : [1e-6, 'µA'];
  return `${Number((amperes / size).toPrecision(3))} ${unit}`;
}

function routinesOf({ routines }: Profile): string[] {
  if (routines.length === 0) return ['No instruction ran.'];
  const all = routines.reduce((sum, { cycles }) => sum + cycles, 0);
  return table([
    ['routine', 'calls', 'cycles', 'share', 'with callees'],
    ...routines.map(({ name, calls, cycles, totalCycles }) => [
      name,
      calls,
      cycles,
      percent(cycles / all),
      totalCycles,
    ]),
  ]);
}

function interruptsOf(latencies: readonly Latency[]): string[] {
  const range = ({ min, max, count }: Latency['cycles']) =>
    count === 0 ? '-' : min === max ? min : `${min}-${max}`;
  const rows = latencies
    .filter(({ worst, lost }) => worst !== undefined || lost > 0)
    .map(({ interrupt, cycles, handler, lost }) => [
      interrupt,
      cycles.count,
      lost,
      range(cycles),
      range(handler.cycles),
    ]);
  return rows.length === 0
    ? []
    : [...table([['interrupt', 'served', 'lost', 'latency cycles', 'handler cycles'], ...rows]), ''];
}

function factsOf(chip: MB89950, profile: Profile): string[] {
  const { load, deepestStack: stack, watchdogMargin, coverage, droppedSpans } = profile;
  const list = (counts: Readonly<Record<string, number>>, format: (count: number) => string) =>
    Object.entries(counts)
      .flatMap(([name, count]) => (count > 0 ? `${name} ${format(count)}` : []))
      .join(', ') || 'none';
  const facts = {
    'CPU load': `${percent(load.cpu)} of the time out of reset; ${percent(load.handlers)} in handlers`,
    Modes: list(profile.modes, formatTime),
    Resets: list(profile.resets, String),
    'Deepest stack': stack
      ? `${stack.bytes} bytes, down to ${formatAddress(stack.lowestAddress)}, in ${stack.routines.slice(0, 12).join(' > ')}${stack.routines.length > 12 ? ' > ...' : ''}`
      : 'nothing was pushed',
    'Watchdog margin':
      watchdogMargin === undefined ? 'never cleared while running' : formatTime(watchdogMargin),
    'Line coverage':
      coverage.lines > 0
        ? `${coverage.hit} of ${coverage.lines} (${percent(coverage.hit / coverage.lines)})`
        : 'the firmware has no source lines',
    'Supply current': `about ${formatCurrent(profile.meanCurrent(supplyCurrents(chip)))}, an estimate from assumed figures`,
    ...(droppedSpans > 0 && { Timeline: `full: it lacks the last ${droppedSpans} spans` }),
  };
  return Object.entries(facts).map(([name, fact]) => `${name.padEnd(17)}${fact}`);
}

export function profileReport(chip: MB89950, profile: Profile, latencies: readonly Latency[]): string {
  return [
    `${chip.path} running ${chip.firmware.name} for ${formatTime(profile.duration)}`,
    '',
    ...routinesOf(profile),
    '',
    ...interruptsOf(latencies),
    ...factsOf(chip, profile),
  ].join('\n');
}
