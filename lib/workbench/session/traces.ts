import type { Subscription } from 'rxjs';
import type { Time } from '../../kernel/time';
import { Track, type Sample, type TrackChunk, type TrackMark } from '../track';
import { channelNamed } from './channels';
import type { Probes } from './probes';

/** Among all tracks. Past it, the longest loses its oldest quarter. */
const MOST_SAMPLES = 3_000_000;
const SAMPLES_BETWEEN_TRIMS = 10_000;

/** Whether the last sample is the opposite of the last level before it. */
const hasEdge = (values: readonly Sample[]) =>
  values.findLast((value, n) => n < values.length - 1 && typeof value === 'number') ===
  1 - Number(values.at(-1));

/** The tracks that are shown. They outlive the simulations that fill them. */
export class Traces {
  readonly tracks = new Map<string, Track>();
  /** Recorded out of sight, until an edge moves one to `tracks`. Taking an idle level, as a UART's output does, is none. */
  private readonly spares = new Map<string, Track>();
  private untrimmed = 0;

  constructor(
    private readonly mostSamples = MOST_SAMPLES,
    private editions = 0,
  ) {}

  /** For the run after a reset. Its editions count on, so that a page never takes an old track for a new one. */
  successor(): Traces {
    return new Traces(this.mostSamples, this.editions);
  }

  get recorded(): Track[] {
    return [...this.tracks.values(), ...this.spares.values()];
  }

  /** Starts with those channels, or else with the ones that the board suggests. */
  choose(probes: Probes, shown?: readonly string[]): void {
    for (const id of shown ?? probes.firstTraces) this.tracks.set(id, this.create(probes, id));
    for (const id of shown ? [] : probes.spareTraces) {
      if (!this.tracks.has(id)) this.spares.set(id, this.create(probes, id));
    }
  }

  /** Shows a spare track, and tells whether there was one. */
  reveal(id: string): boolean {
    const track = this.spares.get(id);
    if (track) this.tracks.set(id, track);
    return this.spares.delete(id);
  }

  /** A track that is not shown yet, so that its past can be filled in first. */
  create(probes: Probes, id: string): Track {
    return new Track(id, channelNamed(probes, id).kind, ++this.editions);
  }

  record(probes: Probes, track: Track): Subscription {
    const { sim } = probes;
    const channel = channelNamed(probes, track.id);
    if (channel.kind === 'decoded') {
      return sim.on(channel.annotation$, (annotation) => {
        track.annotate(sim.now(), annotation);
        this.grew(track);
      });
    }
    return sim.on<number | string>(channel.value$, (value) => {
      track.record(sim.now(), Number.isNaN(value) ? null : value);
      this.grew(track);
    });
  }

  reached(time: Time): void {
    for (const track of this.recorded) track.until = Math.max(track.until, time);
  }

  forgetAfter(time: Time): void {
    for (const track of this.recorded) track.forgetAfter(time, ++this.editions);
  }

  chunksAfter(marks: readonly TrackMark[], most?: number): TrackChunk[] {
    const markOf = ({ id }: Track) => marks.find((mark) => mark.id === id);
    return [...this.tracks.values()].map((track) => track.chunkAfter(markOf(track), most));
  }

  private grew(track: Track): void {
    const { id, values } = track;
    if (this.spares.has(id) && hasEdge(values)) this.reveal(id);
    if (++this.untrimmed >= SAMPLES_BETWEEN_TRIMS) this.trim(track);
  }

  private trim(growing: Track): void {
    this.untrimmed = 0;
    const tracks = [...new Set([growing, ...this.tracks.values()])];
    while (tracks.reduce((sum, { times }) => sum + times.length, 0) > this.mostSamples) {
      const longest = tracks.reduce((a, b) => (a.times.length >= b.times.length ? a : b));
      longest.dropOldest(Math.ceil(longest.times.length / 4));
    }
  }
}
