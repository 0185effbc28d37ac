import { assemble } from 'avr8js/dist/cjs/utils/assembler.js';

/** The firmware of ../firmware for an ATmega328P. The AVR simulators run these same bytes. */
const SOURCES = {
  crc: `
    JMP start
    _LOC 56             ; timer 0 compare A
    JMP tick
    _LOC 104
    start:
    LDI r16, 0x08       ; the stack
    OUT 0x3e, r16
    LDI r26, 0x10       ; the buffer at 0x110: byte n holds 64 - n
    LDI r27, 0x01
    LDI r17, 64
    fill:
    ST X+, r17
    DEC r17
    BRNE fill
    SBI 0x04, 0         ; PB0 is an output
    LDI r16, 2          ; timer 0 clears on a match, and counts every 8 cycles
    OUT 0x24, r16
    OUT 0x25, r16
    STS 0x6e, r16
    LDI r16, 127
    OUT 0x27, r16
    LDI r20, 0x21
    LDI r21, 0x10
    SEI
    pass:
    LDI r26, 0x10
    LDI r17, 64
    LDI r24, 0
    LDI r25, 0
    byte:
    LD r16, X+
    EOR r25, r16
    LDI r18, 8
    bit:
    ADD r24, r24
    ADC r25, r25
    BRCC next
    EOR r24, r20
    EOR r25, r21
    next:
    DEC r18
    BRNE bit
    DEC r17
    BRNE byte
    STS 0x100, r25
    STS 0x101, r24
    RJMP pass
    tick:
    SBIC 0x05, 0
    RJMP low
    SBI 0x05, 0
    RETI
    low:
    CBI 0x05, 0
    RETI`,
  'main-loop': `
    SBI 0x04, 0         ; PB0 is an output
    LDI r16, 0xfb       ; the pull-ups of port D give its inputs
    OUT 0x0b, r16
    LDI r16, 0x18       ; the watchdog resets after a second
    STS 0x60, r16
    LDI r16, 0x0e
    STS 0x60, r16
    LDI r20, 2          ; timer 0 clears on a match, and counts every 64 cycles
    OUT 0x24, r20
    LDI r16, 3
    OUT 0x25, r16
    LDI r16, 127
    OUT 0x27, r16
    round:
    WDR
    IN r16, 0x09
    LDS r17, 0x101
    CP r16, r17
    BREQ steady
    STS 0x101, r16
    steady:
    LDS r17, 0x102
    INC r17
    STS 0x102, r17
    SBIS 0x15, 1
    RJMP round
    OUT 0x15, r20
    SBIC 0x05, 0
    RJMP low
    SBI 0x05, 0
    RJMP round
    low:
    CBI 0x05, 0
    RJMP round`,
  'bit-bang': `
    SBI 0x04, 0
    round:
    SBI 0x05, 0
    CBI 0x05, 0
    RJMP round`,
};

export type AvrProgram = keyof typeof SOURCES;

export function avrImage(program: AvrProgram): Uint8Array {
  const { bytes, errors } = assemble(SOURCES[program]);
  if (errors.length > 0) throw new Error(errors.join('\n'));
  return bytes;
}
