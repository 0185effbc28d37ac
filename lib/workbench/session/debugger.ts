import { Subscription } from 'rxjs';
import { PinwaveError } from '../../kernel/errors';
import { formatAddress } from '../../measure/chip';
import { hex } from '../hex';
import type { ChipState, DebugCommand, Watchpoint } from '../protocol';
import type { Target } from './adapters';

const MEMORY_SHOWN = 256;
const ADDRESSES = 0x10000;

/** So many instructions after a label, which holds when an edit moves the code. */
interface Place {
  readonly label?: string;
  readonly offset: number;
}

export interface SavedStops {
  readonly breakpoints: readonly Place[];
  readonly watchpoints: readonly Watchpoint[];
}

/** The breakpoints, watchpoints and memory window of one chip. They outlive its simulations. */
export class Debugger {
  private readonly breakpoints = new Set<number>();
  private watchpoints: Watchpoint[] = [];
  private memoryStart: number;

  constructor(target: Target, saved?: SavedStops) {
    this.memoryStart = target.ramStart;
    for (const { label, offset } of saved?.breakpoints ?? []) {
      const address = label === undefined ? offset : instructionsFrom(target, label)[offset];
      if (address !== undefined) this.breakpoints.add(address);
    }
    for (const watchpoint of saved?.watchpoints ?? []) {
      const address = find(target, watchpoint.name);
      if (address !== undefined) this.watchpoints.push({ ...watchpoint, address });
    }
  }

  save(target: Target): SavedStops {
    const breakpoints = [...this.breakpoints].map((address) => placeOf(target, address));
    return { breakpoints, watchpoints: this.watchpoints };
  }

  execute(target: Target, command: DebugCommand): void {
    const name = String(command.where).trim();
    const address = find(target, name);
    if (address === undefined) {
      throw new PinwaveError(`'${name}' is no symbol, register or hexadecimal address from 0 to FFFF`);
    }
    if (command.type === 'memory') this.memoryStart = Math.min(address & ~0xf, ADDRESSES - MEMORY_SHOWN);
    else if (command.type === 'breakpoint') this.breakpoints[command.set ? 'add' : 'delete'](address);
    else {
      const on = command.on === 'read' ? 'read' : 'write';
      this.watchpoints = this.watchpoints.filter((other) => other.address !== address || other.on !== on);
      if (command.set) this.watchpoints.push({ name, address, on });
    }
  }

  /** Listening to accesses slows the CPU, so it happens only while there is a watchpoint. */
  arm(target: Target, halt: (reason: string) => void): Subscription {
    const { chip } = target;
    const armed = new Subscription();
    for (const address of this.breakpoints) {
      const place = chip.firmware.labels.get(address) ?? formatAddress(address);
      armed.add(chip.on(target.reaches(address), () => halt(`Breakpoint at ${place}`)));
    }
    for (const { name, address, on } of this.watchpoints) {
      const watching = chip.on(target.access$, (access) => {
        if (access.address !== address || access.kind !== on) return;
        const deed = `${on === 'read' ? 'reads' : 'writes'} ${hex(access.value, 8)}H`;
        halt(`Watchpoint on ${name}: ${formatAddress(access.pc)} ${deed}`);
      });
      armed.add(watching);
    }
    return armed;
  }

  read(target: Target): ChipState {
    return {
      mode: target.chip.mode.value,
      pc: target.chip.cpu.registers.pc,
      cpu: target.cpuRegisters(),
      registers: target.registers.map((register) => ({
        value: register.peek(),
        fields: Object.values(register.fields).map(({ value }) => value),
      })),
      memory: { start: this.memoryStart, bytes: target.dump(this.memoryStart, MEMORY_SHOWN) },
      breakpoints: [...this.breakpoints],
      watchpoints: this.watchpoints,
    };
  }
}

function find({ symbols, registers }: Target, name: string): number | undefined {
  const register = registers.find(({ declaration }) => declaration.name === name.toUpperCase());
  const digits = /^(?:0x)?0*([\da-f]{1,4})h?$/i.exec(name)?.[1];
  const address = symbols.get(name) ?? register?.declaration.address ?? parseInt(digits ?? '', 16);
  return address >= 0 && address < ADDRESSES ? address : undefined;
}

function instructionsFrom({ chip, symbols }: Target, label: string): number[] {
  const start = symbols.get(label) ?? Infinity;
  return [...chip.firmware.lines.keys()].filter((address) => address >= start).sort((a, b) => a - b);
}

function placeOf(target: Target, address: number): Place {
  const { labels } = target.chip.firmware;
  const label = labels.get(
    [...labels.keys()].reduce((best, at) => (at <= address && at > best ? at : best), -1),
  );
  const offset = label === undefined ? -1 : instructionsFrom(target, label).indexOf(address);
  return offset < 0 ? { offset: address } : { label, offset };
}
