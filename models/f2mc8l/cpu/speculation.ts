import type { Bus, RunAhead } from 'pinwave';
import type { Engine } from './engine';
import { Registers } from './registers';
import type { Step } from './steps';

const SHORTEST_STRIDE = 64;
const LONGEST_STRIDE = 1 << 24;

/**
 * Keeps several CPUs from taking turns at every instruction. One runs on past the others' events as long as it
 * touches only its own registers and RAM. If it is disturbed or looked at before time has caught up with it,
 * it goes back to a checkpoint and runs to the present again.
 */
export class Speculation {
  private ahead = false;
  /** Shrinks after each rollback, so that little work is wasted where they are frequent. */
  private stride = SHORTEST_STRIDE;
  private limit = -1;
  private readonly ram: Int16Array;
  private readonly savedRam: Int16Array;
  private readonly registers = new Registers();
  private tick = 0;
  private instructions = 0;
  private step: Step | undefined = undefined;
  private first = 0;
  private second = 0;
  private done = 0;
  private log = 0;

  constructor(
    private readonly engine: Engine,
    private readonly runAhead: RunAhead,
    bus: Bus,
  ) {
    this.ram = bus.cells.subarray(bus.ram.start, bus.ram.end);
    this.savedRam = this.ram.slice();
  }

  runOn(): void {
    const { engine } = this;
    if (this.limit < engine.nextTick) this.limit = this.runAhead.likelyHorizon;
    if (this.limit < engine.nextTick || engine.cycles.blocked) return;
    this.save();
    this.ahead = true;
    engine.run(engine.cycles.horizon, Math.min(this.limit, engine.nextTick + this.stride));
  }

  /** Time has caught up: what was run ahead stands. */
  confirm(): void {
    if (this.ahead) this.stride = Math.min(2 * this.stride, LONGEST_STRIDE);
    this.ahead = false;
  }

  /** Goes back to the checkpoint if anything was done past the present, and tells whether it did. */
  rollBack(): boolean {
    const { engine } = this;
    if (this.ahead && engine.lastTick <= this.runAhead.passed) this.confirm();
    if (!this.ahead) return false;
    this.ahead = false;
    this.limit = -1;
    this.stride = Math.max(SHORTEST_STRIDE, Math.min(this.stride, engine.tick - this.tick) >> 2);
    this.ram.set(this.savedRam);
    engine.registers.copy(this.registers);
    engine.tick = this.tick;
    engine.instructions = this.instructions;
    engine.step = undefined;
    if (this.step) engine.begin(this.step, this.first, this.second);
    engine.cycles.done = this.done;
    engine.cycles.log = this.log;
    return true;
  }

  private save(): void {
    const { engine } = this;
    this.savedRam.set(this.ram);
    this.registers.copy(engine.registers);
    this.tick = engine.tick;
    this.instructions = engine.instructions;
    this.step = engine.step;
    this.first = engine.cycles.first;
    this.second = engine.cycles.second;
    this.done = engine.cycles.done;
    this.log = engine.cycles.log;
  }
}
