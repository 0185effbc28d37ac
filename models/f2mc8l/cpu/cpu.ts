import { Module, RunAhead, type Bus, type Clock, type Scope, type SimEvent } from 'pinwave';
import type { Observable } from 'rxjs';
import { hex } from '../hex';
import { MODE_BYTE } from '../instructions';
import type { Notice } from './bus-cycles';
import { Engine } from './engine';
import type { CpuAccess, CpuStep } from './events';
import { I, IL, PS_BITS, type CpuRegisters } from './registers';
import { Speculation } from './speculation';
import { RESET_STEP, type Step } from './steps';

/** @internal How the chip hears from its CPU. */
export interface CpuWiring {
  readonly bus: Bus;
  /** One tick for each instruction cycle. */
  readonly clock: Clock;
  check(code: CpuCheck, message: string, pc: number): void;
  entered(irq: number, sp: number): void;
  returned(pc: number): void;
  halted(): void;
}

export type CpuCheck =
  | Exclude<Notice, 'reset' | 'interrupt' | 'return'>
  | 'stack-outside-ram'
  | 'bank-outside-ram'
  | 'forbidden-code';

/** The F2MC-8L core. Whenever it is looked at, it shows the state of exactly that moment. */
export class Cpu extends Module {
  private readonly engine: Engine;
  private readonly runAhead: RunAhead;
  private readonly speculation: Speculation;
  private readonly steps = this.event<CpuStep>('step', () => this.chooseSpeed());
  private readonly accesses = this.event<CpuAccess>('access', () => this.chooseSpeed());
  private readonly breakpoints = new Map<number, SimEvent>();
  /** The cycles worked before the CPU last started, and the tick from which they count again. */
  private earlierCycles = 0;
  private startTick = 0;
  private booting = false;

  /** @internal */
  constructor(
    parent: Scope,
    name: string,
    private readonly wiring: CpuWiring,
  ) {
    super(parent, name);
    this.runAhead = new RunAhead(this, wiring.clock, () => this.resume());
    this.engine = new Engine(wiring.bus, this.runAhead, {
      finished: (step, pc, notice) => this.finished(step, pc, notice),
      reachedBreakpoint: (address) => this.breakpoints.get(address)?.notify(),
      halted: () => wiring.halted(),
      accessed: (kind, address, value) => this.accesses.notify({ kind, address, value, pc: this.pc }),
      outsideRam: (area, address) => {
        const what = area === 'stack' ? 'The stack' : 'The register bank';
        wiring.check(`${area}-outside-ram`, `${what} is outside RAM, at ${hex(address)}H`, this.pc);
      },
    });
    this.speculation = new Speculation(this.engine, this.runAhead, wiring.bus);
  }

  /** As the last finished instruction left them, so `pc` is the instruction under way. */
  get registers(): CpuRegisters {
    this.catchUp();
    return { ...this.engine.registers };
  }

  get pc(): number {
    this.catchUp();
    return this.engine.registers.pc;
  }

  get instructions(): number {
    this.catchUp();
    return this.engine.instructions;
  }

  /** Instruction cycles spent on finished instructions and interrupt entries: not in reset or standby. */
  get cycles(): number {
    this.catchUp();
    return this.earlierCycles + Math.max(0, this.engine.tick - this.startTick);
  }

  /** While anyone listens, the CPU runs one instruction at a time, which is slower and gives the same results. */
  get step$(): Observable<CpuStep> {
    return this.steps.event$;
  }

  /** Every data access: filter it for a watchpoint. It slows the CPU as `step$` does. */
  get access$(): Observable<CpuAccess> {
    return this.accesses.event$;
  }

  override inspect(): Record<string, unknown> {
    return { ...this.registers, instructions: this.instructions, cycles: this.cycles };
  }

  /** @internal Emits just before the instruction at an address. */
  breakpoint(address: number): Observable<void> {
    const event: SimEvent =
      this.breakpoints.get(address) ??
      this.event(`pc=${hex(address)}`, () => {
        this.catchUp();
        this.engine.code.setBreakpoint(address, event.watched);
      });
    this.breakpoints.set(address, event);
    return event.event$;
  }

  /** @internal The most urgent request and its level, which is 3 if there is none. */
  offer(irq: number, level: number): void {
    this.catchUp();
    this.engine.requestIrq = irq;
    this.engine.requestLevel = level;
  }

  /** @internal Abandons the step under way. `fill` is given at power-on. */
  reset(fill?: () => number): void {
    this.catchUp();
    const { engine } = this;
    const { registers } = engine;
    engine.running = engine.halting = false;
    engine.step = undefined;
    engine.cycles.abandon();
    this.runAhead.cancel();
    if (fill) {
      const word = () => (fill() << 8) | fill();
      registers.copy({
        pc: 0,
        a: word(),
        t: word(),
        ix: word(),
        ep: word(),
        sp: word(),
        ps: word() & PS_BITS,
      });
    }
    registers.pc = MODE_BYTE;
    registers.setFlags(I | IL, IL);
  }

  /** @internal Starts the mode fetch. */
  boot(): void {
    const { clock } = this.wiring;
    this.booting = true;
    this.runAhead.resumeAt(clock.ticksNow || clock.count === 0 ? clock.count : clock.count + 1);
  }

  /** @internal Halts after the instruction under way, unless an interrupt is requested by then. */
  halt(): void {
    this.engine.halting = this.engine.touched = true;
  }

  /** @internal */
  wake(): void {
    const tick = this.runAhead.passed + 1;
    this.startAt(tick, tick);
    this.runAhead.resumeAt(tick);
  }

  /** @internal Takes back whatever the CPU has done ahead of the present. */
  catchUp(): void {
    this.engine.touched = true;
    if (!this.speculation.rollBack()) return;
    this.engine.run(-1, this.runAhead.passed);
    this.runAhead.resumeAt(this.engine.nextTick);
  }

  private startAt(tick: number, countFrom: number): void {
    this.earlierCycles = this.cycles;
    this.startTick = countFrom;
    this.engine.tick = tick;
    this.engine.running = true;
  }

  private resume(): void {
    const { engine, runAhead, speculation } = this;
    if (this.booting) {
      const { count } = this.wiring.clock;
      this.booting = false;
      this.startAt(count, count + RESET_STEP.cycles);
      engine.begin(RESET_STEP, 0, 0);
    }
    const { horizon } = runAhead;
    speculation.confirm();
    engine.run(horizon, horizon);
    if (!engine.running) return;
    if (!engine.stepping) speculation.runOn();
    runAhead.resumeAt(engine.nextTick);
  }

  private chooseSpeed(): void {
    this.catchUp();
    this.engine.cycles.traced = this.accesses.watched;
    this.engine.stepping = this.accesses.watched || this.steps.watched;
  }

  private finished({ kind, cycles }: Step, pc: number, notice: Notice | undefined): void {
    if (this.steps.watched) this.steps.notify({ kind, pc, cycles });
    const { wiring, engine } = this;
    switch (notice) {
      case 'interrupt':
        return wiring.entered(engine.cycles.first, engine.registers.sp);
      case 'return':
        return wiring.returned(pc);
      case 'reset':
        return this.checkModeByte();
      case 'undefined-opcode':
        return wiring.check(notice, 'Opcode 44H is undefined', pc);
      case 'division-by-zero':
        return wiring.check(notice, 'DIVU divides by zero', pc);
      case 'division-overflow':
        return wiring.check(notice, 'The quotient of DIVU does not fit in a byte', pc);
    }
  }

  private checkModeByte(): void {
    const mode = this.wiring.bus.peek(MODE_BYTE);
    if (mode === 0) return;
    this.wiring.check(
      'forbidden-code',
      `The mode byte at FFFDH must be 00H, not ${hex(mode, 2)}H`,
      MODE_BYTE,
    );
  }
}
