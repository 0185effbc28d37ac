import type { RunName } from './runs';
import type { Sample } from './sample';

export interface Figure {
  readonly unit: string;
  of(sample: Sample): number;
}

const perSecond = (what: string): Figure => ({ unit: `M ${what}/s`, of: (s) => s.work / s.seconds / 1e6 });
const PACE: Figure = { unit: '× real time', of: (s) => (s.simulatedSeconds ?? NaN) / s.seconds };
const WALL: Figure = { unit: 's', of: (s) => s.seconds };
const HEAP: Figure = { unit: 'MB of heap', of: (s) => (s.heapBytes ?? NaN) / 1e6 };

export type Comparison = readonly [run: RunName, against: RunName, figure: Figure];

export const COMPARISONS: readonly Comparison[] = [
  ['crc', 'crc simavr', perSecond('instructions')],
  ['crc', 'crc avr8js', perSecond('instructions')],
  ['main loop', 'main loop simavr', perSecond('rounds')],
  ['bit-bang', 'bit-bang simavr', perSecond('edges')],
  ['bit-bang', 'bit-bang avr8js', perSecond('edges')],
  ['ripple', 'ripple SystemC', perSecond('activations')],
  ['ping-pong', 'ping-pong SystemC', perSecond('activations')],
  ['ping-pong, spawned', 'ping-pong SystemC', perSecond('activations')],
  ['polling', 'crc', PACE],
  ['clock 24 h', 'crc', PACE],
  ['crc, ten times as long', 'crc', WALL],
  ['crc, ten chips', 'crc', WALL],
  ['clock 24 h', 'clock 2.4 h', WALL],
  ['clock 24 h', 'clock 2.4 h', HEAP],
];
