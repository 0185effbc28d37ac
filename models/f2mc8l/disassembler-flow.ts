import {
  CALL_VECTORS,
  type Instruction,
  INSTRUCTIONS,
  INTERRUPT_COUNT,
  interruptVector,
  type Operand,
  operandBytes,
  RESET_VECTOR,
  signed,
} from './instructions';

/** The bytes of an image, by address. */
export type Memory = ReadonlyMap<number, number>;

export interface Decoded {
  readonly instruction: Instruction;
  /** Each operand with the value of its bytes; for `rel`, the address that it leads to. */
  readonly fields: readonly { readonly kind: Operand; readonly value: number }[];
  /** Where it jumps, branches or calls to. */
  readonly target?: number;
}

export interface Vector {
  readonly name: string;
  readonly target: number;
}

export interface Flow {
  /** By their own address. Erased ones are left out. */
  readonly vectors: ReadonlyMap<number, Vector>;
  /** The instructions that can be reached from the vectors. No two share a byte. */
  readonly code: ReadonlyMap<number, Decoded>;
}

const ERASED = 0xffff;

const VECTOR_NAMES: readonly (readonly [number, string])[] = [
  [RESET_VECTOR, 'reset'],
  ...Array.from({ length: INTERRUPT_COUNT }, (_, irq) => [interruptVector(irq), `irq${irq}`] as const),
  ...Array.from({ length: 8 }, (_, n) => [CALL_VECTORS + 2 * n, `callv${n}`] as const),
];

const span = (address: number, length: number) => Array.from({ length }, (_, n) => address + n);

const read = (memory: Memory, address: number, length: number) =>
  span(address, length).reduce((value, at) => value * 256 + (memory.get(at) ?? 0), 0);

function decode(memory: Memory, address: number, isFree: (address: number) => boolean): Decoded | undefined {
  const instruction = INSTRUCTIONS[read(memory, address, 1)];
  if (!instruction || !span(address, instruction.bytes).every(isFree)) return undefined;

  let at = address + 1;
  const fields = instruction.operands.map((kind) => {
    const value = read(memory, at, operandBytes(kind));
    at += operandBytes(kind);
    return { kind, value: kind === 'rel' ? (at + signed(value)) & 0xffff : value };
  });
  const jumps = instruction.mnemonic === 'JMP' || instruction.mnemonic === 'CALL';
  return { instruction, fields, target: fields.find(({ kind }) => kind === (jumps ? 'ext' : 'rel'))?.value };
}

export const endsFlow = ({ mnemonic }: Instruction): boolean => ['JMP', 'RET', 'RETI'].includes(mnemonic);

export function followFlow(memory: Memory): Flow {
  const claimed = new Set<number>();
  const isFree = (address: number) => memory.has(address) && !claimed.has(address);
  const claim = (address: number, length: number) => span(address, length).forEach((at) => claimed.add(at));

  const vectors = new Map<number, Vector>();
  for (const [address, name] of VECTOR_NAMES) {
    const target = read(memory, address, 2);
    if (!span(address, 2).every(isFree) || target === ERASED) continue;
    vectors.set(address, { name, target });
    claim(address, 2);
  }

  const code = new Map<number, Decoded>();
  const pending = [...vectors.values()].map(({ target }) => target).reverse();
  for (let address = pending.pop(); address !== undefined; address = pending.pop()) {
    // FF FF would be a BLT into its own second byte: this is blank ROM.
    const decoded = read(memory, address, 2) === ERASED ? undefined : decode(memory, address, isFree);
    if (!decoded) continue;
    code.set(address, decoded);
    claim(address, decoded.instruction.bytes);
    if (decoded.target !== undefined) pending.push(decoded.target);
    if (!endsFlow(decoded.instruction)) pending.push(address + decoded.instruction.bytes);
  }
  return { vectors, code };
}
