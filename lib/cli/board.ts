import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { PinwaveError, type Board } from 'pinwave';
import { targetsOf } from '../chip/target';
import { messageOf } from '../kernel/errors';
import { settled } from '../loader/settled';
import { isBoardFile, isFolder } from './board-path';
import { givenChipOptions, type ChipOptions } from './chip-options';
import { bareChip } from './shipped-models';
import { UsageError } from './terminal';

export interface LoadedBoard {
  readonly board: Board;
  /** The absolute paths of what was read. A board file's firmware joins them once the board has been built. */
  readonly files: string[];
  /** Puts `file:line` in front of an error that the board's code threw during a run. */
  explain(error: unknown): unknown;
}

const BOARD_NAMES = ['board.ts', 'board.mts', 'board.js', 'board.mjs'];

/** Firmware on a bare chip named `mcu`, a board file, or a folder with a board.ts. */
export async function loadBoard(file: string, options: ChipOptions = {}): Promise<LoadedBoard> {
  const { chip, flags } = givenChipOptions(options);
  const path = entryOf(file);
  if (!isBoardFile(path)) return firmwareFile(path, chip);
  if (flags.length === 0) return boardFile(path);
  throw new UsageError(
    `${flags.join(', ')}: only for firmware without a board; ${path} sets up its own chips`,
  );
}

/** The board in a folder, or else the file itself. */
export const entryOf = (file: string): string => (isFolder(file) ? boardIn(file) : file);

function boardIn(folder: string): string {
  const found = BOARD_NAMES.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (found) return found;
  throw new PinwaveError(`${folder}: this folder has no board.ts; name a board file or firmware in it`);
}

async function firmwareFile(path: string, options: ChipOptions): Promise<LoadedBoard> {
  const { board, firmware } = await bareChip(path, options);
  return { board, files: firmware.files.map((file) => resolve(file)), explain: (error) => error };
}

/** The assembler's errors have places of their own, which editors look for at the start of a line. */
const hasPlace = (error: unknown) => error instanceof PinwaveError && /^.+?:\d+:\d+: /.test(error.message);

async function boardFile(path: string): Promise<LoadedBoard> {
  // It brings esbuild, which firmware alone does without.
  const { importModule } = await import('../loader/import-module');
  const { exports, files, explain: locate } = await importModule(path);
  const explain = (error: unknown) => (hasPlace(error) ? error : locate(error));
  // Compiled CommonJS keeps its default export one level down.
  const build = (exports.default as { default?: unknown } | undefined)?.default ?? exports.default;
  if (typeof build !== 'function') {
    throw new PinwaveError(`${path}: a board file must export its board: export default (sim) => { ... }`);
  }
  const board: Board = async (sim) => {
    try {
      const parts: unknown = await settled(build(sim), `${path}: the board`);
      const read = targetsOf(sim).flatMap(({ firmware }) => firmware.files.map((file) => resolve(file)));
      files.push(...new Set(read.filter((file) => !files.includes(file))));
      return parts;
    } catch (error) {
      const explained = explain(error);
      throw explained instanceof PinwaveError ? explained : new PinwaveError(`${path}: ${messageOf(error)}`);
    }
  };
  return { board, files, explain };
}
