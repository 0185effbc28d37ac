import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Simulation } from 'pinwave';
import { assemble, loadFirmware, MB89950 } from 'pinwave/mb89950';
import { onTestFinished, vi } from 'vitest';
import { COUNTER_C, fileOf, sampleRecords } from '../../../../models/f2mc8l/linked-file/test-kit/sample';
import type { BoardState, Command } from '../../protocol';
import { Session, type Setup } from '../session';

type Board = (sim: Simulation) => unknown;

/** A board with one chip, whose program goes on from `main` with a stack and with every level allowed. */
export function boardWith(program: string): (sim: Simulation) => MB89950 {
  const firmware = assemble(`
        ORG  0E000H
reset:  MOVW SP,#0180H
        MOVW A,#0030H
        MOVW PS,A
${program}
        END  reset`);
  return (sim) => new MB89950(sim, 'mcu', { firmware, powerOnReset: false });
}

/** Writes the linked C sample and its source to a folder that lasts as long as the test. */
export function writeLinkedSample(): string {
  const folder = mkdtempSync(join(tmpdir(), 'pinwave-debugger-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'counter.c'), COUNTER_C);
  writeFileSync(join(folder, 'counter.abs'), fileOf(sampleRecords()));
  return join(folder, 'counter.abs');
}

export async function boardInC(): Promise<Board> {
  const firmware = await loadFirmware(writeLinkedSample());
  return (sim) => new MB89950(sim, 'mcu', { firmware, powerOnReset: false });
}

/** A paused session, and the ways in which a user works its first chip. */
export async function debug(board: Board, setup: Partial<Setup> = {}) {
  const source = { name: 'test', board, definition: [], explain: (error: unknown) => error };
  const session = await Session.open(
    source,
    { running: false, flatOut: true, stops: [], ...setup },
    () => undefined,
  );
  onTestFinished(async () => void (await session.command({ type: 'pause' })));
  const state = () => session.update().state as BoardState;
  const chip = () => state().chips[0];
  const send = (type: Command['type'], more = {}) =>
    session.command({ type, chip: 0, set: true, ...more } as Command);
  /** Waits for the board to stop, and fails if the command is refused. */
  const command = async (type: Command['type'], more = {}) => {
    const { error, text } = await send(type, more);
    if (error !== undefined) throw new Error(error);
    await vi.waitUntil(() => state().activity === 'paused', { timeout: 60_000, interval: 1 });
    return text;
  };
  return {
    session,
    state,
    chip,
    send,
    command,
    async runTo(where: string) {
      await command('breakpoint', { where });
      await command('run');
      await command('breakpoint', { where, set: false });
    },
    /** The label at the program counter. */
    label: () => session.probes.target(0).firmware.labels.get(chip().pc),
    routines: () => chip().callStack?.frames.map(({ name }) => name),
    register: (wanted: string) => chip().cpu.find(({ name }) => name === wanted)?.value,
  };
}
