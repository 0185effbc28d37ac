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
}

export interface Watchpoint {
  readonly name: string;
  readonly address: number;
  readonly on: 'read' | 'write';
}

export interface ChipState {
  readonly mode: string;
  readonly pc: number;
  readonly cpu: readonly CpuRegister[];
  /** In the order of `ChipInfo.registers`. */
  readonly registers: readonly { readonly value: number; readonly fields: readonly number[] }[];
  readonly memory: { readonly start: number; readonly bytes: readonly number[]; readonly fault?: string };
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
);

export interface StepCommand {
  readonly type: 'step' | 'back';
  readonly chip: number;
}
