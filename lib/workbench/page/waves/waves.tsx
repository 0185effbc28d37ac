import { computed, effect, signal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatTime } from '../../../kernel/time';
import { variableId } from '../../debug-protocol';
import type { Track } from '../../track';
import { dark, downloadVcd } from '../actions';
import { formatFrequency, formatSample } from '../format';
import { board, chipInfo, live, send, state, tracks } from '../store';
import { classes } from '../classes';
import { Entry, Panel, Toggle } from '../widgets';
import { heightOf } from './lanes';
import { drawPlot } from './plot';
import { press, scaleOf, wheel } from './pointer';
import * as view from './viewport';

const scroll = signal(0);
const channelList = computed(() => (
  <datalist id="channels">
    {board.value?.channels.map(({ id }) => (
      <option value={id} />
    ))}
    {board.value?.chips.flatMap(({ path, variableNames = [] }) =>
      variableNames.map((name) => <option value={variableId(path, name)} />),
    )}
  </datalist>
));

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

/** A full name, a variable of the chip that is shown, or the end of a name, such as `P41`. */
function addTrace(text: string) {
  const channels = board.value?.channels ?? [];
  const name = text.trim();
  const lower = name.toLowerCase();
  const { path = '', variableNames = [] } = chipInfo.value ?? {};
  const id =
    channels.find(({ id }) => id === name)?.id ??
    (variableNames.includes(name) ? variableId(path, name) : undefined) ??
    channels.find(({ id }) => id.toLowerCase() === lower)?.id ??
    channels.find(({ id, kind }) => kind !== 'decoded' && id.toLowerCase().endsWith(`.${lower}`))?.id;
  return view.showTrack(id ?? name);
}

/** The start of a track's name that says whose it is. */
function ownerOf({ id, kind }: Track): string {
  const ofVariable = board.value?.chips
    .map(({ path }) => variableId(path, ''))
    .find((start) => id.startsWith(start));
  return ofVariable ?? (kind === 'decoded' ? '' : id.slice(0, id.lastIndexOf('.') + 1));
}

function Label({ track }: { track: Track }) {
  const { id, kind } = track;
  // A track grows in place, so it is the state that tells of news.
  const now = state.value?.time ?? 0;
  const time = view.cursors.value[view.activeCursor.value] ?? now;
  const owner = ownerOf(track);
  const isChosen = view.chosenTrack.value === id;
  const label = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => void (isChosen && label.current?.scrollIntoView({ block: 'nearest' })), [isChosen]);
  return (
    <div
      ref={label}
      class={classes('label', { chosen: isChosen })}
      style={{ height: `${heightOf(track)}px` }}
      role="group"
      aria-label={id}
      title={track.dropped > 0 ? `${id}: kept from ${formatTime(track.times[0])}` : id}
      onClick={() => (view.chosenTrack.value = id)}
    >
      <span class="name">
        <span class="owner">{owner}</span>
        {id.slice(owner.length)}
      </span>
      <span class="value">
        {time <= track.until && formatSample(kind, track.values[track.indexAt(time)])}
      </span>
      {live && (
        <button aria-label={`Remove ${id}`} onClick={() => send({ type: 'trace', id, shown: false })}>
          ×
        </button>
      )}
    </div>
  );
}

const Reading = ({ kind, name, value }: { kind: string; name: string; value: string }) => (
  <span class={kind}>
    <b>{name}</b>
    {value}
  </span>
);

function Measurement() {
  const [first, second] = view.cursors.value;
  if (first === undefined && second === undefined)
    return <span class="hint">Click for cursor A, Shift-click for B</span>;
  const gap = first === undefined || second === undefined ? 0 : Math.abs(second - first);
  return (
    <div class="measurement" role="group" aria-label="Cursors">
      {first !== undefined && <Reading kind="cursor0" name="A" value={formatTime(first)} />}
      {second !== undefined && <Reading kind="cursor1" name="B" value={formatTime(second)} />}
      {gap > 0 && <Reading kind="gap" name="Δ" value={formatTime(gap)} />}
      {gap > 0 && <Reading kind="gap" name="1/Δ" value={formatFrequency(gap)} />}
      {live && (
        <button onClick={view.goToCursor} title="Take the board to the time of the cursor (G)">
          Go there
        </button>
      )}
    </div>
  );
}

const Tools = () => (
  <>
    <Measurement />
    <div class="segments">
      <button onClick={() => view.zoom(2)} aria-label="Zoom out">
        −
      </button>
      <button onClick={() => view.zoom(0.5)} aria-label="Zoom in">
        +
      </button>
      <button onClick={view.fit} title="F">
        Fit
      </button>
      {live && (
        <Toggle pressed={view.following.value} onClick={view.followNow} title="N">
          Follow
        </Toggle>
      )}
    </div>
    {live && (
      <button onClick={downloadVcd} title="Download these traces">
        VCD
      </button>
    )}
  </>
);

export const Waves = () => (
  <Panel name="Waveforms" tools={<Tools />}>
    <div class="plot">
      <div class="side">
        <div class="adder">
          {live && <Entry name="Add a pin or signal" onEnter={addTrace} list="channels" />}
          {live && channelList.value}
        </div>
        <div class="labels" onScroll={({ currentTarget }) => (scroll.value = currentTarget.scrollTop)}>
          {tracks.value.map((track) => (
            <Label key={track.id} track={track} />
          ))}
        </div>
      </div>
      <canvas
        ref={paintOn}
        onPointerDown={(event) => press(event.currentTarget, event, scroll.value)}
        onWheel={(event) => wheel(event.currentTarget, event)}
        onContextMenu={(event) => event.preventDefault()}
      />
    </div>
  </Panel>
);
