import type { Observable } from 'rxjs';
import type { Firmware } from '../firmware/firmware';
import type { Clock } from '../kernel/clock';
import type { Scope } from '../kernel/scope';
import type { ReadonlySignal } from '../kernel/signal';
import type { Duration } from '../kernel/time';
import type { Pin } from '../net/pin';
import type { AddressRange } from '../registers/bus';
import type { Register } from '../registers/register';

/** The cycle clock stands in `stop`, and in `stabilising`, which is the wait for the oscillator after it. */
export type PowerMode = 'off' | 'reset' | 'run' | 'sleep' | 'stop' | 'stabilising';

/** Something that a CPU has just finished. Its registers show the outcome. */
export interface Step {
  /** `interrupt` is the entry to a handler, and `reset` the fetch of the first address. */
  readonly kind: 'instruction' | 'interrupt' | 'reset';
  /** The instruction's address; for an interrupt's entry, the address that it will return to. */
  readonly pc: number;
  /** How many ticks of the cycle clock it took. */
  readonly cycles: number;
  /** Whether an instruction called or returned. Without it, a profile tells that from the stack pointer. */
  readonly flow?: 'call' | 'return' | 'other';
}

/** Takes a CPU's steps in bulk, and without their times. */
export interface StepCounter {
  /** Each step that moves the stack pointer, has a `flow`, or is no instruction, with the registers that it left. */
  stepped(step: Step, registers: { readonly pc: number; readonly sp?: number }): void;
  /** The cycles of the other instructions, before the step that follows them is told. */
  spent(cycles: number): void;
  /** The instruction at `pc`, of either sort, has run so many more times. */
  ran(pc: number, times: number): void;
}

/** A read or write of data by the instruction at `pc`. */
export interface DataAccess {
  /** Whether the instruction reads or writes. */
  readonly kind: 'read' | 'write';
  /** The data address. */
  readonly address: number;
  /** The byte that is read or written. */
  readonly value: number;
  /** The address of the instruction. */
  readonly pc: number;
}

/** The flag and the enable bit behind a request. */
export interface InterruptFlag {
  /** Whether the flag is set now. */
  readonly isSet: boolean;
  /** Whether the flag, once set, makes a request. It changes only with an access by the CPU, or with a reset. */
  readonly isEnabled: boolean;
  /** Sets the flag, as its cause would. */
  raise(): void;
  /**
   * Whether the access that is being heard could read or clear the flag, or change what sets it. When in doubt,
   * true. A change of the enable bit alone does not count.
   */
  isAffectedBy(access: DataAccess): boolean;
}

/**
 * How the CPU takes a request. A model that offers this promises three things: the length of a step does not depend
 * on what it reads from a register; a step that reads a register and writes it back keeps nothing of it in the CPU;
 * and a request ends sleep mode at the next tick, or at once if it is pending when the sleep begins.
 */
export interface InterruptAcceptance {
  /**
   * What would become of the request if it were pending between two steps now. It is `outranked` if another one
   * that is pending would go first, and `off` if it would not even end a standby mode.
   */
  readonly state: 'ready' | 'masked' | 'outranked' | 'off';
  /** The cycles from the end of the interrupted instruction to the start of the handler's first. */
  readonly entryCycles: number;
}

/** One cause of interrupts, from its request to the end of its handler. */
export interface InterruptSource {
  /** What reports and traces call it, such as `INT0`. */
  readonly name: string;
  /** A lower one is more urgent. */
  readonly level: number;
  /** How often its handler was entered. It has gone up by the time that the entry's step is heard. */
  readonly taken: number;
  /** Whether its request is raised. */
  readonly pending: ReadonlySignal<boolean>;
  /** From the start of the handler's first instruction, which a more urgent handler can put off, to its return. */
  readonly running: ReadonlySignal<boolean>;
  /** A cause that found the request still set. */
  readonly lost$: Observable<void>;
  /** With it, a latency search can raise the interrupt, and explain a wait behind its enable bit. */
  readonly flag?: InterruptFlag;
  /** With it, `flag` and `cpu.access$`, a latency search works out most waits from one run. */
  readonly acceptance?: InterruptAcceptance;
}

/** A register of the CPU, or a flag, as the debugger shows it. */
export interface CpuRegister {
  /** As the data sheet writes it, such as `PC`. */
  readonly name: string;
  /** Its present value, without a sign. */
  readonly value: number;
  /** Its width, which is 1 for a flag. */
  readonly bits: number;
}

/** A row of a disassembly. Labels and data have no address. */
export interface CodeRow {
  /** The row as it is shown. */
  readonly text: string;
  /** Where its instruction starts. */
  readonly address?: number;
}

/** What a terminal must be set to. By default there are 8 data bits, no parity and 1 stop bit. */
export interface SerialFormat {
  /** Undefined if the chip cannot tell, as with a clock from outside. */
  readonly baud: number | undefined;
  /** The data bits of a frame: 8 by default. */
  readonly dataBits?: number;
  /** `none` by default. */
  readonly parity?: 'none' | 'even' | 'odd';
  /** 1 by default. */
  readonly stopBits?: 1 | 2;
}

/** The serial port that `pinwave run --uart` joins to standard input and output. */
export interface SerialConsole {
  /** The chip's input. */
  readonly rx: Pin;
  /** The chip's output. */
  readonly tx: Pin;
  /** As it is now, so a getter where the firmware sets it. Undefined while the port is off. */
  readonly format: SerialFormat | undefined;
  /** Emits when the firmware has changed the settings. Input waits until they have stood for 10 ms. */
  readonly settings$?: Observable<unknown>;
  /** Emits before a byte's start bit. With it, the terminal takes on a new format then, and not at once. */
  readonly transmit$?: Observable<unknown>;
  /** Whether a received byte waits to be read, now and at each change. Input is held back meanwhile. */
  readonly unread$?: Observable<boolean>;
}

/** What only the tools ask of a processor. */
export interface Inspection {
  /** Such as `MB89953A`. */
  readonly part?: string;
  /** How many addresses there are for code, and for data. Each is 2 ** 32 by default. */
  readonly addresses?: { readonly code?: number; readonly data?: number };
  /** Where the debugger's memory window opens. */
  readonly ram?: AddressRange;
  /** Which way a push moves the stack pointer: `down` by default. */
  readonly stackGrows?: 'up' | 'down';
  /** How numbers of several bytes lie in data memory. The default is `big`, which has the high byte first. */
  readonly byteOrder?: 'big' | 'little';
  /** Amperes in each mode, for the profile's estimate. */
  readonly supplyCurrents?: Readonly<Partial<Record<PowerMode, number>>>;
  /** The pins whose edges a summary tells. By default, all. */
  readonly logicPins?: readonly Pin[];
  /** One of those that now carries an analog waveform, such as an LCD's, which would be costly to follow. */
  readonly analogPin$?: Observable<Pin>;
  /** The serial port for `pinwave run --uart`. */
  readonly console?: SerialConsole;
  /** The supply in volts, now and at each change, for the levels of the console's terminal. */
  readonly vcc$?: Observable<number>;
  /** With their widths, and with flags. By default, the members of `cpu.registers`. */
  cpuRegisters?(): readonly CpuRegister[];
  /** The whole program, for firmware that has no source lines. */
  disassemble?(): readonly CodeRow[];
  /**
   * Whether the instruction at an address is a call. Where steps have no `flow`, the call stack needs it to tell a
   * push from a call to one of the next three addresses.
   */
  isCall?(address: number): boolean;
  /**
   * The blocks that have no way to influence a request but through a pin, a change of mode or their own signals,
   * such as ports. A latency search takes every other block for a possible influence, and replays more.
   */
  passiveBlocks?(): readonly Scope[];
  /** The instructions that can run in a critical section, or in the handlers of these interrupts, by rising address. */
  maskedCode?(handlers: readonly string[]): readonly number[];
  /**
   * A faster way to a profile than `cpu.step$`. The counter may lag behind, until `flush` or `stop` tells it of all
   * the steps that have ended.
   */
  countSteps?(counter: StepCounter): { flush(): void; stop(): void };
  /** As `watchdogMargin$`, but it may leave out a margin that is no less than one which the listener has heard. */
  readonly leastWatchdogMargin$?: Observable<Duration>;
}

/**
 * What a processor model offers the tools. Any module with a `cpu.registers.pc` is one, and each further member
 * lets them do more. Code and data may have separate addresses.
 */
export interface Processor<Interrupt extends string = string> extends Scope {
  /** The core: its registers, its counts, and the streams of what it does. */
  readonly cpu: {
    /** As the last step left them. Further numbers, booleans and arrays of numbers are shown too. */
    readonly registers: { readonly pc: number; readonly sp?: number };
    /** How many instructions it has finished. */
    readonly instructions?: number;
    /** How many cycles its finished steps have taken. */
    readonly cycles?: number;
    /** Each step as it ends, heard before what it does to an interrupt's `running`. */
    readonly step$?: Observable<Step>;
    /** Each read and write of data. Watchpoints need it. */
    readonly access$?: Observable<DataAccess>;
  };
  /** `cycle` ticks once for each of the cycles that steps count. */
  readonly clocks?: { readonly cycle: Clock };
  /** The causes of interrupts, by name. */
  readonly interrupts?: Readonly<Record<Interrupt, InterruptSource>>;
  /** Without it, the processor always runs. */
  readonly mode?: ReadonlySignal<PowerMode>;
  /** The cause of each reset. */
  readonly reset$?: Observable<string>;
  /** Each time that the firmware clears the running watchdog: how long it had left. */
  readonly watchdogMargin$?: Observable<Duration>;
  /** Its name, symbols and source lines, as far as they are known. */
  readonly firmware?: Partial<Firmware>;
  /** The I/O registers. */
  readonly registers?: readonly Register[];
  /** What only the tools need, such as a disassembler and the size of memory. */
  readonly inspection?: Inspection;
  /** Bytes of data memory, without the effects of a read. */
  dump?(address: number, length: number): ArrayLike<number>;
  /** A breakpoint: emits just before each run of the instruction at an address. */
  reaches?(address: number): Observable<void>;
}

/** A processor with all that the timing tools can use. */
export interface Chip<Interrupt extends string = string> extends Scope {
  /** The core, with its steps and its stack pointer. */
  readonly cpu: {
    /** Each step as it ends, heard before what it does to `running`. */
    readonly step$: Observable<Step>;
    /** As the last step left them. */
    readonly registers: { readonly pc: number; readonly sp: number };
  };
  /** The causes of interrupts, by name. */
  readonly interrupts: Readonly<Record<Interrupt, InterruptSource>>;
  /** The power mode. */
  readonly mode: ReadonlySignal<PowerMode>;
  /** The cause of each reset. */
  readonly reset$: Observable<string>;
  /** Each time that the firmware clears the running watchdog: the nanoseconds that it had left. */
  readonly watchdogMargin$: Observable<Duration>;
  /** `cycle` ticks once for each of the cycles that steps count. */
  readonly clocks: { readonly cycle: Clock };
  /** The program's name, source lines and labels. */
  readonly firmware: Pick<Firmware, 'name' | 'lines' | 'origins' | 'labels'>;
}
