import {
  addressOf,
  Bus,
  checkOptions,
  checkValue,
  hex,
  Module,
  option,
  Peripheral,
  PinwaveError,
} from 'pinwave';
import type { AddressRange, Clock, Duration, Firmware, Inspection, Pin, PinOptions } from 'pinwave';
import type { ReadonlySignal, Register, Scope } from 'pinwave';
import { map, type Observable } from 'rxjs';
import { ELECTRICAL, SHORTEST_PULSE, STABILISATION_EXPONENTS } from '../assumptions';
import { Cpu } from '../cpu/cpu';
import { NO_REQUEST } from '../cpu/engine';
import type { CpuMistake } from '../cpu/events';
import {
  InterruptController,
  type Interrupt,
  type InterruptWiring,
} from '../peripherals/interrupt-controller';
import { watchForShortPulses } from '../peripherals/short-pulses';
import { StandbyControl } from '../peripherals/standby-control';
import { Timebase } from '../peripherals/timebase';
import { Watchdog } from '../peripherals/watchdog';
import { describeAddress, type Address } from './address';
import { describeBusFault, vacancyHints } from './bus-faults';
import { createClocks } from './clocks';
import { inspectionOf } from './inspection';
import { CHIP_RULES, CORE_DEFAULTS, DESIGN_RULES, withDefaults } from './options';
import type { ChipDesign, ChipOptions, CoreConfiguration } from './options';
import { corePins, overvoltageReporter, type CorePinName } from './pins';
import { checkMemoryMap, fillRom } from './rom';
import { Sequencer, type Mode, type ResetCause } from './sequencer';
import { SupplyMonitor } from './supply-monitor';

/** What a chip's blocks are wired to, besides its pins and its clocks. */
export interface Core {
  /** Where RAM lies. */
  readonly ram: AddressRange;
  /** Where ROM lies. It ends at 0x10000. */
  readonly rom: AddressRange;
  /** How many requests the interrupt controller has room for. */
  readonly irqs: number;
  /** Its taps are slow clocks for other blocks, and its `interrupt` is for the chip to connect. */
  readonly timebase: Timebase;
  /** The supply in volts. */
  readonly vcc: ReadonlySignal<number>;
  /** Whether the blocks have their clock: not in stop mode, nor in the wait for the oscillator. */
  readonly clocked: ReadonlySignal<boolean>;
  /** Stop mode with SPL set, in which the ports let go of their pins. */
  readonly pinsReleased: ReadonlySignal<boolean>;
  /** The instruction under way asks for stop mode. */
  readonly stop$: Observable<void>;
}

type Options<PinName extends string> = ChipOptions & ChipDesign<PinName>;

const RULES = { ...CHIP_RULES, ...DESIGN_RULES };
const DUMP_LENGTH = option.whole({ min: 0, max: 0x10000 });

/**
 * A chip of Fujitsu's F2MC-8L family, with what they all share: the CPU, memory, clocks, reset and standby, the
 * timebase timer, the watchdog and the interrupt controller. Every `Peripheral` that is built below it is on its bus.
 */
export class F2MC8L<PinName extends string = never, InterruptName extends string = string> extends Module {
  /** The options that it was built with, and the defaults for the rest. */
  readonly configuration: CoreConfiguration;
  /** What its ROM holds, with the symbols and source lines. */
  readonly firmware: Firmware;
  /** By their names in the data sheet. */
  readonly pins: Readonly<Record<PinName | CorePinName, Pin>>;
  /** Its registers, its counts of instructions and cycles, and streams of what it does. */
  readonly cpu: Cpu;
  /** FCH; FCH as the blocks get it, once it has settled; and a tick for each instruction cycle. */
  readonly clocks: { readonly main: Clock; readonly system: Clock; readonly cycle: Clock };
  /** For wiring a block that is added to the chip. */
  readonly core: Core;
  /** Whether it is off, in reset, running or standing by. */
  readonly mode: ReadonlySignal<Mode>;
  /** Emits the cause as each reset begins. */
  readonly reset$: Observable<ResetCause>;
  /** Those that are connected. */
  readonly interrupts: Readonly<Record<InterruptName, Interrupt<InterruptName>>>;
  /** Each time that the firmware clears the running watchdog: how long it had left. */
  readonly watchdogMargin$: Observable<Duration>;
  /** Every I/O register, by rising address. */
  readonly registers: readonly Register[];

  private readonly bus: Bus;
  private readonly controller: InterruptController;
  readonly #watchdog: Watchdog;
  #inspection: Inspection | undefined;
  /** What a reset reaches. It is known once time has begun. */
  #peripherals: readonly Peripheral[] | undefined;
  /** What can keep the chip from its work. */
  readonly #prerequisites: readonly { obstacles(): string[] }[];

  /** A subclass whose design depends on options of its own gives a function, and checks those in the chip's name. */
  constructor(parent: Scope, name: string, options: Options<PinName> | ((chip: Scope) => Options<PinName>)) {
    super(parent, name);
    const design = checkOptions<Options<PinName>>(
      this,
      typeof options === 'function' ? options(this) : options,
      RULES,
    );
    const { ram, rom, ratedClock, ratedVolts = ELECTRICAL.ratedVolts } = design;
    const configuration = (this.configuration = withDefaults(CORE_DEFAULTS, design));
    this.firmware = design.firmware;

    // The blocks.
    const bus = (this.bus = this.#createBus(design));
    const { RST, X0, VCC } = (this.pins = this.#createPins(design.pins));
    const clocks = createClocks(this, configuration, X0, ratedClock);
    const { main, system, cycle } = clocks;
    const cpu = (this.cpu = new Cpu(this, 'cpu', { bus, clock: cycle }));
    const timebase = new Timebase(this, 'timebase', { address: 0x0a, ...design.timebase, oscillator: main });
    const stabilised = timebase.tap(STABILISATION_EXPONENTS[configuration.stabilisation]);
    const sequencer = new Sequencer(this, { configuration, clocks, rst: RST, stabilised });
    const { mode, clocked, cpuRunning, stopChange$, orders } = sequencer;
    const standby = new StandbyControl(this, 'standby', { address: 0x08, ...design.standby });
    const watchdog = new Watchdog(this, 'watchdog', {
      address: 0x09,
      ...design.watchdog,
      timebase,
      cpuRunning,
    });
    const controller = (this.controller = new InterruptController(
      this,
      'interrupts',
      design.interruptController,
    ));
    const startUp = this.event('startUp');
    const supply = new SupplyMonitor(this, {
      vcc: VCC,
      unconnectedVolts: configuration.vcc,
      ratedVolts,
      mode,
      stopChange$,
    });
    const pinsReleased = this.signal('pinsReleased', false);

    // Power.
    this.on(startUp.event$, () => this.#listPeripherals());
    this.on(startUp.event$, () => supply.start());
    this.on(supply.volts.value$, (volts) => this.setSupply(volts));
    this.on(supply.stateLost$, () => this.#forgetState());
    this.on(supply.powered$, (powered) => (powered ? sequencer.powerOn() : sequencer.powerOff()));

    // Reset and standby.
    this.on(standby.command$, (command) => sequencer.command(command));
    this.on(watchdog.expired$, () => sequencer.pulseReset('watchdog'));
    this.on(cpu.halted$, () => sequencer.cpuHalted());
    this.on(orders.resetCpu.event$, () => cpu.reset());
    this.on(orders.boot.event$, () => cpu.boot());
    this.on(orders.halt.event$, () => cpu.halt());
    this.on(orders.wake.event$, () => cpu.wake());
    this.on(orders.clearTimebase.event$, () => timebase.clear());
    this.on(orders.resetPeripherals.event$, () => this.#peripherals?.forEach((block) => block.reset()));
    this.drive(
      pinsReleased,
      stopChange$.pipe(map(() => mode.value === 'stop' && standby.releasesPins.value)),
    );

    // Interrupts.
    this.on(controller.offer$, ({ irq, code }) => {
      cpu.offer(irq, code);
      if (code !== NO_REQUEST) sequencer.interruptRequested();
    });
    this.on(cpu.entered$, (entry) => controller.entered(entry));
    this.on(cpu.returned$, (pc) => controller.returned(pc));

    // Mistakes.
    this.on(cpu.mistake$, (mistake) => this.#reportMistake(mistake));
    let isExternalReset = false;
    this.on(sequencer.reset$, (cause) => (isExternalReset = cause === 'external'));
    watchForShortPulses(
      this,
      RST,
      { cycle, cycles: SHORTEST_PULSE.reset },
      (level) => level === 0 && isExternalReset,
    );
    this.#prerequisites = [supply, clocks, sequencer];

    this.clocks = { main, system, cycle };
    this.core = {
      ram,
      rom,
      irqs: controller.irqs,
      timebase,
      vcc: supply.volts,
      clocked,
      pinsReleased,
      stop$: standby.stop$,
    };
    this.mode = mode;
    this.reset$ = sequencer.reset$;
    this.interrupts = controller.interrupts as Record<InterruptName, Interrupt<InterruptName>>;
    this.#watchdog = watchdog;
    this.watchdogMargin$ = watchdog.margin$;
    this.registers = bus.registers;
    sequencer.powerOff();
    startUp.notify();
  }

  /** For the tools. A subclass may override it, and add to what `super.inspection` gives. */
  get inspection(): Inspection {
    // Until time begins, a UART may yet be added.
    if (!this.#peripherals) return inspectionOf(this, this.#watchdog);
    return (this.#inspection ??= inspectionOf(this, this.#watchdog));
  }

  /** Wires blocks' requests to free IRQs, before time begins. Gives what it has added to `interrupts`. */
  connectInterrupts<Name extends string>(
    sources: Readonly<Record<Name, InterruptWiring>>,
  ): Record<Name, Interrupt<Name>> {
    if (this.#peripherals) throw new PinwaveError(`${this.path}: connect interrupts before the first run`);
    const interrupts = this.controller.connect(sources);
    for (const { irq, name } of Object.values<Interrupt>(interrupts)) this.cpu.nameInterrupt(irq, name);
    return interrupts;
  }

  /** The byte that a read would give now, without the read's effects. */
  peek(where: Address): number {
    return this.dump(where, 1)[0];
  }

  /** The bytes from a label or an address on, as `peek` gives them. */
  dump(where: Address, length: number): number[] {
    const start = addressOf(this, where);
    checkValue(this, "a dump's length", length, DUMP_LENGTH);
    this.cpu.catchUp();
    return Array.from({ length }, (_, offset) => this.bus.peek((start + offset) & 0xffff));
  }

  /** A breakpoint: emits just before each run of the instruction at a label or an address. */
  reaches(where: Address): Observable<void> {
    const address = addressOf(this, where, 'code');
    // A missed wait shows this name, which cannot hold a dot.
    const asked = typeof where === 'string' && !where.includes('.') ? `'${where}'` : `0x${hex(address)}`;
    return this.cpu.breakpoint(address, this, `reaches(${asked})`);
  }

  /** Its mode, its place in the firmware, and whatever keeps it from running or from taking an interrupt. */
  override whereabouts(): string {
    const { pc, ps } = this.cpu.registers;
    const mode = this.mode.value;
    const place = `in ${mode} mode at ${describeAddress(this.firmware, pc)}`;
    const masked = mode === 'off' || mode === 'reset' ? [] : this.controller.obstacles(ps);
    return [place, ...this.#prerequisites.flatMap((block) => block.obstacles()), ...masked].join('; ');
  }

  /** The contents of RAM, for snapshots. */
  override inspect(): Record<string, unknown> {
    const { start, end } = this.bus.ram;
    return { ram: this.dump(start, end - start) };
  }

  #createBus({ ram, rom, complete = false }: ChipDesign): Bus {
    checkMemoryMap(this.path, ram, rom);
    const hintFor = vacancyHints(this, complete);
    const bus = new Bus(ram, rom, (fault, address) => {
      if (fault === 'uninitialised-read') this.cpu.readUninitialised(address);
      else this.cpu.check(...describeBusFault(bus, fault, address, hintFor));
    });
    bus.cells.set(fillRom(this.firmware, this.configuration.part, rom), rom.start);
    bus.serve(this);
    return bus;
  }

  #createPins(given: Readonly<Record<string, PinOptions>> = {}): Record<PinName | CorePinName, Pin> {
    const core: Record<string, PinOptions> = corePins(this.configuration);
    const pins: Record<string, Pin> = {};
    for (const name of new Set([...Object.keys(given), ...Object.keys(core)])) {
      const onOvervoltage = overvoltageReporter(this, name);
      pins[name] = this.pin(name, Object.assign({ optional: true, onOvervoltage }, core[name], given[name]));
    }
    return pins;
  }

  #listPeripherals(): void {
    const { controller } = this;
    const blocks = this.descendants().filter((scope) => scope instanceof Peripheral);
    // Last, so that the bytes of a random fill do not depend on how many level registers there are.
    this.#peripherals = [...blocks.filter((block) => block !== controller), controller];
  }

  #forgetState(): void {
    const { fill } = this.configuration;
    const nextByte = fill === 'random' ? () => Math.floor(this.random() * 256) : () => fill;
    this.cpu.reset(nextByte);
    this.bus.forget(nextByte);
    this.#peripherals?.forEach((block) => block.reset(nextByte));
  }

  #reportMistake({ code, message, pc }: CpuMistake): void {
    const source = this.firmware.origins.get(pc);
    const origin = source ? { pc, line: { file: source.file, line: source.line } } : { pc };
    this.report(code, `${message} (at ${describeAddress(this.firmware, pc)})`, origin);
  }
}
