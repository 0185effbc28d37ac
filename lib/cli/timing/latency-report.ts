import { formatTime, type Distribution, type WorstLatency } from 'pinwave';
import { table } from './table';

const MOST_ROWS = 24;
const LONGEST_BAR = 40;

function histogramOf({ histogram, min, max }: Distribution): string[] {
  const width = Math.ceil((max - min + 1) / MOST_ROWS);
  const counts = new Array<number>(Math.floor((max - min) / width) + 1).fill(0);
  for (const { value, count } of histogram) counts[Math.floor((value - min) / width)] += count;
  const labelOf = (row: number) => {
    const [first, last] = [min + row * width, Math.min(max, min + (row + 1) * width - 1)];
    return first === last ? first : `${first}-${last}`;
  };
  const bars = counts.map((count) => '#'.repeat(Math.ceil((LONGEST_BAR * count) / Math.max(...counts))));
  const lines = table([['cycles', 'trials'], ...counts.map((count, row) => [labelOf(row), count])]);
  return lines.map((line, row) => `${line}  ${bars[row - 1] ?? ''}`.trimEnd());
}

interface Search {
  readonly pin: string;
  readonly edge: string;
  readonly from: number;
  readonly window: number;
}

export function latencyReport({ interrupt, time, cycles, worst }: WorstLatency, search: Search): string {
  const { pin, edge, from, window } = search;
  const figures = ['min', 'mean', 'p50', 'p90', 'p99', 'max'] as const;
  return [
    `${interrupt} after a ${edge} of ${pin}, from the request to the handler's first instruction`,
    '',
    ...table([
      ['', ...figures],
      ['cycles', ...figures.map((name) => Number(cycles[name].toFixed(1)))],
      ['time', ...figures.map((name) => formatTime(time[name]))],
    ]),
    '',
    ...histogramOf(cycles),
    '',
    `The worst case comes with the edge at ${formatTime(worst.edgeNs)}.`,
    worst.explanation,
    '',
    `Trials: ${cycles.count}, on both sides of every cycle edge from ${formatTime(from)} to ${formatTime(from + window)}.`,
    'That is exhaustive for this board and window, and says nothing of any other.',
  ].join('\n');
}
