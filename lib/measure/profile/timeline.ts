import type { Time } from '../../kernel/time';

const MOST_SPANS = 200_000;

const TRACKS = ['Power mode', 'Handlers'] as const;

interface Span {
  readonly track: (typeof TRACKS)[number];
  readonly name: string;
  readonly start: Time;
  end?: Time;
}

/** Keeps the first `MOST_SPANS` spans, and counts the rest. */
export class Timeline {
  dropped = 0;
  private readonly spans: Span[] = [];
  private readonly open = new Map<string, Span>();

  begin(track: Span['track'], name: string, start: Time): void {
    if (this.spans.length === MOST_SPANS) return void this.dropped++;
    const span = { track, name, start };
    this.spans.push(span);
    this.open.set(name, span);
  }

  end(name: string, time: Time): void {
    const span = this.open.get(name);
    if (span) span.end = time;
    this.open.delete(name);
  }

  /** Chrome's trace event format, which counts in microseconds. */
  toChromeTrace(chip: string, now: Time): string {
    const on = (track: Span['track']) => ({ pid: 1, tid: TRACKS.indexOf(track) + 1 });
    const traceEvents = [
      { ph: 'M', name: 'process_name', pid: 1, args: { name: chip } },
      ...TRACKS.map((name) => ({ ph: 'M', name: 'thread_name', ...on(name), args: { name } })),
      ...this.spans
        .filter(({ start, end = now }) => end > start)
        .map(({ track, name, start, end = now }) => ({
          ph: 'X',
          name,
          ...on(track),
          ts: start / 1e3,
          dur: (end - start) / 1e3,
        })),
    ];
    return JSON.stringify({ displayTimeUnit: 'ns', traceEvents, otherData: { droppedSpans: this.dropped } });
  }
}
