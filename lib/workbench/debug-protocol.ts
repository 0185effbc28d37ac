import type { CpuRegister } from '../chip/processor';
import type { Target } from '../chip/target';
import type { RegisterDeclaration } from '../registers/declaration';

// The debugger's share of what passes between a session and its page.

export interface ListingRow {
  readonly text: string;
  readonly line?: number;
  /** Where its instruction starts. */
  readonly address?: number;
  /** Where its other instructions start, if it is a line of C or the call of a macro. */
  readonly further?: readonly number[];
  /** The row is the name of the file that follows. */
  readonly heading?: boolean;
}

export interface ChipInfo {
  readonly path: string;
  readonly offers: Target['offers'];
  readonly listing: readonly ListingRow[];
  readonly registers: readonly RegisterDeclaration[];
  /** For completion, so a report has none. */
  readonly variableNames?: readonly string[];
}

export interface Watchpoint {
  readonly name: string;
  readonly address: number;
  readonly on: 'read' | 'write';
}

export interface VariableState {
  /** As it can be typed, such as `events.slot[2]`. */
  readonly name: string;
  readonly address?: number;
  readonly type?: string;
  /** Its name without the size, if that is the user's to choose. */
  readonly untyped?: string;
  /** In decimal, as an enumerator, or as a list in braces. */
  readonly text: string;
  readonly hex?: string;
  /** The members of a struct or the first elements of an array, and how many more there are. */
  readonly parts?: readonly VariableState[];
  readonly unlisted?: number;
  readonly fault?: string;
}

/** The name of a variable's trace. The colon keeps it apart from the chip's pins and signals. */
export const variableId = (chipPath: string, name: string): string => `${chipPath}:${name}`;

/** Whether a source file is C, as opposed to assembly. */
export const isC = (file: string): boolean => /\.[ch]$/i.test(file);

export interface StackFrame {
  readonly kind: 'reset' | 'unknown' | 'call' | 'interrupt';
  /** The C function, or else the label or address at which the routine was entered. */
  readonly name: string;
  /** The last label up to `address`, if that is another. */
  readonly label?: string;
  /** The program counter, or in an outer frame the call or the interrupted instruction. */
  readonly address: number;
  /** Such as `main.c:47`. */
  readonly source?: string;
}

export interface CallStackState {
  /** The innermost first. */
  readonly frames: readonly StackFrame[];
  /** Why there are no frames, or no more. */
  readonly remark?: string;
}

export interface MemoryState {
  readonly start: number;
  readonly bytes: readonly number[];
  /** By address. */
  readonly labels: readonly (readonly [number, string])[];
  readonly fault?: string;
}

export interface ChipState {
  readonly mode: string;
  readonly pc: number;
  readonly cpu: readonly CpuRegister[];
  /** In the order of `ChipInfo.registers`. */
  readonly registers: readonly { readonly value: number; readonly fields: readonly number[] }[];
  readonly memory: MemoryState;
  readonly variables: readonly VariableState[];
  /** Absent if calls are not followed. */
  readonly callStack?: CallStackState;
  readonly breakpoints: readonly number[];
  readonly watchpoints: readonly Watchpoint[];
}

/** `chip` counts in `BoardInfo.chips`, and `where` is a name or a hexadecimal address. */
export type DebugCommand = { readonly chip: number } & (
  | { readonly type: 'breakpoint'; readonly where: string; readonly set: boolean }
  | {
      readonly type: 'watchpoint';
      readonly where: string;
      readonly on: 'read' | 'write';
      readonly set: boolean;
    }
  | { readonly type: 'memory'; readonly where: string }
  | { readonly type: 'variable'; readonly where: string; readonly set: boolean }
);

export type StepCommand =
  | { readonly type: 'step' | 'back' | 'into' | 'over' | 'out'; readonly chip: number }
  | { readonly type: 'calls'; readonly follow: boolean };
