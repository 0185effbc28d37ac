import {
  hex,
  Module,
  RunAhead,
  type Bus,
  type Clock,
  type Scope,
  type SimEvent,
  type StepCounter,
} from 'pinwave';
import type { Observable } from 'rxjs';
import { CALL_VECTORS, interruptVector, isEmptyVector, MODE_BYTE } from '../instructions';
import type { Notice } from './bus-cycles';
import {
  BANK_OUTSIDE_RAM,
  DIVISION_BY_ZERO,
  DIVISION_OVERFLOW,
  EMPTY_VECTOR,
  FORBIDDEN_CODE,
  OUTSIDE_ROM,
  STACK_OUTSIDE_RAM,
  UNDEFINED_OPCODE,
  UNINITIALISED_READ,
} from './diagnostics';
import { Engine } from './engine';
import type { CpuAccess, CpuMistake, CpuStep, InterruptEntry } from './events';
import type { CpuRegisters } from './registers';
import { Speculation } from './speculation';
import type { CpuState } from './state';
import { RESET_STEP, type Step } from './steps';
import { UndefinedValues } from './undefined-values';

/** @internal */
export interface CpuOptions {
  readonly bus: Bus;
  /** One tick for each instruction cycle. */
  readonly clock: Clock;
}

/** The F2MC-8L core. Whenever it is looked at, it shows the state of exactly that moment. */
export class Cpu extends Module {
  private readonly bus: Bus;
  private readonly clock: Clock;
  private readonly engine: Engine;
  private readonly state: Readonly<CpuState>;
  private readonly runAhead: RunAhead;
  private readonly speculation: Speculation;
  private readonly steps = this.event<CpuStep>('step', () => this.chooseTracing());
  private readonly accesses = this.event<CpuAccess>('access', () => this.chooseTracing());
  private readonly halts = this.event('halted');
  private readonly entries = this.event<InterruptEntry>('entered');
  private readonly returns = this.event<number>('returned');
  private readonly mistakes = this.event<CpuMistake>('mistake');
  private readonly interruptNames = new Map<number, string>();
  private readonly undefinedValues: UndefinedValues;
  /** By address, and by the name under which each was asked for. */
  private readonly breakpoints = new Map<number, Map<string, SimEvent>>();
  /** The cycles worked before the CPU last started, and the tick from which they count again. */
  private earlierCycles = 0;
  private startTick = 0;
  private booting = false;
  /** It has left its program, so whatever it does until the next reset follows from that one mistake. */
  private runaway = false;

  /** @internal */
  constructor(parent: Scope, name: string, { bus, clock }: CpuOptions) {
    super(parent, name);
    this.bus = bus;
    this.clock = clock;
    this.runAhead = new RunAhead(this, clock, () => this.resume());
    this.engine = new Engine(bus, this.runAhead, {
      finished: (step, pc, notice) => this.finished(step, pc, notice),
      reachedBreakpoint: (address) => this.breakpoints.get(address)?.forEach((event) => event.notify()),
      strayed: (address) =>
        this.runAway(
          OUTSIDE_ROM,
          'The CPU runs outside ROM: look for a wrong jump, an unbalanced stack or code that runs off its end',
          address,
        ),
      halted: () => this.halts.notifyNow(),
      ioExpiring: () => this.rollBack(),
      accessed: (kind, address, value) => this.accessed({ kind, address, value, pc: this.pc }),
      outsideRam: (area, address) => {
        const [code, what] =
          area === 'stack' ? [STACK_OUTSIDE_RAM, 'The stack'] : [BANK_OUTSIDE_RAM, 'The register bank'];
        this.check(code, `${what} is outside RAM, at ${hex(address)}H`);
      },
    });
    this.state = this.engine.state;
    this.speculation = new Speculation(this.engine, this.runAhead);
    this.undefinedValues = new UndefinedValues({
      bus,
      state: this.state,
      report: (message, pc) => this.check(UNINITIALISED_READ, message, pc),
      followingChanged: () => this.chooseTracing(),
    });
  }

  /** As the last finished instruction left them, so `pc` is the instruction under way. */
  get registers(): CpuRegisters {
    this.catchUp();
    return { ...this.state.registers };
  }

  /** The address of the instruction under way. */
  get pc(): number {
    this.catchUp();
    return this.state.registers.pc;
  }

  /** How many instructions it has finished since the simulation began. Interrupt entries do not count. */
  get instructions(): number {
    this.catchUp();
    return this.state.instructions;
  }

  /** Instruction cycles spent on finished instructions and interrupt entries: not in reset or standby. */
  get cycles(): number {
    this.catchUp();
    return this.earlierCycles + Math.max(0, this.state.tick - this.startTick);
  }

  /** While anyone listens, the CPU runs one instruction at a time, which is slower and gives the same results. */
  get step$(): Observable<CpuStep> {
    return this.steps.event$;
  }

  /** Every data access: filter it for a watchpoint. It slows the CPU as `step$` does. */
  get access$(): Observable<CpuAccess> {
    return this.accesses.event$;
  }

  /** @internal A `halt` has taken effect. Like the next three, it emits at once, without a delta cycle. */
  get halted$(): Observable<void> {
    return this.halts.event$;
  }

  /** @internal The entry to a handler has ended. */
  get entered$(): Observable<InterruptEntry> {
    return this.entries.event$;
  }

  /** @internal The address of each RETI that has finished. */
  get returned$(): Observable<number> {
    return this.returns.event$;
  }

  /** @internal For the chip to report, with the place in the source. */
  get mistake$(): Observable<CpuMistake> {
    return this.mistakes.event$;
  }

  /** The registers, and the counts of instructions and cycles. */
  override inspect(): Record<string, unknown> {
    return { ...this.registers, instructions: this.instructions, cycles: this.cycles };
  }

  /** The JavaScript that the ROM's busy code has become so far. It is for reading: its form is no promise. */
  dumpTranslations(): string {
    return this.engine.dumpTranslations();
  }

  /** @internal As `Inspection.countSteps`. */
  countSteps(counter: StepCounter): { flush(): void; stop(): void } {
    this.catchUp();
    this.engine.addCounter(counter);
    return {
      flush: () => this.engine.tally?.flush(),
      stop: () => {
        this.catchUp();
        this.engine.removeCounter(counter);
      },
    };
  }

  /** @internal Emits just before the instruction at an address. The event gets its name in the scope `owner`. */
  breakpoint(address: number, owner: Scope, name: string): Observable<void> {
    const events = this.breakpoints.get(address) ?? new Map<string, SimEvent>();
    const event =
      events.get(name) ??
      owner.event(name, () => {
        this.catchUp();
        this.engine.setBreakpoint(
          address,
          [...events.values()].some(({ watched }) => watched),
        );
      });
    this.breakpoints.set(address, events.set(name, event));
    return event.event$;
  }

  /** @internal Reports a mistake of the firmware, by default of the instruction under way. */
  check(code: string, message: string, pc = this.pc): void {
    if (!this.runaway) this.mistakes.notifyNow({ code, message, pc });
  }

  /** @internal The instruction under way has read RAM that was never written. */
  readUninitialised(address: number): void {
    this.undefinedValues.read(address);
  }

  /** @internal What messages call a request, in place of `IRQ3` or the like. */
  nameInterrupt(irq: number, name: string): void {
    this.interruptNames.set(irq, name);
  }

  /** @internal The most urgent request and its level, which is 3 if there is none. */
  offer(irq: number, level: number): void {
    this.rollBack();
    this.engine.requestInterrupt(irq, level);
  }

  /** @internal Whether I and IL let a request of this level in. */
  accepts(level: number): boolean {
    this.catchUp();
    return this.engine.accepts(level);
  }

  /** @internal While an entry or a RETI is being heard: whether the next step is an entry. */
  get acceptsRequest(): boolean {
    return this.engine.acceptsRequest();
  }

  /** @internal Abandons the step under way. `fill` is given at power-on. */
  reset(fill?: () => number): void {
    this.catchUp();
    this.engine.reset(fill);
    this.runaway = false;
    this.undefinedValues.reset(fill !== undefined);
    this.runAhead.cancel();
  }

  /** @internal Starts the mode fetch. */
  boot(): void {
    const { clock } = this;
    this.booting = true;
    this.runAhead.resumeAt(clock.ticksNow || clock.count === 0 ? clock.count : clock.count + 1);
  }

  /** @internal Halts after the instruction under way, unless an interrupt is requested by then. */
  halt(): void {
    this.engine.requestHalt();
  }

  /** @internal */
  wake(): void {
    const tick = this.runAhead.passed + 1;
    this.countCyclesFrom(tick);
    this.engine.wake(tick);
    this.runAhead.resumeAt(tick);
  }

  /** @internal Takes back whatever the CPU has done ahead of the present. */
  catchUp(): void {
    this.engine.requestExit();
    this.rollBack();
  }

  private rollBack(): boolean {
    const rolledBack = this.speculation.rollBack();
    if (rolledBack) this.runAhead.resumeAt(this.state.nextTick);
    return rolledBack;
  }

  private countCyclesFrom(tick: number): void {
    this.earlierCycles = this.cycles;
    this.startTick = tick;
  }

  private resume(): void {
    const { engine, runAhead, speculation } = this;
    if (this.booting) {
      const { count } = this.clock;
      this.booting = false;
      this.countCyclesFrom(count + RESET_STEP.cycles);
      engine.boot(count);
    }
    speculation.confirm();
    engine.runTo(runAhead.horizon);
    if (!engine.isRunning) return;
    speculation.speculate();
    runAhead.resumeAt(this.state.nextTick);
  }

  private chooseTracing(): void {
    this.catchUp();
    if (this.accesses.watched || this.undefinedValues.following) this.engine.trace('accesses');
    else this.engine.trace(this.steps.watched ? 'steps' : 'nothing');
  }

  private accessed(access: CpuAccess): void {
    if (this.accesses.watched) this.accesses.notify(access);
    if (access.kind === 'write') this.undefinedValues.wrote(access.address, access.value);
  }

  private finished({ kind, cycles }: Step, pc: number, notice: Notice | undefined): void {
    if (this.steps.watched) this.steps.notify({ kind, pc, cycles });
    if (kind === 'instruction') this.undefinedValues.instructionFinished(pc);
    const { state } = this;
    switch (notice) {
      case 'interrupt':
        if (isEmptyVector(state.registers.pc)) this.reportEmptyVector(state.first);
        return this.entries.notifyNow({ irq: state.first, sp: state.registers.sp });
      case 'empty-vector':
        return this.reportEmptyCall(pc);
      case 'return':
        return this.returns.notifyNow(pc);
      case 'reset':
        return this.checkModeByte();
      case 'undefined-opcode':
        return this.check(UNDEFINED_OPCODE, 'Opcode 44H is undefined', pc);
      case 'division-by-zero':
        return this.check(DIVISION_BY_ZERO, 'DIVU divides by zero', pc);
      case 'division-overflow':
        return this.check(DIVISION_OVERFLOW, 'The quotient of DIVU does not fit in a byte', pc);
    }
  }

  private reportEmptyVector(irq: number): void {
    const [name, vector] = [this.interruptNames.get(irq) ?? `IRQ${irq}`, interruptVector(irq)];
    this.runAway(EMPTY_VECTOR, `${name} interrupts, but its vector at ${hex(vector)}H is empty`, vector);
  }

  private reportEmptyCall(pc: number): void {
    const number = this.bus.peek(pc) & 7;
    const vector = CALL_VECTORS + 2 * number;
    this.runAway(EMPTY_VECTOR, `The vector of CALLV #${number} at ${hex(vector)}H is empty`, pc);
  }

  private runAway(code: string, message: string, pc: number): void {
    this.check(code, message, pc);
    this.runaway = true;
  }

  private checkModeByte(): void {
    const mode = this.bus.peek(MODE_BYTE);
    if (mode === 0) return;
    this.check(FORBIDDEN_CODE, `The mode byte at FFFDH must be 00H, not ${hex(mode, 2)}H`, MODE_BYTE);
  }
}
