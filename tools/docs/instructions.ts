import { hex } from 'pinwave';
import { INSTRUCTIONS, isNumbered, type Instruction, type Mnemonic } from '../../models/f2mc8l/instructions';
import { effectOf } from './instruction-effects';
import { code, table } from './markdown';

const INTRODUCTION = `# F²MC-8L instruction set

This page describes the CPU as a firmware author sees it: its registers, its addressing modes and every instruction. See
also the [memory map](chip.md#memory-map), [Interrupts and vectors](vectors.md) for a complete program, and
[Assembly language](assembly.md) for the source syntax.

## Programmer's model

| Register | Bits | Purpose |
| - | - | - |
| A | 16 | The accumulator. Byte instructions work on its low byte, AL, and leave its high byte, AH, unchanged. |
| T | 16 | The temporary accumulator, with the bytes TH and TL. It supplies the other operand of \`ADDC A\`, \`CMPW A\` and the like. |
| IX | 16 | The index register, which addresses memory with an offset. |
| EP | 16 | The extra pointer, which addresses memory without an offset. |
| SP | 16 | The stack pointer. The stack grows downwards, and SP points at the last word pushed. |
| PC | 16 | The program counter. Within an operation, it already holds the address of the next instruction. |
| PS | 16 | The program status: the register bank, the interrupt mask and the flags. |
| R0 to R7 | 8 | General registers, which live in RAM: Ri is the byte at 0100H + 8 × RP + i. |

| Bits of PS | Field | Meaning |
| - | - | - |
| 15-11 | RP | The register bank |
| 10-8 | | Unused |
| 7 | H | Half carry: the carry or borrow between bits 3 and 4, for DAA and DAS |
| 6 | I | 1 enables [interrupts](vectors.md#priorities) |
| 5-4 | IL | The interrupt level. Only a request with a lower level number is accepted |
| 3 | N | Negative: the top bit of the result |
| 2 | Z | Zero |
| 1 | V | Signed overflow |
| 0 | C | Carry. After a subtraction or a comparison, 1 means a borrow |

A reset clears I, sets IL to 3 and leaves the other registers undefined, so firmware must load SP first, and PS
before it uses R0 to R7. Words are stored with the high byte first, at any address.

Three things differ from most 8-bit CPUs:

- **Loading A pushes its old value into T.** After \`MOV A,x\` and \`MOV A,y\`, TL holds x and AL holds y, and \`SUBC A\` then
  calculates x − y − C. Copying a 16-bit register into A, or popping A, leaves T unchanged.
- **Additions and subtractions always include the carry.** Put \`CLRC\` before the first one.
- **There are no plain shifts.** Use \`CLRC\` and then \`ROLC A\` or \`RORC A\`.

## Addressing modes

| Operand | Example | Refers to |
| - | - | - |
| \`#d8\`, \`#d16\` | \`MOV A,#12H\` | A constant byte or word |
| \`dir\` | \`MOV A,80H\` | An address from 0000H to 00FFH: the I/O registers and the first RAM |
| \`dir:b\` | \`SETB 80H:3\` | Bit b, 0 to 7, of such an address. A bit's name, such as \`P41\`, stands for both |
| \`ext\` | \`MOV A,0140H\` | Any 16-bit address |
| \`@IX+off\` | \`MOV A,@IX+2\` | The address in IX plus a signed offset from −128 to 127 |
| \`@EP\`, \`@A\` | \`MOV A,@EP\` | The address in EP, or in all 16 bits of A |
| \`Ri\` | \`INC R0\` | R0 to R7 of the current bank |
| \`#vct\` | \`CALLV #3\` | One of the eight call vectors |
| \`rel\` | \`BNZ loop\` | A branch target from −128 to 127 bytes away, counted from the next instruction |

Operand bytes follow the opcode in the order in which they are written. The number in \`Ri\`, \`dir:b\` and \`#vct\` is added
to the opcode. Only the forms in the tables below exist: for example, \`MOV x,#1\` and \`SETB x:0\` need x below 0100H.

## Reading the tables

Parentheses mean the byte or word in memory at that address. In the HNZVC column, \`+\` means that the instruction sets
or clears that flag, \`-\` that it leaves the flag unchanged, and \`0\` or \`1\` that it forces the value. A cycle is
4 oscillator periods, or 0.8 µs at 5 MHz. A branch takes the same time whether or not it is taken.

Fujitsu's instruction tables were not available, so the Evidence column says what supports each cycle count:

- _documented_: a Fujitsu manual states it;
- _confirmed_: it agrees with [captures of a sibling chip](accuracy.md#sibling-chips), summed over short sequences;
- _partly confirmed_: it agrees with those captures only as one term in the total time of an interrupt handler;
- _assumed_: there is no such evidence. These counts match a third party's table, except that the table gives 2 cycles for
  XCHW with PC, SP, IX or EP.

[Accuracy](accuracy.md#cpu) says which flags and results are assumed.`;

const NOTES = `## Special cases

The quotient of DIVU must fit in a byte. If it does not, or the divisor is zero, a real chip's result is unpredictable and
no flag is set. The model reports \`division-overflow\` or \`division-by-zero\`. Opcode 44H is the only undefined one, and
raises \`undefined-opcode\`. [Diagnostics](diagnostics.md) gives the model's result in each case.

DAS leaves C as the subtraction set it, so C is still the borrow of the decimal result.

SETB and CLRB read the whole byte and write it back. That read returns a port's output latch instead of its pins, and
returns interrupt flags as 1, so that the write does not clear them. Do not use either on a write-only register.`;

const GROUPS: Record<string, readonly Mnemonic[]> = {
  'Byte transfers': ['MOV', 'XCH', 'SWAP'],
  'Word transfers': ['MOVW', 'XCHW', 'PUSHW', 'POPW'],
  Arithmetic: ['ADDC', 'ADDCW', 'SUBC', 'SUBCW', 'INC', 'INCW', 'DEC', 'DECW', 'MULU', 'DIVU', 'DAA', 'DAS'],
  Comparisons: ['CMP', 'CMPW'],
  'Logic and rotation': ['AND', 'ANDW', 'OR', 'ORW', 'XOR', 'XORW', 'ROLC', 'RORC'],
  'Bits and flags': ['SETB', 'CLRB', 'SETC', 'CLRC', 'SETI', 'CLRI', 'NOP'],
  Branches: ['BZ', 'BNZ', 'BC', 'BNC', 'BN', 'BP', 'BLT', 'BGE', 'BBC', 'BBS'],
  'Jumps and calls': ['JMP', 'CALL', 'CALLV', 'RET', 'RETI'],
};

// prettier-ignore
const TIMING_EVIDENCE: Record<string, readonly string[]> = {
  documented: ['SETB dir:b', 'CLRB dir:b', 'DIVU A'],
  confirmed: [
    'MOV A,#d8', 'MOV A,@IX+off', 'MOV dir,#d8', 'MOV Ri,#d8',
    'MOVW A,#d16', 'MOVW IX,#d16', 'MOVW A,IX', 'MOVW A,EP', 'MOVW EP,A',
    'INCW IX', 'DECW IX', 'DEC Ri', 'CMP A,#d8', 'CMPW A', 'ROLC A', 'NOP', 'JMP ext', 'CALL ext', 'RET',
    'BZ rel', 'BNZ rel', 'BC rel', 'BNC rel', 'BN rel', 'BP rel', 'BLT rel', 'BGE rel',
  ],
  'partly confirmed': ['PUSHW A', 'POPW A', 'XCHW A,T', 'BBC dir:b,rel', 'RETI'],
};

const hasNumber = ({ operands }: Instruction) => operands.some(isNumbered);

/** One for each form: R0 stands for all eight registers, and so on. */
const FORMS = INSTRUCTIONS.flatMap((instruction) =>
  instruction && (!hasNumber(instruction) || instruction.opcode % 8 === 0) ? [instruction] : [],
);

function row(instruction: Instruction): string[] {
  const { opcode, mnemonic, operands, bytes, cycles } = instruction;
  const { flags, operation } = effectOf(instruction);
  const form = `${mnemonic} ${operands.join()}`.trim();
  const opcodes = hasNumber(instruction) ? `${hex(opcode, 2)}-${hex(opcode + 7, 2)}` : hex(opcode, 2);
  const evidence = Object.keys(TIMING_EVIDENCE).find((kind) => TIMING_EVIDENCE[kind].includes(form));
  return [code(form), opcodes, `${bytes}`, `${cycles}`, evidence ?? 'assumed', code(flags), operation];
}

export function instructionsPage(): string[] {
  const heading = ['Instruction', 'Opcode', 'Bytes', 'Cycles', 'Evidence', 'HNZVC', 'Operation'];
  const sections = Object.entries(GROUPS).flatMap(([title, mnemonics]) => {
    const forms = mnemonics.flatMap((mnemonic) => FORMS.filter((form) => form.mnemonic === mnemonic));
    return [`## ${title}`, table([heading, ...forms.map(row)])];
  });
  return [INTRODUCTION, ...sections, NOTES];
}
