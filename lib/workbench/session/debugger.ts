import { Subscription } from 'rxjs';
import { addressOfTyped } from '../../chip/address';
import { formatAddress, type Target } from '../../chip/target';
import { messageOf, PinwaveError } from '../../kernel/errors';
import { hex } from '../../firmware/hex';
import type { ChipState, DebugCommand, Watchpoint } from '../debug-protocol';
import { addressOfLine, labelBefore } from './listing';
import { memoryLabelsOf } from './variables';
import { WatchList } from './watch-list';

const MEMORY_SHOWN = 256;

/** So many instructions after a label, which holds when an edit moves the code. */
interface Place {
  readonly label?: string;
  readonly offset: number;
}

export interface SavedStops {
  readonly breakpoints: readonly Place[];
  readonly watchpoints: readonly Watchpoint[];
  /** The watch list. Absent until the user has changed it. */
  readonly variables?: readonly string[];
}

/** The breakpoints, watchpoints, watch list and memory window of one chip. They outlive its simulations. */
export class Debugger {
  private readonly breakpoints = new Set<number>();
  private watchpoints: Watchpoint[] = [];
  private memoryStart = 0;
  private readonly memoryLabels: readonly (readonly [number, string])[];
  private readonly watchList: WatchList;

  /** After an edit, the saved stops may be those of quite another processor. */
  constructor(target: Target, saved?: SavedStops) {
    const { offers, inspection } = target;
    this.memoryLabels = [...memoryLabelsOf(target)];
    this.watchList = new WatchList(target, saved?.variables);
    this.showMemory(target, inspection.ram?.start ?? 0);
    for (const { label, offset } of (offers.breakpoints && saved?.breakpoints) || []) {
      const address = label === undefined ? offset : instructionsFrom(target, label)[offset];
      if (address < target.addresses('code')) this.breakpoints.add(address);
    }
    for (const watchpoint of (offers.accesses && saved?.watchpoints) || []) {
      const address = findData(target, watchpoint.name);
      if (address !== undefined) this.watchpoints.push({ ...watchpoint, address });
    }
  }

  save(target: Target): SavedStops {
    const breakpoints = [...this.breakpoints].map((address) => placeOf(target, address));
    return { breakpoints, watchpoints: this.watchpoints, variables: this.watchList.chosen };
  }

  /** Gives a warning, if there is cause for one. */
  execute(target: Target, command: DebugCommand): string | undefined {
    const name = String(command.where).trim();
    if (command.type === 'breakpoint') return this.setBreakpoint(target, name, command.set);
    if (command.type === 'memory') this.showMemory(target, addressOfTyped(target, name, 'data'));
    else if (command.type === 'variable') {
      if (command.set) this.watchList.add(target, name);
      else this.watchList.remove(name);
    } else {
      const address = addressOfTyped(target, name, 'data');
      target.accesses('A watchpoint');
      const on = command.on === 'read' ? 'read' : 'write';
      this.watchpoints = this.watchpoints.filter((other) => other.address !== address || other.on !== on);
      if (command.set) this.watchpoints.push({ name, address, on });
    }
    return undefined;
  }

  /** Listening to accesses slows the CPU, so it happens only while there is a watchpoint. */
  arm(target: Target, halt: (reason: string) => void): Subscription {
    const { root } = target.chip;
    const { labels } = target.firmware;
    const armed = new Subscription();
    for (const address of this.breakpoints) {
      const place = labels.get(address) ?? formatAddress(address);
      armed.add(root.on(target.reaches(address, 'A breakpoint'), () => halt(`Breakpoint at ${place}`)));
    }
    for (const { name, address, on } of this.watchpoints) {
      const watching = root.on(target.accesses('A watchpoint'), (access) => {
        if (access.address !== address || access.kind !== on) return;
        const deed = `${on === 'read' ? 'reads' : 'writes'} ${hex(access.value, 2)}H`;
        halt(`Watchpoint on ${name}: ${formatAddress(access.pc)} ${deed}`);
      });
      armed.add(watching);
    }
    return armed;
  }

  read(target: Target): ChipState {
    return {
      mode: target.mode,
      pc: target.pc,
      cpu: target.cpuRegisters(),
      registers: target.registers.map((register) => ({
        value: register.peek(),
        fields: Object.values(register.fields).map(({ value }) => value),
      })),
      memory: this.readMemory(target),
      variables: this.watchList.read(target),
      breakpoints: [...this.breakpoints],
      watchpoints: this.watchpoints,
    };
  }

  /** One where the listing has no code is kept all the same, since firmware may run from RAM or from a table. */
  private setBreakpoint(target: Target, name: string, set: boolean): string | undefined {
    const { firmware } = target;
    const address = addressOfLine(firmware, name) ?? addressOfTyped(target, name, 'code');
    // Asked now, so that a model that cannot stop refuses before anything is kept.
    target.reaches(address, 'A breakpoint');
    this.breakpoints[set ? 'add' : 'delete'](address);
    if (!set || firmware.lines.size === 0 || firmware.lines.has(address)) return undefined;
    return `No line of code starts at ${formatAddress(address)}, so the board may never stop there`;
  }

  private showMemory(target: Target, address: number): void {
    this.memoryStart = Math.max(
      0,
      Math.min(address - (address % 16), target.addresses('data') - MEMORY_SHOWN),
    );
  }

  /** A model that does not say where its memory ends may give fewer bytes, or refuse. */
  private readMemory(target: Target): ChipState['memory'] {
    const start = this.memoryStart;
    try {
      const bytes = target.chip.dump?.(start, Math.min(MEMORY_SHOWN, target.addresses('data'))) ?? [];
      const labels = this.memoryLabels.filter(
        ([address]) => address >= start && address < start + bytes.length,
      );
      return { start, bytes: Array.from(bytes).filter(Number.isFinite), labels };
    } catch (error) {
      return { start, bytes: [], labels: [], fault: messageOf(error) };
    }
  }
}

function findData(target: Target, name: string): number | undefined {
  try {
    return addressOfTyped(target, name, 'data');
  } catch (error) {
    if (error instanceof PinwaveError) return undefined;
    throw error;
  }
}

/** Without source lines, only the first is known. */
function instructionsFrom({ firmware: { symbols, lines } }: Target, label: string): number[] {
  const start = symbols.get(label);
  if (start === undefined) return [];
  const known = [...lines.keys()].filter((address) => address >= start).sort((a, b) => a - b);
  return lines.size > 0 ? known : [start];
}

function placeOf(target: Target, address: number): Place {
  const label = labelBefore(target.firmware, address);
  const offset = label === undefined ? -1 : instructionsFrom(target, label).indexOf(address);
  return offset < 0 ? { offset: address } : { label, offset };
}
