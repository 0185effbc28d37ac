import { pullDown, type Firmware, type Inspection, type Pin, type Register, type Scope } from 'pinwave';
import { ELECTRICAL } from '../f2mc8l/assumptions';
import { F2MC8L } from '../f2mc8l/chip/f2mc8l';
import type { ChipDesign, ChipOptions } from '../f2mc8l/chip/options';
import { ExternalInterrupts } from '../f2mc8l/peripherals/external-interrupts';
import type { Interrupt as FamilyInterrupt } from '../f2mc8l/peripherals/interrupt-controller';
import { NoiseFilter } from '../f2mc8l/peripherals/noise-filter';
import { Port } from '../f2mc8l/peripherals/port';
import { PwcTimer } from '../f2mc8l/peripherals/pwc-timer';
import { PwmTimer } from '../f2mc8l/peripherals/pwm-timer';
import { SerialIo } from '../f2mc8l/peripherals/serial-io';
import { SerialPins } from '../f2mc8l/peripherals/serial-pins';
import { Uart } from '../f2mc8l/peripherals/uart/uart';
import { LOWEST_PROM_VOLTS, NOISE_FILTER_EXPONENTS, RATED_CLOCK, TBTC_LAYOUTS } from './assumptions';
import { checkMeasuredPin, checkModePin, checkTbtcLayout } from './checks';
import { ownInspection } from './inspection';
import { configurationOf, configure, type ChipConfiguration, type MB89950Options } from './options';
import { LcdController } from './peripherals/lcd/controller';
import { INPUT_EXPONENT } from './peripherals/lcd/scanner';
import { COM_PINS, DEDICATED_SEG_PINS, pinoutOf, SEG_PINS, type PinName } from './pinout';
import { firmwareFor } from './rom';
import { memoryMapOf } from './variants';

/** In the order of their numbers, IRQ0 to IRQ6. */
export type InterruptName = 'INT0' | 'INT1' | 'PWM' | 'PWC' | 'UART' | 'SIO' | 'TBT';

/** One of the MB89950's interrupts. */
export interface Interrupt extends FamilyInterrupt {
  /** Its key in `mcu.interrupts`. */
  readonly name: InterruptName;
}

function designOf(chip: Required<ChipConfiguration>, image: Firmware): ChipOptions & ChipDesign<PinName> {
  const { part, clock, ppm, vcc, powerOnReset, resetOutput, stabilisation, fill } = chip;
  return {
    ...{ part, clock, ppm, vcc, powerOnReset, resetOutput, stabilisation, fill },
    ...memoryMapOf(part),
    firmware: firmwareFor(part, image),
    pins: pinoutOf(chip),
    timebase: { layout: TBTC_LAYOUTS[chip.tbtcLayout] },
    ratedClock: RATED_CLOCK,
    ratedVolts: part.includes('P') ? { ...ELECTRICAL.ratedVolts, min: LOWEST_PROM_VOLTS } : undefined,
    complete: true,
  };
}

/** A Fujitsu MB89950/950A. */
export class MB89950 extends F2MC8L<PinName, InterruptName> {
  /** The options that it was built with, and the defaults for the rest. */
  declare readonly configuration: Required<ChipConfiguration>;
  /** COM0 to COM3. */
  readonly com: readonly Pin[];
  /** SEG0 to SEG41; from SEG20 they are the pins of ports 0 to 2. */
  readonly seg: readonly Pin[];
  #inspection: Inspection | undefined;

  constructor(parent: Scope, name: string, options: MB89950Options) {
    super(parent, name, (chip) => designOf(configure(chip, options, MB89950), options.firmware));
    const { segmentPins, tbtcLayout } = (this.configuration = configurationOf(options));
    const { pins } = this;
    const { system, cycle } = this.clocks;
    const { timebase, clocked, vcc, stop$ } = this.core;
    this.com = COM_PINS.map((pin) => pins[pin]);
    this.seg = SEG_PINS.map((pin) => pins[pin]);
    pins.MODA.write(pullDown(ELECTRICAL.pullOhms));

    const port0 = new Port(this, 'port0', { port: 0, address: 0x00 });
    const port1 = new Port(this, 'port1', { port: 1, address: 0x02 });
    const port2 = new Port(this, 'port2', { port: 2, address: 0x04 });
    const port3 = new Port(this, 'port3', { port: 3, address: 0x0c });
    const port4 = new Port(this, 'port4', { port: 4, address: 0x0e, direction: 0x0f });
    const [, , v1, v2] = port3.pads;
    const [, pwmOut, , si, so, sck] = port4.pads;
    const p42 = pins.P42.input(ELECTRICAL.hysteresis);

    // P42 → noise filter → PWC timer → PWM timer → P41.
    const sampleClocks = NOISE_FILTER_EXPONENTS.map((exponent) => timebase.tap(exponent));
    const noiseFilter = new NoiseFilter(this, 'noiseFilter', {
      address: 0x17,
      input: p42,
      sampleClocks,
      clocked,
    });
    const pwc = new PwcTimer(this, 'pwc', { address: 0x14, cycle, edge$: noiseFilter.output.change$ });
    const pwm = new PwmTimer(this, 'pwm', { address: 0x12, cycle, cascade: pwc.output, pad: pwmOut });

    // The serial I/O and the UART share P43 to P45, and the UART's RSEL chooses between them.
    const shared = new SerialPins(this, 'serialPins', { si, so, sck });
    const serialIo = new SerialIo(this, 'serialIo', { address: 0x1c, cycle, clocked, pins: shared.serialIo });
    const uart = new Uart(this, 'uart', {
      address: 0x20,
      oscillator: system,
      pwm: pwm.wave,
      clocked,
      pins: shared.uart,
    });
    this.drive(shared.toSerialIo, uart.yieldsPins.change$);

    const p46 = pins.P46.input(ELECTRICAL.hysteresis);
    const external = new ExternalInterrupts(this, 'external', { address: 0x30, int0: p46, int1: p42 });

    const lcd = new LcdController(this, {
      input: timebase.tap(INPUT_EXPONENT),
      clocked,
      stop$,
      mask: segmentPins,
      com: this.com,
      dedicated: DEDICATED_SEG_PINS.map((pin) => pins[pin]),
      shared: [...port0.pads, ...port1.pads, ...port2.pads],
      v1,
      v2,
      v3: pins.V3,
    });
    this.on(vcc.value$, (volts) => lcd.bias.setVcc(volts));

    this.connectInterrupts({
      INT0: { irq: 0, line: external.int0 },
      INT1: { irq: 1, line: external.int1 },
      PWM: { irq: 2, line: pwm.interrupt },
      PWC: { irq: 3, line: pwc.interrupt },
      UART: { irq: 4, line: uart.interrupt },
      SIO: { irq: 5, line: serialIo.interrupt },
      TBT: { irq: 6, line: timebase.interrupt },
    });

    checkTbtcLayout(this, timebase, tbtcLayout);
    checkMeasuredPin(this, pwc, port4.direction as Register);
    checkModePin(this, pins.MODA);
  }

  /** For the tools: what the family offers, and what this chip adds. */
  override get inspection(): Inspection {
    return (this.#inspection ??= { ...super.inspection, ...ownInspection(this) });
  }
}
