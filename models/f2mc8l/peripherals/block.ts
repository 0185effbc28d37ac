import {
  checkValue,
  declareDiagnostic,
  option,
  Peripheral,
  type DataAccess,
  type Field,
  type InterruptFlag,
  type ReadonlySignal,
  type Register,
  type Scope,
  type Signal,
  type SimEvent,
} from 'pinwave';
import { Cpu } from '../cpu/cpu';

export const CHANGED_WHILE_RUNNING = declareDiagnostic({
  code: 'changed-while-running',
  source: 'F²MC-8L family',
  cause:
    "The firmware changes the clock or mode of a running PWM or PWC timer, PTX while TIE or TIR is set, SMR or SDR during a transfer, or the UART's rate or format during a frame",
  effect:
    'The change applies at once, except that a UART format applies from the next frame. A write to SMR restarts the bit count',
});

const RESERVED_BIT = declareDiagnostic({
  code: 'reserved-bit',
  source: 'F²MC-8L family',
  cause: 'The firmware writes 1 to a reserved bit, such as bit 4 of SMC2 or bit 7 of LCDR',
  effect: 'The bit is ignored',
});

const UNCONNECTED_INTERRUPT = declareDiagnostic({
  code: 'unconnected-interrupt',
  source: 'F²MC-8L family',
  cause:
    "A peripheral that you added, or a sibling chip's timebase, requests an interrupt but was not given an IRQ with `connectInterrupts`",
  effect: 'The request does not reach the CPU',
});

/** What a block offers the interrupt controller. */
export interface InterruptLine {
  /** True while a flag and its enable bit are both set. */
  readonly request: ReadonlySignal<boolean>;
  /** A cause that found its flag still set, so that one run of the handler has to serve for two. */
  readonly lost: SimEvent;
  /** While none of its enable bits is set: a flag that is, and the name of the bit that would let it request. */
  disabledCause(): { flag: string; enable: string } | undefined;
  /** For the latency search. Of several flags, it is the first one that the firmware has ever enabled. */
  readonly flag?: InterruptFlag;
}

/** A flag and the bit that lets it request, with their names. */
interface Cause {
  readonly flag: Field;
  readonly enable: Field;
  readonly flagMask: number;
  readonly enableMask: number;
  readonly names: { flag: string; enable: string };
}

class Line implements InterruptLine, InterruptFlag {
  readonly lost: SimEvent;
  private readonly signal: Signal<boolean>;
  /** Someone has asked for the request: the interrupt controller, or a chip's own routing. */
  private wired = false;
  /** The first cause that has ever been enabled. */
  private used = Infinity;

  constructor(
    private readonly block: Block,
    name: string,
    private readonly causes: readonly Cause[],
    private readonly affectsFlag: (access: DataAccess) => boolean,
  ) {
    this.signal = block.signal(name, false);
    this.lost = block.event(`${name}Lost`);
  }

  get request(): ReadonlySignal<boolean> {
    this.wired = true;
    return this.signal;
  }

  get flag(): InterruptFlag | undefined {
    return this.causes.length > 0 ? this : undefined;
  }

  get isSet(): boolean {
    return this.cause.flag.isSet;
  }

  get isEnabled(): boolean {
    return this.cause.enable.isSet;
  }

  private get cause(): Cause {
    return this.causes[this.used < Infinity ? this.used : 0];
  }

  raise(): void {
    this.cause.flag.raise();
  }

  isAffectedBy(access: DataAccess): boolean {
    const isOurs = this.block.registers.some(({ declaration }) => declaration.address === access.address);
    return isOurs && this.affectsFlag(access);
  }

  /** With the byte that its register now holds. */
  update(byte: number): void {
    const { causes } = this;
    let requesting = false;
    for (let i = 0; i < causes.length && !requesting; i++) {
      const { flagMask, enableMask } = causes[i];
      if ((byte & enableMask) === 0) continue;
      if (i < this.used) this.used = i;
      requesting = (byte & flagMask) !== 0;
    }
    this.signal.write(requesting);
    if (requesting && !this.wired) this.reportUnwired();
  }

  private reportUnwired(): void {
    const message = `${this.signal.path} requests an interrupt, but has no IRQ: give it one with connectInterrupts`;
    this.block.report(UNCONNECTED_INTERRUPT, message);
  }

  disabledCause(): Cause['names'] | undefined {
    if (this.causes.some(({ enable }) => enable.isSet)) return undefined;
    return this.causes.find(({ flag }) => flag.isSet)?.names;
  }
}

/** The chip that a block is part of. */
export type Host = Scope & { readonly cpu: Cpu };

const HOST = option.rule('a chip of the F2MC-8L family', (value) => (value as Host).cpu instanceof Cpu);

/** A peripheral that can request interrupts, and tell the firmware's mistakes with their place in the source. */
export abstract class Block extends Peripheral {
  readonly #cpu: Cpu;

  constructor(chip: Host, name: string) {
    super(chip, name);
    this.#cpu = checkValue(this, 'its parent', chip, HOST).cpu;
  }

  /** Reports a mistake of the instruction under way. */
  protected check(code: string, message: string): void {
    this.#cpu.check(code, message);
  }

  /**
   * `enables` names each flag, and the bit that lets it request. `affectsFlag` tells a latency search which accesses
   * to the block's registers can read or clear a flag, or change what sets it: by default, all.
   */
  protected interruptLine<Name extends string>(
    name: string,
    register: Register<Name>,
    enables: Partial<Record<NoInfer<Name>, NoInfer<Name>>>,
    affectsFlag: (access: DataAccess) => boolean = () => true,
  ): InterruptLine {
    const { fields } = register;
    const field = (given: string) =>
      fields[given as Name] ??
      checkValue(
        this,
        `a field of ${register.declaration.name}`,
        given,
        option.oneOf(...Object.keys(fields)),
      );
    const maskOf = (given: string) => {
      const { bit, width = 1 } = register.declaration.fields[given as Name];
      return (2 ** width - 1) << bit;
    };
    const causes = Object.entries(enables as Record<string, string>).map(([flag, enable]) => ({
      flag: field(flag),
      enable: field(enable),
      flagMask: maskOf(flag),
      enableMask: maskOf(enable),
      names: { flag, enable },
    }));
    const line = new Line(this, name, causes, affectsFlag);
    this.on(register.value$, () => line.update(register.value));
    return line;
  }

  /** Reports a write of 1 to a bit that must be written as 0. */
  protected reserve(register: Register, bit: number): void {
    this.on(register.write$, (byte) => {
      if (((byte >> bit) & 1) === 0) return;
      this.check(
        RESERVED_BIT,
        `Bit ${bit} of ${register.declaration.name} is reserved, and must be written as 0`,
      );
    });
  }

  /** Sets a line's flag, and counts the cause as lost if the last one is still waiting. */
  protected raise(line: InterruptLine, flag: Field, enable: Field): void {
    if (flag.isSet && enable.isSet && line.lost.watched) line.lost.notify();
    flag.raise();
  }

  /** For a write that cancels a flag's cause: a cause in that very instant neither sets it nor beats its clear. */
  protected withdraw(flag: Field): void {
    if (flag.written) flag.retract();
    else flag.set(0);
  }
}
