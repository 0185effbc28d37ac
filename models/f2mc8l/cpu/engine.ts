import type { Bus, RunAhead, StepCounter } from 'pinwave';
import { MODE_BYTE } from '../instructions';
import { CodeCache } from '../translator/code-cache';
import type { Machine } from '../translator/region';
import { BusCycles, type BusObserver, type Notice, type Tracing } from './bus-cycles';
import { IdleLoop } from './idle-loop';
import { IoCache } from './io-cache';
import { RamBackup } from './ram-backup';
import { I, IL, Registers } from './registers';
import { RunLimits } from './run-limits';
import { CpuState } from './state';
import { StepTally } from './step-tally';
import { enterAtOnce, INSTRUCTION_STEPS, INTERRUPT_STEP, RESET_STEP, RETI_STEP, type Step } from './steps';

/** Each is called at the simulated time of what it tells. */
export interface EngineObserver extends BusObserver {
  /** The step began at `pc`. Called for steps with a notice, and for all while steps are traced. */
  finished(step: Step, pc: number, notice: Notice | undefined): void;
  reachedBreakpoint(address: number): void;
  /** The next opcode comes from where no program can be. */
  strayed(address: number): void;
  halted(): void;
  /** What is known of the registers is about to be forgotten, and may not have held past the present. Tells whether it has rolled back. */
  ioExpiring(): boolean;
}

export const NO_REQUEST = 3;

/**
 * The instruction loop. Nothing in it allocates, and it meets the kernel only for what others can see.
 * Its own fields change only in the present, so a rollback has nothing to restore but `state`.
 */
export class Engine implements Machine {
  readonly state: Readonly<CpuState>;
  readonly limits: Readonly<RunLimits>;
  readonly io: IoCache;
  /** Only while there is a profile. */
  tally: StepTally | undefined = undefined;
  private running = false;
  /** Halt when the step under way ends, unless an interrupt is requested by then. */
  private halting = false;
  private stepping = false;
  private exitRequested = false;
  private requestIrq = 0;
  private requestLevel = NO_REQUEST;
  private scratch = new Registers();
  private readonly cycles: BusCycles;
  private readonly code: CodeCache;
  private readonly idle: IdleLoop;

  constructor(
    private readonly bus: Bus,
    runAhead: RunAhead,
    private readonly observer: EngineObserver,
  ) {
    this.state = new CpuState(new RamBackup(bus));
    this.limits = new RunLimits(runAhead);
    this.io = new IoCache(bus, runAhead, () => observer.ioExpiring());
    this.cycles = new BusCycles(bus, this.io, this.state, this.limits, observer);
    this.code = new CodeCache(bus);
    this.idle = new IdleLoop(bus);
  }

  get isRunning(): boolean {
    return this.running;
  }

  /** Not if the very next thing to do is one that others can see. */
  get canSpeculate(): boolean {
    return !this.stepping && this.tally === undefined && !this.cycles.awaitsHorizon;
  }

  /** Stops, and abandons the step under way. `fill` is given at power-on. */
  reset(fill?: () => number): void {
    const { registers } = this.state;
    this.running = this.halting = false;
    this.state.abandonStep();
    if (fill) registers.fill(fill);
    registers.pc = MODE_BYTE;
    registers.setFlags(I | IL, IL);
  }

  /** Starts with the mode fetch. */
  boot(tick: number): void {
    this.wake(tick);
    this.state.beginStep(RESET_STEP, 0, 0);
  }

  wake(tick: number): void {
    this.tally?.skipTo(tick);
    this.state.skipTo(tick);
    this.running = true;
  }

  requestHalt(): void {
    this.halting = true;
    this.requestExit();
  }

  requestInterrupt(irq: number, level: number): void {
    this.requestIrq = irq;
    this.requestLevel = level;
    // Translated code asks before it unmasks an interrupt, so it may go on past any other change.
    if (this.acceptsRequest()) this.exitRequested = true;
  }

  /**
   * Makes translated code return after the access under way, since something may have changed under it. Nor is that
   * access remembered: it may have been a mistake, which is reported for each instruction that makes it.
   */
  requestExit(): void {
    this.exitRequested = this.io.changed = true;
  }

  trace(tracing: Tracing): void {
    this.stepping = tracing !== 'nothing';
    this.cycles.trace(tracing);
  }

  addCounter(counter: StepCounter): void {
    if (this.tally) this.tally.flush();
    else this.code.setCounting(true);
    this.tally ??= new StepTally(this.bus, this.state);
    this.tally.counters = [...this.tally.counters, counter];
  }

  removeCounter(counter: StepCounter): void {
    const { tally } = this;
    if (!tally) return;
    tally.flush();
    tally.counters = tally.counters.filter((other) => other !== counter);
    if (tally.counters.length > 0) return;
    this.tally = undefined;
    this.code.setCounting(false);
  }

  dumpTranslations(): string {
    return this.code.dump();
  }

  setBreakpoint(address: number, present: boolean): void {
    this.code.setBreakpoint(address, present);
  }

  runTo(horizon: number): void {
    this.run(horizon, horizon);
  }

  /** Stops short of anything that others can see. */
  runPrivately(reach: number): void {
    this.run(-1, reach);
  }

  /**
   * For translated code: reads a register in an instruction's last cycle but one. If the code cannot just go on
   * up to `lastTick`, the result is -1, and the instruction is not yet started, or under way.
   */
  input(address: number, mask: number, cycles: number, lastTick: number): number {
    const end = this.state.tick + cycles;
    if (!this.limits.joinBefore(end)) return -1;
    const byte = this.io.read(address, mask);
    if (this.limits.settle(this.io.changed) >= lastTick && !this.exitRequested) return byte;
    this.handToInterpreter(byte);
    return -1;
  }

  /** Likewise for a write. It tells whether the code can go on. */
  output(address: number, keep: number, set: number, cycles: number, lastTick: number): boolean {
    const { io, limits } = this;
    const end = this.state.tick + cycles;
    if (!limits.joinBefore(end)) return false;
    io.write(address, keep, set);
    if (limits.settle(io.changed) >= lastTick && !this.exitRequested) return true;
    this.handToInterpreter(0);
    return false;
  }

  /** For translated code, which has just finished the RETI at an address. It tells whether the code can go on. */
  returned(address: number): boolean {
    this.announce(RETI_STEP, address, 'return');
    this.exitRequested = true;
    return false;
  }

  /** Makes the instruction at the PC the step under way, with all its accesses done. */
  private handToInterpreter(read: number): void {
    if (!this.running) return;
    const { state } = this;
    const { cells } = this.bus;
    const { pc } = state.registers;
    const step = INSTRUCTION_STEPS[cells[pc]];
    state.beginStep(step, cells[(pc + 1) & 0xffff], cells[(pc + 2) & 0xffff]);
    state.logAccesses(step.accesses, read);
  }

  private run(horizon: number, reach: number): void {
    const { state } = this;
    this.limits.set(horizon, reach);
    this.bus.disturbed = true;
    while (this.running && (state.step === undefined ? this.dispatch() : this.execute(state.step)));
  }

  /** Between two steps: decides on the next one. Like `execute`, it tells whether the loop can go on. */
  private dispatch(): boolean {
    const { state, limits } = this;
    if (this.halting) {
      if (!limits.join(state.tick)) return false;
      this.halting = false;
      if (this.requestLevel === NO_REQUEST) return this.halt();
    }
    if (this.acceptsRequest()) return this.enterHandler();
    if (this.stepping) return this.fetch();
    this.exitRequested = false;
    this.code.run(this);
    // After an exit there may be an interrupt to take, so it has to decide again.
    return this.exitRequested || state.step !== undefined || this.fetch();
  }

  /** Levels 0 and 1 rank alike. Assumed: a change to I or IL counts at once. */
  accepts(level: number, ps = this.state.registers.ps): boolean {
    return (ps & I) !== 0 && (level || 1) < (ps & IL) >> 4;
  }

  acceptsRequest(): boolean {
    return this.acceptsRequestUnder(this.state.registers.ps);
  }

  acceptsRequestUnder(ps: number): boolean {
    return this.requestLevel !== NO_REQUEST && this.accepts(this.requestLevel, ps);
  }

  /** Mostly nothing can come between the entry's accesses, and it is made in one go. */
  private enterHandler(): boolean {
    const { state, requestIrq: irq, requestLevel: level } = this;
    const { registers } = state;
    const { pc, sp } = registers;
    state.beginStep(INTERRUPT_STEP, irq, level);
    if (this.stepping || state.tick + INTERRUPT_STEP.cycles > this.limits.horizon) return true;
    if (!enterAtOnce(registers, this.bus, irq, level)) return true;
    state.finishStep(INTERRUPT_STEP, registers);
    this.tally?.finished(INTERRUPT_STEP, pc, sp);
    this.announce(INTERRUPT_STEP, pc, 'interrupt');
    return true;
  }

  private fetch(): boolean {
    const { cells } = this.bus;
    const { pc } = this.state.registers;
    const opcode = cells[pc];
    const first = cells[(pc + 1) & 0xffff];
    const second = cells[(pc + 2) & 0xffff];
    if ((opcode | first | second) < 0 || this.code.hasBreakpoint(pc)) return this.fetchVisibly(pc);
    this.state.beginStep(INSTRUCTION_STEPS[opcode], first, second);
    return true;
  }

  private fetchVisibly(pc: number): boolean {
    const { bus, state, limits } = this;
    if (!limits.join(state.tick)) return false;
    if (bus.cells[pc] < 0) this.observer.strayed(pc);
    const step = INSTRUCTION_STEPS[bus.read(pc, 0xff)];
    const operand = (offset: number) => (offset < step.bytes ? bus.read((pc + offset) & 0xffff, 0xff) : 0);
    state.beginStep(step, operand(1), operand(2));
    if (this.code.hasBreakpoint(pc)) this.observer.reachedBreakpoint(pc);
    bus.disturbed = true;
    limits.settle();
    return this.running;
  }

  /** Runs the step under way on a copy of the registers, which counts only if the step can end. */
  private execute(step: Step): boolean {
    const { state, limits, cycles, scratch: after } = this;
    const { pc } = state.registers;
    const end = state.tick + step.cycles;
    if (!state.hasOutcome) {
      cycles.rewind();
      if (end > limits.reach && step.accesses === 0) return false;
      after.copy(state.registers);
      after.pc = (pc + step.bytes) & 0xffff;
      step.operation(after, cycles);
      if (!this.running || state.accessesDone < step.accesses) return false;
    }

    const visible = cycles.notice !== undefined || this.stepping;
    if (end > limits.lastTickFor(visible)) {
      state.keepOutcome();
      return false;
    }
    this.scratch = state.finishStep(step, after);
    this.tally?.finished(step, pc, this.scratch.sp);

    if (visible) this.announce(step, pc, cycles.notice);
    else if (after.pc <= pc) {
      const skipped = this.idle.skipRounds(state, limits.reach);
      this.tally?.closeRound(skipped);
    }
    return true;
  }

  private announce(step: Step, pc: number, notice: Notice | undefined): void {
    const { state, limits } = this;
    limits.join(state.tick);
    this.observer.finished(step, pc, notice);
    limits.settle();
  }

  private halt(): boolean {
    this.running = false;
    this.observer.halted();
    return false;
  }
}
