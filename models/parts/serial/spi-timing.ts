import { option, type Bit, type Duration } from 'pinwave';

/** An SPI mode: twice the clock's idle level, plus its phase. */
export type SpiMode = 0 | 1 | 2 | 3;

/**
 * The shortest times that a part allows, in nanoseconds. Each is 1 ns by default, which catches two edges at one
 * instant.
 */
export interface SpiTiming {
  /** The clock's period. */
  readonly period?: Duration;
  /** The clock's high time. */
  readonly high?: Duration;
  /** The clock's low time. */
  readonly low?: Duration;
  /** The data's setup time, before the edge that samples it. */
  readonly setup?: Duration;
  /** The data's hold time, after that edge. */
  readonly hold?: Duration;
  /** The time from the select to the first edge that samples. */
  readonly select?: Duration;
  /** The time between two transfers. */
  readonly deselect?: Duration;
}

export const samplesOnRise = (mode: SpiMode) => mode === 0 || mode === 3;

export const SHORTEST: Required<SpiTiming> = {
  period: 1,
  high: 1,
  low: 1,
  setup: 1,
  hold: 1,
  select: 1,
  deselect: 1,
};

export const SPI_TIMING = option.object(
  Object.fromEntries(Object.keys(SHORTEST).map((name) => [name, option.duration])),
);

/** The intervals as the messages name them, from the names of the lines. */
export function nameIntervals(
  { select, clock, data }: { select: string; clock: string; data?: string },
  samplingLevel: Bit,
): Record<keyof SpiTiming, string> {
  const edge = `${clock} ${samplingLevel === 1 ? 'rises' : 'falls'}`;
  return {
    period: `${clock}'s period`,
    high: `${clock}'s high`,
    low: `${clock}'s low`,
    setup: `${data}'s setup before ${edge}`,
    hold: `${data}'s hold after ${edge}`,
    select: `${select}'s setup before ${edge}`,
    deselect: `${select}'s pause between two transfers`,
  };
}
