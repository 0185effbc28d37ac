/** Something that the CPU has just finished. Its registers show the outcome. */
export interface CpuStep {
  /** `interrupt` is the entry to a handler, and `reset` the fetch of the mode byte and the reset vector. */
  readonly kind: 'instruction' | 'interrupt' | 'reset';
  /** The instruction's address; for an interrupt's entry, the address that it will return to. */
  readonly pc: number;
  /** Its length in instruction cycles. */
  readonly cycles: number;
}

/** A data access, on the cycle in which it lands. */
export interface CpuAccess {
  /** A read-modify-write makes one of each, and a word makes two accesses. */
  readonly kind: 'read' | 'write';
  /** From 0 to 0xFFFF. */
  readonly address: number;
  /** The byte that was read or written. */
  readonly value: number;
  /** The address of the instruction that makes it. */
  readonly pc: number;
}

/** The entry to a handler, as the interrupt controller hears of it. */
export interface InterruptEntry {
  readonly irq: number;
  /** Where the saved PS and PC lie. */
  readonly sp: number;
}

/** @internal A mistake of the firmware. */
export interface CpuMistake {
  /** A diagnostic's code. */
  readonly code: string;
  readonly message: string;
  readonly pc: number;
}
