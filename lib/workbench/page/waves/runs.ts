import type { Track } from '../../track';

/** A stretch of time across a width in pixels. */
export interface Scale {
  readonly start: number;
  readonly span: number;
  readonly width: number;
}

export const xOf = ({ start, span, width }: Scale, time: number): number => ((time - start) / span) * width;
export const timeOf = ({ start, span, width }: Scale, x: number): number => start + (x / width) * span;

/** The pixels from `left` up to `right` show the samples from `first` to `last`. */
export interface PixelRun {
  readonly left: number;
  readonly right: number;
  readonly first: number;
  readonly last: number;
}

/**
 * A track as runs of pixels: one for each steady value, and one for each column with several changes.
 * The work grows with the width, and not with the number of edges.
 */
export function* pixelRuns(track: Track, scale: Scale): Generator<PixelRun> {
  const { times } = track;
  const column = (time: number) => Math.max(0, Math.floor(xOf(scale, time)));
  const end = Math.min(scale.width, Math.ceil(xOf(scale, track.until)));
  for (let first = Math.max(0, track.indexAt(scale.start)); first < times.length;) {
    const left = column(times[first]);
    if (left >= end) return;
    const last = track.indexAt(Math.ceil(timeOf(scale, left + 1)) - 1, first);
    const right = Math.max(left + 1, Math.min(end, column(times[last + 1] ?? Infinity)));
    if (last === first) yield { left, right, first, last };
    else {
      yield { left, right: left + 1, first, last };
      if (right > left + 1) yield { left: left + 1, right, first: last, last };
    }
    first = last + 1;
  }
}
