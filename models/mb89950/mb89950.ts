import { Bus, Module, Peripheral, pullDown } from 'pinwave';
import type { Clock, Duration, Firmware, Pin, ReadonlySignal, Register, Scope } from 'pinwave';
import { filter, type Observable } from 'rxjs';
import { Cpu } from '../f2mc8l/cpu/cpu';
import { ELECTRICAL, NOISE_FILTER_EXPONENTS, SHORTEST_PULSE, STABILISATION_EXPONENTS } from './assumptions';
import { describeBusFault, type Check, type CheckCode } from './checks';
import { createClocks, type ClockTree } from './clocks';
import { configure, type ChipConfiguration, type MB89950Options } from './options';
import { ExternalInterrupts } from './peripherals/external-interrupts';
import { InterruptController, type Interrupt, type InterruptName } from './peripherals/interrupt-controller';
import { NoiseFilter } from './peripherals/noise-filter';
import { Pad } from './peripherals/pad';
import { Port } from './peripherals/port';
import { PwcTimer } from './peripherals/pwc-timer';
import { PwmTimer } from './peripherals/pwm-timer';
import { SerialIo } from './peripherals/serial-io';
import { SerialPins } from './peripherals/serial-pins';
import { StandbyControl } from './peripherals/standby-control';
import { Timebase } from './peripherals/timebase';
import { Uart } from './peripherals/uart/uart';
import { Watchdog } from './peripherals/watchdog';
import { COM_PINS, createPins, PORT_PINS, SEG_PINS, type Pins } from './pinout';
import { romImage } from './rom';
import { Sequencer, type Mode, type ResetCause } from './sequencer';
import { watchForShortPulses } from './short-pulses';
import { addressOf, describeAddress, type Address } from './source-map';
import { SupplyMonitor } from './supply-monitor';
import { memoryMapOf } from './variants';

/** A Fujitsu MB89950/950A. This file only wires its blocks together. */
export class MB89950 extends Module {
  readonly configuration: ChipConfiguration;
  readonly firmware: Firmware;
  readonly pins: Pins;
  /** COM0 to COM3. */
  readonly com: readonly Pin[];
  /** SEG0 to SEG41; from SEG20 they are the pins of ports 0 to 2. */
  readonly seg: readonly Pin[];
  readonly cpu: Cpu;
  /** FCH, and the clock that ticks once for each instruction cycle. */
  readonly clocks: { readonly main: Clock; readonly cycle: Clock };
  readonly mode: ReadonlySignal<Mode>;
  readonly reset$: Observable<ResetCause>;
  readonly interrupts: Readonly<Record<InterruptName, Interrupt>>;
  /** Each time that the firmware clears the running watchdog: how long it had left. */
  readonly watchdogMargin$: Observable<Duration>;
  /** Every I/O register, by rising address. */
  readonly registers: readonly Register[];

  private readonly bus: Bus;
  private readonly sequencer: Sequencer;
  private readonly controller: InterruptController;
  private readonly peripherals: Peripheral[] = [];
  private readonly check: Check = (code, message) => this.checkAt(code, message, this.cpu.pc);

  constructor(parent: Scope, name: string, options: MB89950Options) {
    super(parent, name);
    const configuration = (this.configuration = configure(this.path, options));
    const { check } = this;
    this.firmware = options.firmware;
    this.bus = this.createBus();

    const pins = (this.pins = createPins((pin, electrical) => this.pin(pin, electrical), configuration));
    const pads = PORT_PINS.map((port) => port.map((pin) => new Pad(pins[pin])));
    const schmitt = (pin: Pin) => pin.input(ELECTRICAL.hysteresis);
    const p42 = schmitt(pins.P42);
    this.com = COM_PINS.map((pin) => pins[pin]);
    this.seg = SEG_PINS.map((pin) => pins[pin]);

    const clocks = createClocks(this, configuration, pins.X0);
    this.clocks = { main: clocks.main, cycle: clocks.cycle };
    this.cpu = this.createCpu(clocks.cycle);
    const timebase = new Timebase(this, check, clocks.main, configuration.tbtcLayout);
    const sequencer = (this.sequencer = this.createSequencer(clocks, timebase));
    const { mode, clocked, cpuRunning } = sequencer;
    this.mode = mode;
    this.reset$ = sequencer.resets.event$;

    const standby = new StandbyControl(this, check);
    const released = this.signal('pinsReleased', false);
    this.on(standby.command.event$, (command) => sequencer.command(command));
    this.on(mode.change$, (now) => released.write(now === 'stop' && standby.releasesPins.value));
    this.on(released.change$, (now) => pads.flat().forEach((pad) => pad.setReleased(now)));

    const watchdog = new Watchdog(this, check, {
      carry: timebase.carry,
      timebaseCleared$: timebase.cleared.event$,
      cpuRunning,
    });
    this.on(watchdog.expired.event$, () => sequencer.pulseReset('watchdog'));
    this.watchdogMargin$ = watchdog.served.event$;

    pads.forEach((port, number) => new Port(this, number, check, port));
    const sampleClocks = NOISE_FILTER_EXPONENTS.map((exponent) => timebase.tap(exponent));
    const noiseFilter = new NoiseFilter(this, check, { input: p42, sampleClocks, clocked });
    const pwc = new PwcTimer(this, check, clocks.cycle, noiseFilter.output.change$);
    const pwm = new PwmTimer(this, check, clocks.cycle, pwc.output);
    this.on(pwm.output.change$, (level) => pads[4][1].takeOver(level));

    const serial = new SerialPins(this, {
      si: schmitt(pins.P43),
      sck: schmitt(pins.P45),
      soPad: pads[4][4],
      sckPad: pads[4][5],
    });
    const serialIo = new SerialIo(this, check, { cycle: clocks.cycle, lines: serial.serialIo, clocked });
    const uart = new Uart(this, check, {
      oscillator: clocks.system,
      pwm: pwm.wave,
      lines: serial.uart,
      clocked,
    });
    this.drive(serial.toSerialIo, uart.yieldsPins.change$);

    const external = new ExternalInterrupts(this, check, {
      int0: schmitt(pins.P46),
      int1: p42,
      gated: released,
      shortestPulse: SHORTEST_PULSE.interrupt * clocks.cycleTime,
    });
    const lines = {
      INT0: external.int0,
      INT1: external.int1,
      PWM: pwm.interrupt,
      PWC: pwc.interrupt,
      UART: uart.interrupt,
      SIO: serialIo.interrupt,
      TBT: timebase.interrupt,
    };
    this.controller = new InterruptController(this, check, lines, (irq, level) => this.cpu.offer(irq, level));
    this.interrupts = this.controller.interrupts;
    sequencer.wakeOn(this.controller.requesting);

    this.peripherals.push(...this.descendants().filter((scope) => scope instanceof Peripheral));
    this.registers = this.peripherals
      .flatMap(({ registers }) => registers)
      .sort((a, b) => a.declaration.address - b.declaration.address);
    for (const register of this.registers) this.bus.attach(register);
    this.checkBoard(clocks);
    this.followSupply();
  }

  /** The byte that a read would give now, without the read's effects. */
  peek(where: Address): number {
    return this.dump(where, 1)[0];
  }

  dump(where: Address, length: number): number[] {
    const start = addressOf(this.firmware, where);
    this.cpu.catchUp();
    return Array.from({ length }, (_, offset) => this.bus.peek((start + offset) & 0xffff));
  }

  /** A breakpoint: emits just before each run of the instruction at a label or an address. */
  reaches(where: Address): Observable<void> {
    return this.cpu.breakpoint(addressOf(this.firmware, where));
  }

  override whereabouts(): string {
    return `in ${this.mode.value} mode at ${describeAddress(this.firmware, this.cpu.pc)}`;
  }

  override inspect(): Record<string, unknown> {
    const { start, end } = this.bus.ram;
    return { ram: this.dump(start, end - start) };
  }

  private checkAt(code: CheckCode, message: string, pc: number): void {
    const source = this.firmware.lines.get(pc);
    const origin = source ? { pc, line: { file: source.file, line: source.line } } : { pc };
    this.report(code, `${message} (at ${describeAddress(this.firmware, pc)})`, origin);
  }

  private createBus(): Bus {
    const { ram, rom } = memoryMapOf(this.configuration.part);
    const bus = new Bus(ram, rom, (fault, address) => {
      this.check(...describeBusFault(fault, address, bus.registerAt(address)?.declaration.name));
    });
    bus.cells.set(romImage(this.firmware, this.configuration.part), rom.start);
    return bus;
  }

  private createCpu(clock: Clock): Cpu {
    return new Cpu(this, 'cpu', {
      bus: this.bus,
      clock,
      check: (code, message, pc) => this.checkAt(code, message, pc),
      halted: () => this.sequencer.cpuHalted(),
      entered: (irq, sp) => this.controller.entered(irq, sp),
      returned: (pc) => {
        const unserved = this.controller.returned();
        if (!unserved) return;
        this.checkAt(
          'request-still-set',
          `The ${unserved.name} handler returns with its request still set`,
          pc,
        );
      },
    });
  }

  private createSequencer(clocks: ClockTree, timebase: Timebase): Sequencer {
    return new Sequencer(this, {
      configuration: this.configuration,
      clocks,
      cpu: this.cpu,
      rst: this.pins.RST,
      stabilised: timebase.tap(STABILISATION_EXPONENTS[this.configuration.stabilisation]),
      clearTimebase: () => timebase.clear(),
      resetPeripherals: () => this.peripherals.forEach((peripheral) => peripheral.reset()),
    });
  }

  private checkBoard({ cycleTime }: ClockTree): void {
    const { MODA, RST } = this.pins;
    MODA.write(pullDown(ELECTRICAL.pullOhms));
    this.on(MODA.level$.pipe(filter((level) => level === 1)), () => {
      this.report('forbidden-code', 'MODA is high, but the chip has no mode other than single-chip');
    });
    let external = false;
    this.on(this.reset$, (cause) => (external = cause === 'external'));
    watchForShortPulses(this, RST, SHORTEST_PULSE.reset * cycleTime, (level) => level === 0 && external);
  }

  private followSupply(): void {
    const { configuration, sequencer } = this;
    const { fill } = configuration;
    const nextByte = fill === 'random' ? () => Math.floor(this.random() * 256) : () => fill;
    const supply = new SupplyMonitor(this, {
      configuration,
      vcc: this.pins.VCC,
      mode: this.mode,
      powerOff: () => sequencer.powerOff(),
      powerOn: (retained) => {
        if (!retained) {
          this.cpu.reset(nextByte);
          this.bus.forget(nextByte);
          for (const peripheral of this.peripherals) peripheral.reset(nextByte);
        }
        sequencer.powerOn();
      },
    });
    this.on(supply.volts.value$, (volts) => this.setSupply(volts));
  }
}
