import { hours, seconds } from 'pinwave';
import { bitBang, clock, crc, mainLoop, polling } from './chip-work';
import { rippleCounter, spawnPingPong, threadPingPong } from './kernel-work';
import { avr8js, simavr } from './peers/avr';
import { systemC } from './peers/native';
import type { Sample } from './sample';

/** In the order of a round, so that what is compared runs close together. A peer's runs end in its name. */
export const RUNS = {
  'crc simavr': () => simavr('crc'),
  'crc avr8js': () => avr8js('crc'),
  crc: () => crc(seconds(150)),
  'crc, ten times as long': () => crc(seconds(1500)),
  'crc, ten chips': () => crc(seconds(150), 10),
  polling,
  'clock 2.4 h': () => clock(hours(2.4), '022400'),
  'clock 24 h': () => clock(hours(24), '000000'),
  'main loop simavr': () => simavr('main-loop'),
  'main loop': mainLoop,
  'bit-bang simavr': () => simavr('bit-bang'),
  'bit-bang avr8js': () => avr8js('bit-bang'),
  'bit-bang': bitBang,
  'ripple SystemC': () => systemC('ripple'),
  ripple: rippleCounter,
  'ping-pong SystemC': () => systemC('ping-pong'),
  'ping-pong': threadPingPong,
  'ping-pong, spawned': spawnPingPong,
} satisfies Record<string, () => Sample | Promise<Sample>>;

export type RunName = keyof typeof RUNS;
