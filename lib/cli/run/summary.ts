import { formatTime, type Diagnostic, type Spread } from 'pinwave';
import type { MB89950 } from 'pinwave/mb89950';
import { hex } from '../../../models/f2mc8l/hex';
import { printable } from '../../firmware/text';
import { chipsOf, displaysOf } from '../board';
import { shortenPaths } from '../terminal';
import type { Outcome } from './outcome';
import type { PinActivity, Stretch } from './pin-activity';

const MOST_DIAGNOSTICS = 30;
const BYTES_PER_ROW = 16;

const counted = (count: number, noun: string) =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
const rounded = (value: number, digits: number) => Number(value.toPrecision(digits));

function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['', printable(title), ...lines.map((line) => `  ${printable(line)}`)];
}

function chipLines({ cpu, interrupts }: MB89950): string[] {
  const names = ['pc', 'a', 't', 'ix', 'ep', 'sp', 'ps'] as const;
  const taken = Object.values(interrupts).filter(({ taken }) => taken > 0);
  const list = taken.map(({ name, taken }) => `${name} × ${taken.toLocaleString('en')}`);
  return [
    `${counted(cpu.instructions, 'instruction')} in ${counted(cpu.cycles, 'cycle')}`,
    names.map((name) => `${name.toUpperCase()}=${hex(cpu.registers[name])}`).join(' '),
    `Interrupts taken: ${list.join(', ') || 'none'}`,
  ];
}

function widths(level: string, { count, min, max }: Spread): string[] {
  if (count === 0) return [];
  return [`${level} for ${formatTime(min)}${min === max ? '' : ` to ${formatTime(max)}`}`];
}

function stretchLine({ start, periods, length, high }: Stretch): string {
  const rate = `${formatTime(length / periods)} (${rounded((1e9 * periods) / length, 6)} Hz)`;
  const duty = Number(((100 * high) / length).toFixed(1));
  return `from ${formatTime(start)}: ${counted(periods, 'period')} of ${rate}, duty ${duty} %`;
}

function pinLines(activities: readonly PinActivity[]): string[] {
  const active = activities
    .map((activity) => ({ pin: activity.pin, ...activity.finish() }))
    .filter(({ wave }) => wave.edges > 0);
  const width = Math.max(...active.map(({ pin }) => pin.path.length));
  return active.flatMap(({ pin, wave, lastEdge, stretches, others }) => {
    const level = Number.isNaN(pin.volts)
      ? 'floating'
      : { 0: 'low', 1: 'high', x: 'between levels' }[pin.level];
    const edges = `${counted(wave.edges, 'edge')}${wave.edges > 1 ? ', the last' : ''} at ${formatTime(lastEdge)}`;
    const pulses = [...widths('high', wave.high), ...widths('low', wave.low)].join(', ');
    const steady = stretches.reduce((sum, { periods }) => sum + periods, 0);
    const details = stretches.map(stretchLine);
    if (pulses && steady <= wave.period.count / 2) details.unshift(pulses);
    if (others > 0) details.push(`and ${counted(others, 'shorter steady run')}`);
    return [
      `${pin.path.padEnd(width)}  ${edges}; now ${level}`,
      ...details.map((line) => `${' '.repeat(width)}  ${line}`),
    ];
  });
}

function dumpLines({ address, bytes }: Outcome['dumps'][number]): string[] {
  return Array.from({ length: Math.ceil(bytes.length / BYTES_PER_ROW) }, (_, row) => {
    const offset = row * BYTES_PER_ROW;
    const cells = bytes.slice(offset, offset + BYTES_PER_ROW).map((byte) => hex(byte, 2));
    return `${hex((address + offset) & 0xffff)}  ${cells.join(' ')}`;
  });
}

function diagnosticLines(diagnostics: readonly Diagnostic[]): string[] {
  const lines = diagnostics
    .slice(0, MOST_DIAGNOSTICS)
    .map(
      ({ code, timeNs, path, message }) =>
        `${formatTime(timeNs)}  ${path && `${path}: `}${message} [${code}]`,
    );
  const more = diagnostics.length - lines.length;
  return more > 0 ? [...lines, `and ${more} more, which --json lists`] : lines;
}

/** The run as a person wants to read it. */
export function summaryOf({ sim, pins, dumps, vcd }: Outcome): string {
  const lines = [
    `Ran for ${formatTime(sim.now())}, with ${counted(sim.diagnostics.length, 'diagnostic')}`,
    ...displaysOf(sim).flatMap((glass) =>
      section(`${glass.path} shows "${glass.text}"`, glass.terminal().split('\n')),
    ),
    ...chipsOf(sim).flatMap((chip) =>
      section(`${chip.path} (${chip.configuration.part}) is ${chip.whereabouts()}`, chipLines(chip)),
    ),
    ...section('Pins', pinLines(pins)),
    ...section('Memory', dumps.flatMap(dumpLines)),
    ...section('Diagnostics', diagnosticLines(sim.diagnostics)),
    ...(vcd === undefined ? [] : ['', printable(`Wrote ${vcd}`)]),
  ];
  return `${shortenPaths(lines.join('\n'))}\n`;
}
