import type { RamBackup } from './ram-backup';
import { Registers } from './registers';
import type { Step } from './steps';

/**
 * All that the CPU needs to go on from where it is, even in the middle of a step. Others hold it as `Readonly`, and
 * change it through its methods. Translated code alone writes its locals straight back.
 */
export class CpuState {
  /** As the last finished step left them. */
  registers = new Registers();
  /** The tick at which that step ended. */
  tick = 0;
  instructions = 0;

  /** The step under way, and the bytes after its opcode. */
  step: Step | undefined = undefined;
  first = 0;
  second = 0;
  /** Its data accesses fall on this tick and the following ones. */
  firstAccessTick = 0;
  accessesDone = 0;
  /** The bytes that it has read, the earliest lowest. No step reads more than four. */
  readLog = 0;
  /** Its operation has been run, and it only waits for its end. A checkpoint does not hold the outcome. */
  hasOutcome = false;

  private saved: CpuState | undefined = undefined;

  constructor(readonly ramBackup: RamBackup) {}

  /** The tick at which there is something to do next. */
  get nextTick(): number {
    return this.step === undefined ? this.tick : this.firstAccessTick + this.accessesDone;
  }

  /** The tick of the last thing that was done. */
  get lastTick(): number {
    return this.step === undefined || this.accessesDone === 0 ? this.tick : this.nextTick - 1;
  }

  /** Remembers all of it, and RAM, in place of the last checkpoint. */
  checkpoint(): void {
    (this.saved ??= new CpuState(this.ramBackup)).copy(this);
    this.ramBackup.checkpoint();
  }

  /** Goes back to the last checkpoint. */
  restore(): void {
    this.copy(this.saved as CpuState);
    this.hasOutcome = false;
    this.ramBackup.restore();
  }

  beginStep(step: Step, first: number, second: number): void {
    this.step = step;
    this.first = first;
    this.second = second;
    this.firstAccessTick = this.tick + step.cycles - step.accesses;
    this.accessesDone = this.readLog = 0;
    this.hasOutcome = false;
  }

  keepOutcome(): void {
    this.hasOutcome = true;
  }

  /** `read` holds the bytes that they read, each at its place in the log. */
  logAccesses(count: number, read: number): void {
    this.accessesDone += count;
    this.readLog |= read;
  }

  /** Ends the step under way with these registers, and gives the former ones in exchange. */
  finishStep(step: Step, registers: Registers): Registers {
    const former = this.registers;
    this.registers = registers;
    this.tick += step.cycles;
    if (step.bytes > 0) this.instructions++;
    this.step = undefined;
    return former;
  }

  /** For a reset in the middle of a step: its remaining accesses never land. */
  abandonStep(): void {
    this.step = undefined;
    this.firstAccessTick = Infinity;
  }

  /** Between steps: passes over time that changes no register, as in standby or an idle loop. */
  skipTo(tick: number, instructions = 0): void {
    this.tick = tick;
    this.instructions += instructions;
  }

  private copy(from: CpuState): void {
    this.registers.copy(from.registers);
    this.tick = from.tick;
    this.instructions = from.instructions;
    this.step = from.step;
    this.first = from.first;
    this.second = from.second;
    this.firstAccessTick = from.firstAccessTick;
    this.accessesDone = from.accessesDone;
    this.readLog = from.readLog;
  }
}
