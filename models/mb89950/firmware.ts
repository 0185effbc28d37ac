import type { Firmware } from 'pinwave';
import { assembleFor } from '../f2mc8l/assembler';
import { DEFAULT_PART, PARTS, type PartName } from './variants';

export function assemble(source: string, options: { name?: string; part?: PartName } = {}): Firmware {
  const target = { ...PARTS[options.part ?? DEFAULT_PART], builtIns: new Map() };
  return assembleFor(target, { name: options.name ?? 'inline.asm', text: source }).firmware;
}
