/*
 * An ATmega328 around avr8js: the CPU, ports B to D, the pin interrupts and the three timers.
 *
 * Known inaccuracies: it starts at once, with no reset pin and no sleep. Inputs have no synchroniser, a timer's
 * flag and output wait for the end of the instruction, and a handler may be entered straight after SEI or RETI.
 */
import { AVRIOPort, AVRTimer, PinState, portBConfig, portCConfig, portDConfig } from 'avr8js';
import { timer0Config, timer1Config, timer2Config } from 'avr8js';
import { Module, Oscillator, RunAhead } from 'pinwave';
import type { Clock, CpuRegister, Firmware, Frequency, InterruptSource, Output, Pin } from 'pinwave';
import type { Processor, Scope, Step } from 'pinwave';
import { AvrCore, FLASH_BYTES, RAM } from './avr-core';

const PORTS = { PB: portBConfig, PC: portCConfig, PD: portDConfig };
type PinName = `${keyof typeof PORTS}${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7}`;

const OUTPUTS: Record<PinState, Output> = {
  [PinState.Low]: 0,
  [PinState.High]: 1,
  [PinState.Input]: 'z',
  [PinState.InputPullUp]: { volts: 5, ohms: 35_000 },
};

export class ATmega328 extends Module implements Processor {
  readonly pins = {} as Record<PinName, Pin>;
  readonly firmware: Firmware;
  readonly clocks: { readonly cycle: Clock };
  readonly interrupts: Record<string, InterruptSource>;
  readonly inspection = {
    part: 'ATmega328',
    ram: RAM,
    byteOrder: 'little' as const,
    addresses: { code: FLASH_BYTES, data: RAM.end },
    cpuRegisters: () => this.cpuRegisters(),
  };

  private readonly core: AvrCore;
  private readonly runAhead: RunAhead;
  private readonly stepped = this.event<Step>('stepped');
  /** The step under way, and what it will put on the pins when it ends. */
  private step: Step | undefined;
  private readonly outputs = new Map<Pin, Output>();
  /** The next tick that has work: the first or the last of a step. */
  private due = 1;

  constructor(parent: Scope, name: string, { firmware, clock }: { firmware: Firmware; clock: Frequency }) {
    super(parent, name);
    this.firmware = firmware;
    this.core = new AvrCore(this, firmware);
    this.interrupts = Object.fromEntries(this.core.interrupts.map((source) => [source.name, source]));
    for (const [port, config] of Object.entries(PORTS)) this.wire(port, new AVRIOPort(this.core, config));
    for (const config of [timer0Config, timer1Config, timer2Config]) new AVRTimer(this.core, config);

    this.clocks = { cycle: new Oscillator(this, 'clock', clock) };
    this.runAhead = new RunAhead(this, this.clocks.cycle, () => this.run());
    this.runAhead.resumeAt(this.due);
  }

  get cpu() {
    const { core, step } = this;
    return {
      registers: { pc: step?.pc ?? 2 * core.pc, sp: core.SP, sreg: core.SREG, r: core.data.subarray(0, 32) },
      instructions: core.instructions,
      cycles: core.cycles - (step?.cycles ?? 0),
      step$: this.stepped.event$,
    };
  }

  dump(address: number, length: number): number[] {
    return [...this.core.data.subarray(address, address + length)];
  }

  /** With their widths, and SREG flag by flag. */
  private cpuRegisters(): CpuRegister[] {
    const { pc, sp, sreg, r } = this.cpu.registers;
    return [
      { name: 'PC', value: pc, bits: 16 },
      { name: 'SP', value: sp, bits: 16 },
      ...[...'ITHSVNZC'].map((name, n) => ({ name, value: (sreg >> (7 - n)) & 1, bits: 1 })),
      ...Array.from(r, (value, n) => ({ name: `R${n}`, value, bits: 8 })),
      { name: 'SREG', value: sreg, bits: 8 },
    ];
  }

  private wire(name: string, port: AVRIOPort): void {
    const pins = Array.from({ length: 8 }, (_, bit) => {
      const pin = this.pin(`${name}${bit}`, { optional: true, thresholds: { low: 0.3, high: 0.6 } });
      this.on(pin.level$, () => port.setPin(bit, pin.bit === 1));
      return (this.pins[pin.name as PinName] = pin);
    });
    port.addListener(() => pins.forEach((pin, bit) => this.outputs.set(pin, OUTPUTS[port.pinState(bit)])));
  }

  /** One turn: as many steps as fit before anything else on the board is due. */
  private run(): void {
    const { runAhead, core } = this;
    for (let { horizon } = runAhead; this.due <= horizon;) {
      runAhead.join(this.due);
      this.step ??= core.beginStep();
      if (this.due === core.cycles) this.endStep(this.step);
      this.due = this.step ? core.cycles : core.cycles + 1;
      if (runAhead.settle()) horizon = runAhead.horizon;
    }
    runAhead.resumeAt(this.due);
  }

  private endStep(step: Step): void {
    this.step = undefined;
    if (this.stepped.watched) this.stepped.notify(step);
    this.core.endStep(step);
    if (this.outputs.size === 0) return;
    for (const [pin, output] of this.outputs) pin.write(output);
    this.outputs.clear();
  }
}
