import { signal } from '@preact/signals';
import { formatTime, type Time } from '../../kernel/time';
import type { Findings as Found, LatencyState } from '../protocol';
import { counted } from './format';
import { live, send, state } from './store';
import { b, button, div, p, span } from './tags';
import { pointAt } from './waves/viewport';
import { panel, tabs } from './widgets';

const MOST_BARS = 32;
const tab = signal<'Latency' | 'Diagnostics' | undefined>(undefined);
const explained = signal('');

function goTo(time: Time, length?: Time): void {
  pointAt(time, length);
  void send({ type: 'seek', time });
}

function histogram({ bins }: LatencyState) {
  const most = bins[bins.length - 1].cycles;
  const least = most - bins[0].cycles < MOST_BARS ? Math.max(0, most - MOST_BARS + 1) : bins[0].cycles;
  const width = Math.ceil((most - least + 1) / MOST_BARS);
  const bars = Array.from({ length: Math.floor((most - least) / width) + 1 }, (_, n) => {
    const from = least + n * width;
    const own = bins.filter(({ cycles }) => cycles >= from && cycles < from + width);
    const count = own.reduce((sum, bin) => sum + bin.count, 0);
    const cycles = width === 1 ? from : `${from} to ${from + width - 1}`;
    return { count, cycles, at: own.findLast(({ at }) => at !== undefined)?.at };
  });
  const highest = Math.max(...bars.map(({ count }) => count));
  return div(
    'histogram',
    div(
      'bars',
      bars.map(({ count, cycles, at }) => {
        const title = `${cycles} cycles: ${counted(count, 'request')}`;
        const height = count === 0 ? 0 : `${Math.max(6, (100 * count) / highest)}%`;
        const onClick = () => at !== undefined && goTo(at);
        return button(
          { title, 'aria-label': title, disabled: at === undefined, onClick },
          span({ style: { height } }),
        );
      }),
    ),
    div('axis', span('', least), span('', `${most} cycles`)),
  );
}

function latencyOf(latency: LatencyState) {
  const { name, time, lost, bins, worst } = latency;
  const figures = Object.entries({ min: time.min, median: time.p50, max: time.max });
  const explain = () => {
    explained.value = name;
    goTo(worst.at, worst.duration);
  };
  return div(
    { class: 'latency', key: name, role: 'group', 'aria-label': name },
    div(
      'title',
      b('', name),
      span('', counted(time.count, 'request')),
      lost > 0 && span('bad', `${lost} lost`),
      button({ class: 'link', title: 'Go to it, and tell why', onClick: explain }, 'Longest wait'),
    ),
    bins.length > 0 && [
      div(
        'figures',
        figures.map(([what, value]) => [span('', what), span('mono', formatTime(value))]),
      ),
      histogram(latency),
    ],
    (explained.value === name || bins.length === 0 || !live) && p('explanation', worst.explanation),
  );
}

const diagnosticOf = ({ code, timeNs, path, message }: Found['diagnostics'][number]) =>
  button(
    { class: 'diagnostic', title: 'Go to this time', onClick: () => goTo(timeNs) },
    div('title', b('', code), span('', path), span('mono', formatTime(timeNs))),
    message,
  );

export function Findings() {
  const { diagnostics = [], latencies = [] } = state.value ?? {};
  const shown = tab.value ?? (diagnostics.length > 0 && latencies.length === 0 ? 'Diagnostics' : 'Latency');
  const badge = (name: string) =>
    name === 'Diagnostics' && diagnostics.length > 0 && span('badge', diagnostics.length);
  const [rows, none] =
    shown === 'Latency'
      ? [latencies.map(latencyOf), 'No interrupt has been requested.']
      : [diagnostics.map(diagnosticOf), 'No diagnostics.'];
  return panel(
    'Findings',
    tabs(['Latency', 'Diagnostics'] as const, shown, (name) => (tab.value = name), badge),
    div('content', rows.length > 0 ? rows : p('empty', none)),
  );
}
