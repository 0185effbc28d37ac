import { hex } from '../../firmware/hex';
import type { Time } from '../../kernel/time';
import type { Sample, TrackKind } from '../track';

const rounded = (value: number, digits = 6) => Number(value.toPrecision(digits));

/** Seconds with all nine decimals, in threes, so that the digits keep their places while time runs. */
export const formatClock = (time: Time): string =>
  `${Math.floor(time / 1e9)}.${String(time % 1e9)
    .padStart(9, '0')
    .replace(/(...)(?!$)/g, '$1 ')}`;

export function formatFrequency(period: Time): string {
  const hertz = 1e9 / Math.abs(period);
  if (hertz >= 1e6) return `${rounded(hertz / 1e6)} MHz`;
  return hertz >= 1e3 ? `${rounded(hertz / 1e3)} kHz` : `${rounded(hertz)} Hz`;
}

export function formatSample(kind: TrackKind, sample: Sample | undefined): string {
  if (sample === undefined) return '';
  if (sample === null) return kind === 'volts' ? 'floats' : 'NaN';
  if (typeof sample === 'string') return kind === 'vector' ? `${sample}H` : sample;
  return kind === 'volts'
    ? `${sample.toFixed(2)} V`
    : String(Number.isInteger(sample) ? sample : rounded(sample, 4));
}

/** A font has no sign for a control character, so each is written as `\x13`, but for those that lay text out. */
export const withVisibleControls = (text: string): string =>
  text.replace(/(?![\t\n\r])\p{Cc}/gu, (character) => `\\x${hex(character.charCodeAt(0), 2)}`);
