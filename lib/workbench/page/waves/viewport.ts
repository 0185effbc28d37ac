import { computed, effect, signal, untracked } from '@preact/signals';
import { ms, seconds, type Time } from '../../../kernel/time';
import type { Reply } from '../../protocol';
import { live, running, send, state, tracks } from '../store';

const SHORTEST_SPAN = 20;
/** Where the present stands while it is followed, as a share of the width. */
const PRESENT = 0.95;

const now = computed(() => state.value?.time ?? 0);
const end = computed(() => state.value?.end ?? 0);

/** The length of time that is shown. */
export const span = signal<number>(seconds(2));
/** Where the window starts, unless it follows the present. */
const fixedStart = signal<number | undefined>(undefined);
export const following = computed(() => fixedStart.value === undefined);
export const start = computed(() => fixedStart.value ?? Math.max(0, now.value - PRESENT * span.value));

export const cursors = signal<readonly (Time | undefined)[]>([undefined, undefined]);
export const activeCursor = signal(0);
/** By its id, since a track that has just been added comes with a later update. */
export const chosenTrack = signal<string | undefined>(undefined);
const chosenLane = computed(() => tracks.value.findIndex(({ id }) => id === chosenTrack.value));

/** Adds a track if it is missing, and chooses its lane, which scrolls it into view. */
export async function showTrack(name: string): Promise<Reply | undefined> {
  const reply = await send({ type: 'trace', id: name, shown: true });
  if (reply) chosenTrack.value = reply.text;
  return reply;
}

const isVisible = (time: Time) => time >= start.value && time <= start.value + span.value;
const limited = (length: number) =>
  Math.max(SHORTEST_SPAN, Math.min(length, Math.max(seconds(10), 2 * end.value)));

export function moveTo(time: number): void {
  fixedStart.value = Math.max(0, Math.min(time, end.value - 0.1 * span.value));
}

/** About a share of the width; by default about the cursor, the present or the middle. */
export function zoom(factor: number, about?: number): void {
  const anchor = [cursors.value[activeCursor.value], now.value].find(
    (time) => time !== undefined && isVisible(time),
  );
  const share = about ?? (anchor === undefined ? 0.5 : (anchor - start.value) / span.value);
  const time = start.value + share * span.value;
  const keepsFollowing = following.value && (running.value || Math.abs(time - now.value) < 1);
  span.value = limited(span.value * factor);
  if (!keepsFollowing) moveTo(time - share * span.value);
}

export const pan = (share: number): void => moveTo(start.value + share * span.value);
export const followNow = (): void => void (fixedStart.value = undefined);

export function fit(): void {
  span.value = limited(end.value / PRESENT || ms(1));
  fixedStart.value = running.value ? undefined : 0;
}

function reveal(time: Time): void {
  moveTo(isVisible(time) ? start.value : time - span.value / 2);
}

export function setCursor(index: number, time: Time): void {
  activeCursor.value = index;
  cursors.value = cursors.value.with(index, Math.max(0, Math.round(time)));
  moveTo(start.value);
}

export const chooseCursor = (index: number): void => void (activeCursor.value = index);
export const clearCursors = (): void => void (cursors.value = [undefined, undefined]);

export function chooseLane(by: number): void {
  const lane = Math.max(0, Math.min(tracks.value.length - 1, chosenLane.value + by));
  chosenTrack.value = tracks.value.at(lane)?.id;
}

/** A cursor that is not set starts from the other one, or from the window's edge. */
export function toEdge(direction: 1 | -1): void {
  chooseLane(0);
  const track = tracks.value[chosenLane.value];
  const index = activeCursor.value;
  const from =
    cursors.value[index] ?? cursors.value[1 - index] ?? start.value + (direction > 0 ? 0 : span.value);
  const time = track?.times[direction > 0 ? track.indexAt(from) + 1 : track.indexAt(from - 1)];
  if (time === undefined) return;
  setCursor(index, time);
  reveal(time);
}

export function goToCursor(): void {
  const time = cursors.value[activeCursor.value];
  if (time !== undefined) void send({ type: 'seek', time });
}

/** Puts the cursors around an event, and zooms in on one that has a length. */
export function pointAt(time: Time, length?: Time): void {
  cursors.value = [time, length ? time + length : undefined];
  activeCursor.value = 0;
  if (length) span.value = limited(12 * length);
  moveTo(time - span.value / 3);
}

// A step or a jump that leaves the window takes the window along.
effect(() => {
  const time = now.value;
  untracked(() => {
    if (!live) fit();
    else if (!running.value && !following.value) reveal(time);
  });
});
effect(() => void (running.value && followNow()));
