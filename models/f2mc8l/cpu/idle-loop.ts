import type { Bus } from 'pinwave';
import { Registers } from './registers';

/**
 * Finds loops that only wait. If a round changed no register, wrote nothing, and read only values that stay
 * until the next event, then every round until that event is the same, and they can be counted instead of run.
 */
export class IdleLoop {
  /** The length of a round, once `repeats` has found one. */
  cycles = 0;
  instructions = 0;
  private readonly seen = new Registers();
  private seenTick = 0;
  private seenInstructions = 0;

  constructor(private readonly bus: Bus) {}

  /** Called after each jump backwards. */
  repeats(registers: Registers, tick: number, instructions: number): boolean {
    const same = !this.bus.disturbed && this.seen.equals(registers);
    this.cycles = tick - this.seenTick;
    this.instructions = instructions - this.seenInstructions;
    this.seen.copy(registers);
    this.seenTick = tick;
    this.seenInstructions = instructions;
    this.bus.disturbed = same;
    return same;
  }
}
