import type { Output, Pin, Pulses } from 'pinwave';

/** Decides who drives a port pin: its port, a peripheral that has taken it, or nobody in stop mode. */
export class Pad {
  /** Taken by an analog block, such as an LCD controller: the port reads it as 0, and stop mode does not release it. */
  analog = false;
  private portOutput: Output = 'z';
  private peripheralOutput: Output | Pulses | undefined = undefined;
  private released = false;

  /** @internal */
  constructor(
    /** The pin that it drives. */
    readonly pin: Pin,
  ) {}

  /** @internal */
  setPortOutput(output: Output): void {
    this.portOutput = output;
    this.update();
  }

  /** Drives the pin in place of its port, until `undefined` gives it back. */
  takeOver(output: Output | Pulses | undefined): void {
    this.peripheralOutput = output;
    this.update();
  }

  /** @internal */
  setReleased(released: boolean): void {
    this.released = released;
    this.update();
  }

  private update(): void {
    this.pin.write(this.released && !this.analog ? 'z' : (this.peripheralOutput ?? this.portOutput));
  }
}
