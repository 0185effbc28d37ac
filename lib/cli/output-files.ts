import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { PinwaveError } from 'pinwave';
import { messageOf } from '../kernel/errors';

/** Turns the system's errors into ones that name the file and the cause. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof PinwaveError) throw error;
    const cause = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw new PinwaveError(`${path}: cannot be written: ${cause ?? messageOf(error)}`);
  }
}

/** Refuses a path that is one of the inputs, under any name, and creates its folder. */
export function prepareOutput(path: string, inputs: readonly string[]): void {
  writing(path, () => {
    const statOf = (file: string) => statSync(file, { bigint: true, throwIfNoEntry: false });
    const existing = statOf(path);
    if (existing?.isDirectory()) throw new PinwaveError(`${path}: cannot be written: it is a folder`);
    if (
      existing &&
      inputs.map(statOf).some((input) => input?.ino === existing.ino && input.dev === existing.dev)
    ) {
      throw new PinwaveError(`${path}: this is an input, and will not be overwritten`);
    }
    mkdirSync(dirname(path), { recursive: true });
  });
}

/** Files get their names only once all of them are complete. */
export function writeOutputs(
  outputs: readonly (readonly [path: string, content: string | Uint8Array])[],
  inputs: readonly string[],
): void {
  for (const [path] of outputs) prepareOutput(path, inputs);
  const staged: { temporary: string; target: string }[] = [];
  try {
    for (const [path, content] of outputs) {
      writing(path, () => {
        const exists = existsSync(path);
        // A pipe or a device must not be replaced.
        if (exists && !statSync(path).isFile()) return writeFileSync(path, content);
        const target = exists ? realpathSync(path) : path;
        const temporary = `${target}.${randomUUID().slice(0, 8)}.part`;
        staged.push({ temporary, target });
        writeFileSync(temporary, content);
      });
    }
    for (const { temporary, target } of staged) writing(target, () => renameSync(temporary, target));
  } finally {
    for (const { temporary } of staged) if (existsSync(temporary)) rmSync(temporary);
  }
}
