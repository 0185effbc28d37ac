import { Module } from '../net/module';
import type { Scope } from '../kernel/scope';
import type { ReadonlySignal } from '../kernel/signal';
import { busAbove, type Bus } from './bus';
import { declareRegister, type RegisterDeclaration } from './declaration';
import { Register, type RegisterHooks } from './register';

/** A module with registers. They are on the bus that serves its chip; the chip wires everything else. */
export abstract class Peripheral extends Module {
  /** In the order in which they were declared. */
  readonly registers: Register[] = [];
  readonly #bus: Bus | undefined;

  constructor(parent: Scope, name: string) {
    super(parent, name);
    this.#bus = busAbove(parent);
  }

  /** Puts the registers to their reset values. At power-on, `fill` gives the undefined ones theirs. */
  reset(fill?: () => number): void {
    for (const register of this.registers) register.reset(fill?.());
  }

  /** Makes a register from its declaration, and puts it on the chip's bus. Call it before the first run. */
  protected register<Name extends string>(
    declaration: RegisterDeclaration<Name>,
    hooks?: RegisterHooks,
  ): Register<Name> {
    const register = new Register(this, declareRegister(declaration), hooks);
    this.#bus?.adopt(register);
    this.registers.push(register);
    return register;
  }

  /** A level, such as `flag AND enable`, that is worked out again whenever the register changes. */
  protected levelOf(name: string, register: Register, level: () => boolean): ReadonlySignal<boolean> {
    const signal = this.signal(name, false);
    this.on(register.value$, () => signal.write(level()));
    return signal;
  }
}
