import {
  Peripheral,
  type Field,
  type ReadonlySignal,
  type Register,
  type Scope,
  type SimEvent,
} from 'pinwave';
import type { Check } from '../checks';

/** What a block offers the interrupt controller. */
export interface InterruptLine {
  readonly request: ReadonlySignal<boolean>;
  /** A cause that found its flag still set, so that one run of the handler has to serve for two. */
  readonly lost: SimEvent;
}

/** A peripheral of this chip. */
export abstract class Block extends Peripheral {
  constructor(
    parent: Scope,
    name: string,
    protected readonly check: Check,
  ) {
    super(parent, name);
  }

  protected interruptLine(name: string, register: Register, level: () => boolean): InterruptLine {
    return { request: this.levelOf(name, register, level), lost: this.event(`${name}Lost`) };
  }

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
