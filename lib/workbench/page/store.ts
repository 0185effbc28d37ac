import { batch, computed, signal } from '@preact/signals';
import type { ChipState } from '../debug-protocol';
import type { BoardInfo, BoardState, Command, Reply, Seen, Update } from '../protocol';
import { rest } from '../rest';
import { Track } from '../track';

const embedded = document.getElementById('report')?.textContent;
/** In real milliseconds. */
const FRAME = 30;
const RETRY = 1000;
const NOTICE_TIME = 5000;

/** False in a report, which has no server. */
export const live = !embedded;
export const board = signal<BoardInfo | undefined>(undefined);
export const state = signal<BoardState | undefined>(undefined);
export const tracks = signal<readonly Track[]>([]);
/** Why there is no board. */
export const failure = signal<string | undefined>(undefined);
export const notice = signal('');
export const chip = signal(0);
export const chipInfo = computed(() => board.value?.chips.at(chip.value));
export const running = computed(() => state.value?.activity === 'running');

/** The chips as they were at the time shown before this one, so that changes can be marked. */
const earlierChips = signal<readonly ChipState[]>([]);
export const chipBefore = computed<ChipState | undefined>(() => earlierChips.value[chip.value]);

function apply(update: Update): void {
  batch(() => {
    const known = update.board ? [] : tracks.value;
    if (update.board) {
      board.value = update.board;
      earlierChips.value = [];
      if (chip.value >= update.board.chips.length) chip.value = 0;
      document.title = `${update.board.name} · Pinwave`;
    } else if (update.state?.time !== state.value?.time) earlierChips.value = state.value?.chips ?? [];
    tracks.value = update.tracks.map((chunk) => {
      const { id, kind, edition } = chunk;
      const same = known.find((track) => track.id === id && track.edition === edition);
      const track = same ?? new Track(id, kind, edition);
      track.take(chunk);
      return track;
    });
    // Only at the stop itself, so that the user can then look at another chip.
    const stop = update.state?.stoppedBy;
    if (stop && stop.time !== state.value?.stoppedBy?.time) chip.value = stop.chip;
    state.value = update.state;
    failure.value = update.failure;
  });
}

async function post<Answer>(path: string, body: Seen | Command): Promise<Answer> {
  const response = await fetch(path, { method: 'POST', body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as Answer;
}

/** The page asks for news when it is ready for more, so a fast board never floods it. */
export async function follow(): Promise<void> {
  if (embedded) return apply(JSON.parse(embedded) as Update);
  for (let seen: Seen = { tracks: [] }; ; await rest(FRAME)) {
    try {
      const update = await post<Update>('update', seen);
      apply(update);
      const behind = update.tracks.some(({ from, gaps, count }) => from + gaps.length < count);
      const marks = tracks.value.map(({ mark }) => mark);
      seen = { load: update.load, revision: behind ? undefined : update.revision, tracks: marks };
    } catch {
      failure.value = 'The server does not answer. This page goes on when pinwave view runs again.';
      seen = { tracks: [] };
      await rest(RETRY);
    }
  }
}

let noticeTimer: number | undefined;

export function tell(text: string): void {
  notice.value = text;
  clearTimeout(noticeTimer);
  noticeTimer = window.setTimeout(() => (notice.value = ''), NOTICE_TIME);
}

let lastCommand: Promise<unknown> = Promise.resolve();

/** Commands keep their order, except those that call off a replay. A refusal is shown until the next, and gives undefined. */
export function send(command: Command): Promise<Reply | undefined> {
  if (!live) return Promise.resolve(undefined);
  const urgent = state.value?.activity === 'replaying' && ['pause', 'reset'].includes(command.type);
  const done = (urgent ? Promise.resolve() : lastCommand)
    .then(() => post<Reply>('command', command))
    .catch((error: Error): Reply => ({ error: error.message }))
    .then((reply) => {
      // A key's release follows its press at once, and must not wipe out why that was refused.
      const isRelease = command.type === 'control' && command.value === false;
      if (reply.error !== undefined || !isRelease) tell(reply.error ?? '');
      return reply.error === undefined ? reply : undefined;
    });
  lastCommand = done;
  return done;
}
