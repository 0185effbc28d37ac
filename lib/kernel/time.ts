import { describeValue } from './describe';
import { PinwaveError } from './errors';

/** Whole nanoseconds since the simulation began. 104 days fit. */
export type Time = number;
/** Whole nanoseconds. */
export type Duration = number;
/** Hertz. */
export type Frequency = number;

export const END_OF_TIME: Time = Number.MAX_SAFE_INTEGER;
/**
 * What a field that holds a time begins with. One that began with a small integer would be stored as such, and V8 would
 * throw away its compiled code after 2.1 simulated seconds, when time outgrows 31 bits.
 */
export const NEVER: Time = -Infinity;

/** Nanoseconds, rounded to a whole number. */
export const ns = (count: number): Duration => Math.round(count);
/** Microseconds, as whole nanoseconds. */
export const us = (count: number): Duration => Math.round(count * 1e3);
/** Milliseconds, as whole nanoseconds. */
export const ms = (count: number): Duration => Math.round(count * 1e6);
/** Seconds, as whole nanoseconds. */
export const seconds = (count: number): Duration => Math.round(count * 1e9);
/** Minutes, as whole nanoseconds. */
export const minutes = (count: number): Duration => seconds(count * 60);
/** Hours, as whole nanoseconds. */
export const hours = (count: number): Duration => seconds(count * 3600);

// Decimal fractions such as 4.9152 are inexact in binary; fifteen digits give the intended value back.
const scaled = (count: number, factor: number) => Number((count * factor).toPrecision(15));

/** Hertz, which is the unit of every `Frequency`. */
export const Hz = (count: number): Frequency => count;
/** Kilohertz, as hertz. */
export const kHz = (count: number): Frequency => scaled(count, 1e3);
/** Megahertz, as hertz. */
export const MHz = (count: number): Frequency => scaled(count, 1e6);

const UNITS = [
  ['s', 1e9],
  ['ms', 1e6],
  ['µs', 1e3],
] as const;

/** In the largest unit that fits, to the nanosecond: `2.5088 ms`. */
export function formatTime(time: Duration): string {
  const [unit, size] = UNITS.find(([, size]) => Math.abs(time) >= size) ?? ['ns', 1];
  return `${Math.round(time) / size} ${unit}`;
}

export function checkDuration(duration: Duration, what: string): Duration {
  if (Number.isInteger(duration) && duration >= 0) return duration;
  throw new PinwaveError(
    `${what} must be a whole number of nanoseconds, such as ms(2), not ${describeValue(duration)}`,
  );
}
