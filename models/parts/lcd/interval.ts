import type { Drive, Duration, Time, Waveform } from 'pinwave';
import type { Drives } from './load';

export type Source = Drive | Waveform | undefined;

/** The timing of the slots, which all the waveforms of an interval share, as it was when the interval began. */
export interface Scan {
  readonly steps: number;
  readonly period: Duration;
  readonly firstCount: number;
  /** When tick `firstCount` fell, had the clock always run at this pace. */
  readonly firstTick: Time;
}

/** A span of time in which every line keeps its drive or its waveform. It lasts until the next one starts. */
export interface DriveInterval {
  readonly start: Time;
  readonly sources: readonly Source[];
  readonly scan: Scan | undefined;
}

export const undriven = (lines: number): DriveInterval => ({
  start: 0,
  sources: Array<Source>(lines).fill(undefined),
  scan: undefined,
});

export const isWaveform = (source: Source): source is Waveform => source !== undefined && 'steps' in source;

export const drivesAt = (sources: readonly Source[], count: number): Drives =>
  sources.map((source) => (isWaveform(source) ? source.steps[count % source.steps.length] : source));
