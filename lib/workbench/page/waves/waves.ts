import { computed, effect, signal } from '@preact/signals';
import { h } from 'preact';
import { formatTime } from '../../../kernel/time';
import type { Track } from '../../track';
import { dark, downloadVcd } from '../actions';
import { formatFrequency, formatSample } from '../format';
import { board, live, send, state, tracks } from '../store';
import { classes } from '../classes';
import { b, button, canvas, datalist, div, option, span } from '../tags';
import { entry, panel, toggle } from '../widgets';
import { heightOf } from './lanes';
import { drawPlot } from './plot';
import { press, scaleOf, wheel } from './pointer';
import * as view from './viewport';

const scroll = signal(0);
const channelList = computed(() =>
  datalist(
    { id: 'channels' },
    board.value?.channels.map(({ id }) => option({ value: id })),
  ),
);

let stopPainting: (() => void) | undefined;

/** Paints whenever the canvas, the theme or what it shows has changed. */
function paintOn(element: HTMLCanvasElement | null): void {
  stopPainting?.();
  if (!element) return;
  const size = signal({ width: 0, height: 0 });
  const observer = new ResizeObserver(
    () => (size.value = { width: element.clientWidth, height: element.clientHeight }),
  );
  observer.observe(element);
  let frame = 0;
  const stop = effect(() => {
    const { time: now = 0, end = 0, diagnostics = [], decoders = [] } = state.value ?? {};
    const scene = {
      scale: scaleOf(size.value.width),
      height: size.value.height,
      tracks: tracks.value,
      cursors: view.cursors.value,
      diagnostics: [...diagnostics, ...decoders.flatMap(({ faults }) => faults)].map(({ timeNs }) => timeNs),
      scroll: scroll.value,
      dark: dark.value,
      now,
      end,
    };
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => drawPlot(element, scene));
  });
  stopPainting = () => {
    stop();
    observer.disconnect();
  };
}

/** A full name, or the end of one, such as `P41`. */
function addTrace(text: string): void {
  const channels = board.value?.channels ?? [];
  const name = text.trim();
  const lower = name.toLowerCase();
  const channel =
    channels.find(({ id }) => id === name) ??
    channels.find(({ id }) => id.toLowerCase() === lower) ??
    channels.find(({ id, kind }) => kind !== 'decoded' && id.toLowerCase().endsWith(`.${lower}`));
  void send({ type: 'trace', id: channel?.id ?? name, shown: true });
}

function labelOf(track: Track, index: number) {
  const { id, kind } = track;
  const time = view.cursors.value[view.activeCursor.value] ?? state.value?.time ?? 0;
  const dot = kind === 'decoded' ? 0 : id.lastIndexOf('.') + 1;
  return div(
    {
      class: classes('label', { chosen: view.lane.value === index }),
      style: { height: `${heightOf(track)}px` },
      role: 'group',
      'aria-label': id,
      title: track.dropped > 0 ? `${id}: kept from ${formatTime(track.times[0])}` : id,
      onClick: () => (view.lane.value = index),
    },
    span('name', span('owner', id.slice(0, dot)), id.slice(dot)),
    span('value', time <= track.until && formatSample(kind, track.values[track.indexAt(time)])),
    live &&
      button({ 'aria-label': `Remove ${id}`, onClick: () => send({ type: 'trace', id, shown: false }) }, '×'),
  );
}

function Measurement() {
  const [first, second] = view.cursors.value;
  if (first === undefined && second === undefined)
    return span('hint', 'Click for cursor A, Shift-click for B');
  const gap = first === undefined || second === undefined ? 0 : Math.abs(second - first);
  const cursor = (time: number | undefined, n: number) =>
    time !== undefined && span(`cursor${n}`, b('', 'AB'[n]), formatTime(time));
  return div(
    { class: 'measurement', role: 'group', 'aria-label': 'Cursors' },
    view.cursors.value.map(cursor),
    gap > 0 && [span('gap', b('', 'Δ'), formatTime(gap)), span('gap', b('', '1/Δ'), formatFrequency(gap))],
    live &&
      button({ onClick: view.goToCursor, title: 'Take the board to the time of the cursor (G)' }, 'Go there'),
  );
}

export function Waves() {
  return panel(
    'Waveforms',
    [
      h(Measurement, null),
      div(
        'segments',
        button({ onClick: () => view.zoom(2), 'aria-label': 'Zoom out' }, '−'),
        button({ onClick: () => view.zoom(0.5), 'aria-label': 'Zoom in' }, '+'),
        button({ onClick: view.fit, title: 'F' }, 'Fit'),
        live && toggle('Follow', view.following.value, view.followNow, 'N'),
      ),
      live && button({ onClick: downloadVcd, title: 'Download these traces' }, 'VCD'),
    ],
    div(
      'plot',
      div(
        'side',
        div('adder', live && [entry('Add a pin or signal', addTrace, 'channels'), channelList.value]),
        div(
          { class: 'labels', onScroll: ({ currentTarget }) => (scroll.value = currentTarget.scrollTop) },
          tracks.value.map(labelOf),
        ),
      ),
      canvas({
        ref: paintOn,
        onPointerDown: (event) => press(event.currentTarget, event, scroll.value),
        onWheel: (event) => wheel(event.currentTarget, event),
        onContextMenu: (event) => event.preventDefault(),
      }),
    ),
  );
}
