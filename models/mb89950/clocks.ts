import { EdgeClock, Oscillator, type Clock, type Divider, type Pin, type Scope } from 'pinwave';
import type { ChipConfiguration } from './options';

const OSCILLATIONS_PER_CYCLE = 4;

export interface ClockTree {
  /** The oscillator, FCH. It stands in stop mode and without a supply. */
  readonly main: Divider;
  /** FCH for the CPU and the peripherals, which also stands during the stabilisation wait. */
  readonly system: Divider;
  /** One tick for each instruction cycle. */
  readonly cycle: Clock;
  /** In nanoseconds; 0 for an outside clock, whose rate is not known. */
  readonly cycleTime: number;
}

export function createClocks(chip: Scope, { clock, ppm }: ChipConfiguration, x0: Pin): ClockTree {
  const source =
    clock === 'external'
      ? new EdgeClock(chip, 'X0', x0.rise$)
      : new Oscillator(chip, 'crystal', clock + (clock * ppm) / 1e6);
  const main = source.divide('main', 1);
  const system = main.divide('system', 1);
  const cycle = system.divide('cycle', OSCILLATIONS_PER_CYCLE);
  return { main, system, cycle, cycleTime: cycle.frequency && 1e9 / cycle.frequency };
}
