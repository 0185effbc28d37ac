import { declareDiagnostic } from 'pinwave';

export const UNINITIALISED_READ = declareDiagnostic({
  code: 'uninitialised-read',
  source: 'F²MC-8L family',
  cause: 'The firmware uses a value from RAM that has not been written since power-on',
  effect: "The read returns the chip's `fill` value",
});

export const STACK_OUTSIDE_RAM = declareDiagnostic({
  code: 'stack-outside-ram',
  source: 'F²MC-8L family',
  cause: 'A push or a pop accesses an address outside RAM',
  effect: 'The CPU accesses whatever is at that address',
});

export const BANK_OUTSIDE_RAM = declareDiagnostic({
  code: 'bank-outside-ram',
  source: 'F²MC-8L family',
  cause: 'R0 to R7 are accessed while RP selects a register bank outside RAM',
  effect: 'The CPU accesses whatever is at that address',
});

export const UNDEFINED_OPCODE = declareDiagnostic({
  code: 'undefined-opcode',
  source: 'F²MC-8L family',
  cause: 'The CPU executes opcode 44H',
  effect: 'The instruction takes one cycle and does nothing',
});

export const DIVISION_BY_ZERO = declareDiagnostic({
  code: 'division-by-zero',
  source: 'F²MC-8L family',
  cause: 'DIVU divides by zero',
  effect: 'The quotient is FF',
});

export const DIVISION_OVERFLOW = declareDiagnostic({
  code: 'division-overflow',
  source: 'F²MC-8L family',
  cause: 'The quotient of DIVU does not fit in a byte',
  effect: "The result is the quotient's low byte",
});

export const FORBIDDEN_CODE = declareDiagnostic({
  code: 'forbidden-code',
  source: 'F²MC-8L family',
  cause:
    'The firmware selects a setting that does not exist, such as PWC clock 3 or UART mode 2; the mode byte is not 00; or MODA is high',
  effect: 'A block without a clock halts, and UART mode 2 acts as mode 3. Otherwise the chip runs normally',
});

export const EMPTY_VECTOR = declareDiagnostic({
  code: 'empty-vector',
  source: 'F²MC-8L family',
  cause: 'An interrupt or CALLV finds FFFF or 0000 in its vector',
  effect: "The CPU jumps there, and the firmware's further mistakes are not reported until the next reset",
});

export const OUTSIDE_ROM = declareDiagnostic({
  code: 'outside-rom',
  source: 'F²MC-8L family',
  cause: 'The CPU fetches an opcode from an address that is neither ROM nor initialised RAM',
  effect:
    "The CPU executes what it reads, and the firmware's further mistakes are not reported until the next reset",
});
