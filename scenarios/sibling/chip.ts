import { MHz, type Scope } from 'pinwave';
import { ExternalInterrupts, F2MC8L, Port, portPins, PwmTimer, StandIns, Uart } from 'pinwave/f2mc8l';
import type { ChipOptions } from 'pinwave/f2mc8l';
import { Adc } from './adc';

const PINS = {
  ...portPins(0, 8),
  ...portPins(3, 6),
  ...portPins(5, 4, { openDrain: true }),
  AN0: { analogName: 'AN0' },
  AN1: { analogName: 'AN1' },
};

/** A made-up member of the family, with 2 KB of RAM, 32 KB of ROM, 16 interrupts and an A/D converter. */
export class MB89X01 extends F2MC8L<keyof typeof PINS> {
  constructor(parent: Scope, name: string, options: ChipOptions) {
    super(parent, name, {
      part: 'MB89X01',
      ram: { start: 0x0080, end: 0x0880 },
      rom: { start: 0x8000, end: 0x10000 },
      pins: PINS,
      interruptController: { irqs: 16 },
      ratedClock: { min: MHz(1), max: MHz(10) },
      clock: MHz(8),
      stabilisation: 'short',
      ...options,
    });
    const { pins } = this;
    const { system, cycle } = this.clocks;
    const { timebase, clocked, vcc } = this.core;

    new Port(this, 'port0', { port: 0, address: 0x00, direction: 0x01 });
    const port3 = new Port(this, 'port3', { port: 3, address: 0x0c, direction: 0x0d });
    new Port(this, 'port5', { port: 5, address: 0x10 });
    const [pwmOut, si, so, sck] = port3.pads;

    const pwm = new PwmTimer(this, 'pwm', { address: 0x22, cycle, pad: pwmOut });

    const uart = new Uart(this, 'uart', {
      address: 0x28,
      oscillator: system,
      clocked,
      pins: { si, so, sck },
    });
    const external = new ExternalInterrupts(this, 'external', {
      address: 0x38,
      int0: pins.P34,
      int1: pins.P35,
    });
    const adc = new Adc(this, 'adc', { cycle, inputs: [pins.AN0, pins.AN1], reference: vcc });

    // The firmware sets these up, and the board does not depend on them.
    new StandIns(this, 'standIns', {
      SYCC: { address: 0x07, ones: 0x80 }, // Bit 7 tells that the main clock is stable.
      RSFR: { address: 0x0b, reads: 0x80 }, // The last reset was at power-on.
      PULL: { address: 0x0f80, length: 4 },
    });

    this.connectInterrupts({
      INT0: { irq: 0, line: external.int0 },
      INT1: { irq: 1, line: external.int1 },
      UART: { irq: 5, line: uart.interrupt },
      TBT: { irq: 7, line: timebase.interrupt },
      PWM: { irq: 9, line: pwm.interrupt },
      ADC: { irq: 13, line: adc.interrupt },
    });
  }
}
