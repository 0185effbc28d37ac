import type { Track } from '../../track';

export type Range = [least: number, most: number];

const BLOCK = 128;
const summaries = new WeakMap<Track, Map<number, Range>>();

function widen(range: Range, least: unknown, most: unknown): void {
  if (typeof least === 'number' && least < range[0]) range[0] = least;
  if (typeof most === 'number' && most > range[1]) range[1] = most;
}

function summaryOf(track: Track, blocks: Map<number, Range>, index: number): Range {
  const key = index + track.dropped;
  let range = blocks.get(key);
  if (range) return range;
  range = [Infinity, -Infinity];
  for (const value of track.values.slice(index, index + BLOCK)) widen(range, value, value);
  if (blocks.size > (2 * track.values.length) / BLOCK) blocks.clear();
  blocks.set(key, range);
  return range;
}

/** Of the samples from `first` to `last`. Whole blocks are summed up once, so a million samples cost little. */
export function extremes(track: Track, first: number, last: number): Range {
  const { values, dropped } = track;
  const blocks = summaries.get(track) ?? new Map<number, Range>();
  summaries.set(track, blocks);
  const range: Range = [Infinity, -Infinity];
  for (let index = Math.max(0, first); index <= last;) {
    // The last sample of a track may still change, so no block includes it.
    if ((index + dropped) % BLOCK === 0 && index + BLOCK <= last) {
      widen(range, ...summaryOf(track, blocks, index));
      index += BLOCK;
    } else widen(range, values[index], values[index++]);
  }
  return range;
}
