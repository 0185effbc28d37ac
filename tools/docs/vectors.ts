import { hex } from 'pinwave';
import type { InterruptName } from 'pinwave/mb89950';
import { INTERRUPT_ENTRY_CYCLES } from '../../models/f2mc8l/cpu/steps';
import { CALL_VECTORS, interruptVector, MODE_BYTE, RESET_VECTOR } from '../../models/f2mc8l/instructions';
import { idleChip } from './idle-chip';
import { assembly, code, table } from './markdown';

/** A flag of the register, the bit that lets it request, what sets it, and how firmware clears it. */
type Cause = readonly [flag: string, enable: string, setBy: string, clearedBy?: string];

/** A test finds the same flags and enable bits by trying every pair of bits on the model. */
const SOURCES: Record<InterruptName, { title: string; register: string; causes: readonly Cause[] }> = {
  INT0: {
    title: 'external interrupt on pin P46',
    register: 'EIC',
    causes: [['EIR0', 'EIE0', 'The selected edge on P46']],
  },
  INT1: {
    title: 'external interrupt on pin P42',
    register: 'EIC',
    causes: [['EIR1', 'EIE1', 'The selected edge on P42']],
  },
  PWM: {
    title: 'PWM timer',
    register: 'CNTR',
    causes: [['TIR', 'TIE', 'The end of an interval; never in PWM mode']],
  },
  PWC: {
    title: 'pulse width count timer',
    register: 'PCR1',
    causes: [
      ['UF', 'IE', 'An underflow of the counter'],
      ['IR', 'IE', 'The end of a measurement'],
      ['BF', 'IE', 'A new result in RLBR', 'Reading RLBR'],
    ],
  },
  UART: {
    title: 'asynchronous serial port',
    register: 'SSD',
    causes: [
      ['RDRF', 'RIE', 'A received byte', 'Reading SIDR'],
      ['ORFE', 'RIE', 'An overrun or a framing error', 'Reading SSD, then SIDR'],
      ['TDRE', 'TIE', 'Room for a byte in SODR', 'Writing SODR'],
    ],
  },
  SIO: { title: 'serial I/O', register: 'SMR', causes: [['SIOF', 'SIOE', 'The end of a transfer']] },
  TBT: { title: 'timebase timer', register: 'TBTC', causes: [['TBIF', 'TBIE', 'The end of an interval']] },
};

const INTRODUCTION = `# Interrupts and vectors

This page lists the MB89950's vectors and interrupt sources, explains their priorities, and ends with a complete
interrupt-driven program. [Accuracy](accuracy.md#interrupts) says which details are assumed.

## Vector table

A vector is a word in ROM that holds the address of a routine, high byte first. Addresses are hexadecimal. The name of
each source is the one used by \`mcu.interrupts\` and \`pinwave latency --interrupt\`.`;

const RESET = `The directive \`END label\` fills in the reset vector and the mode byte, unless the source defines them itself. Define any
other vector with \`ORG\` and \`DW\`.`;

const FLAGS = `## Flags and enable bits

A source requests an interrupt for as long as one of its flags and that flag's enable bit are both 1. Entering the
handler does not clear the flag: the handler must, or it is entered again as soon as it returns. Two registers have a bit
named TIE, so write \`CNTR.TIE\` or \`SSD.TIE\` in source.`;

const PRIORITIES = `## Priorities

Each request has a two-bit level in ILR1 to ILR3. The codes 00 and 01 both mean level 1, the highest priority, and 10
means level 2. The code 11, level 3, disables the request, and is the reset value. The ILR registers are write-only, so
write the whole byte with MOV and do not use SETB or CLRB.

At the end of each instruction, the CPU accepts a request if the I flag is 1 and the request's level number is lower than
IL in [PS](instructions.md#programmers-model). Among requests of the same level, the lowest IRQ number wins.

Entry takes ${INTERRUPT_ENTRY_CYCLES} cycles. The CPU pushes PC and then PS, sets IL to the request's level, and jumps through the vector. The I flag
stays 1, so a level 1 request can interrupt a level 2 handler. RETI restores PS and PC. The handler must save any other
register that it changes, including T if it loads A.

## Writing a handler

An interrupt needs five things: a vector, a level below 3, its enable bit, the I flag with IL above that level, and a
handler that clears the flag. This program counts falling edges on P46, and toggles P40 at each one.`;

const EXAMPLE = `
        DIRSEG                  ; variables in RAM below 0100H
presses: RB   1
        ENDS

        CSEG                    ; code in ROM
reset:  MOVW  SP,#0180H         ; the stack starts just above the MB89953A's RAM
        MOVW  A,#0030H
        MOVW  PS,A              ; register bank 0, I = 0, IL = 3
        MOV   presses,#0
        MOV   PDR4,#0
        MOV   DDR4,#00000001B   ; P40 is an output
        MOV   ILR1,#11111101B   ; IRQ0 at level 1, IRQ1 to IRQ3 disabled
        MOV   EIC,#00000101B    ; INT0: falling edge, flag cleared, enabled
        SETI
idle:   JMP   idle

onInt0: PUSHW A                 ; save A and T
        XCHW  A,T
        PUSHW A
        CLRB  EIR0              ; clear the flag first, so that a new edge is not lost
        MOV   A,presses
        INCW  A                 ; there is no byte-wide INC A
        MOV   presses,A
        AND   A,#00000001B
        MOV   PDR4,A            ; P40 shows the lowest bit of the count
        POPW  A                 ; restore T and A
        XCHW  A,T
        POPW  A
        RETI
        ENDS

        ORG   0FFFAH            ; the vector of IRQ0
        DW    onInt0
        END   reset`;

const RUNNING = `Save it as \`presses.asm\`, and give it two falling edges after the chip's [start-up wait](chip.md#start-up). The summary
shows \`INT0 × 2\`, and 02 in \`presses\`.

\`\`\`sh
pinwave run presses.asm --for 100ms --pull-ups P46 --dump presses \\
  --drive P46=0@60ms --drive P46=z@70ms --drive P46=0@80ms
\`\`\``;

const IRQS = 12;
const CALLS = 8;

const span = (start: number, bytes: number) => `${hex(start)}-${hex(start + bytes - 1)}`;

export function vectorsPage(): string[] {
  const interrupts = Object.values(idleChip().interrupts);
  const requests = Array.from({ length: IRQS }, (_, irq) => {
    const name = interrupts.find((interrupt) => interrupt.irq === irq)?.name;
    const source = name ? `${code(name)}, the ${SOURCES[name].title}` : 'unused';
    const bit = 2 * (irq % 4);
    const level = name ? `ILR${(irq >> 2) + 1} bits ${bit + 1}-${bit}` : '';
    return [span(interruptVector(irq), 2), `IRQ${irq}: ${source}`, level];
  });
  const vectors = [
    ['Address', 'Contents', 'Level bits'],
    [span(RESET_VECTOR, 2), 'The reset vector', ''],
    [hex(MODE_BYTE), 'The mode byte, which must be 00 for single-chip mode', ''],
    ...requests,
    [
      span(CALL_VECTORS, 2 * CALLS),
      `\`CALLV #0\` to \`CALLV #7\`: vector n is at ${hex(CALL_VECTORS)} + 2n`,
      '',
    ],
  ];
  const flags = interrupts.flatMap(({ name }) => {
    const { register, causes } = SOURCES[name];
    const link = `[${register}](registers.md#${register.toLowerCase()})`;
    return causes.map(([flag, enable, setBy, clearedBy = code(`CLRB ${flag}`)]) => {
      return [code(name), link, flag, enable, setBy, clearedBy];
    });
  });
  return [
    INTRODUCTION,
    table(vectors),
    RESET,
    FLAGS,
    table([['Source', 'Register', 'Flag', 'Enable bit', 'Set by', 'Cleared by'], ...flags]),
    PRIORITIES,
    assembly(EXAMPLE),
    RUNNING,
  ];
}
