import { stat } from 'node:fs/promises';
import { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf, PinwaveError } from '../kernel/errors';
import { bundle } from './bundle';
import { SHARED } from './running-copy';
import { settled } from './settled';
import { shortPath } from './short-path';

export interface ImportedModule {
  readonly exports: Record<string, unknown>;
  /** The absolute paths of the file and of all that it imports, installed packages aside. */
  readonly files: string[];
  /** An error that came from the module's code, with `file:line` in front. Any other is returned as it is. */
  explain(error: unknown): unknown;
}

/** It keeps the files that were read, so that a watcher can wait for the mistake to be mended. */
export class ImportError extends PinwaveError {
  constructor(
    cause: unknown,
    readonly files: string[],
  ) {
    super(messageOf(cause), { cause });
  }
}

/**
 * Imports a user's TypeScript or JavaScript file afresh, whatever package surrounds it. In it, 'pinwave', its
 * models and 'rxjs' are the running copy, as they are in the packages that it imports.
 * Fails with an `ImportError`.
 */
export async function importModule(path: string | URL): Promise<ImportedModule> {
  const name = path instanceof URL || path.startsWith('file:') ? fileURLToPath(path) : path;
  const files: string[] = [];
  const id = `pinwave-module-${process.hrtime.bigint()}`;
  try {
    if (!(await stat(name).catch(() => undefined))?.isFile()) throw new PinwaveError(`${name}: no such file`);
    const { code, map, shared } = await bundle(resolve(name), files);
    const explain = (error: unknown) => locate(error, id, map);
    const preamble =
      `import { createRequire as __pinwaveRequire } from 'node:module';` +
      `const require = __pinwaveRequire(${JSON.stringify(resolve(name))}), ${SHARED} = globalThis['${id}'];`;
    Reflect.set(globalThis, id, shared);
    const exports = await settled(evaluate(`${preamble}\n${code}`, id), 'its top level').catch(
      (error: unknown) => {
        const explained = explain(error);
        throw explained === error ? new PinwaveError(`${name}: ${messageOf(error)}`) : explained;
      },
    );
    return { exports, files, explain };
  } catch (error) {
    throw new ImportError(error, files);
  } finally {
    Reflect.deleteProperty(globalThis, id);
  }
}

/** Stack frames end in `id`, whether they show the module's name or its URL. */
function evaluate(code: string, id: string): Promise<Record<string, unknown>> {
  const encoded = Buffer.from(`${code}\n//# sourceURL=${id}`).toString('base64');
  return import(/* @vite-ignore */ `data:text/javascript;base64,${encoded}#${id}`);
}

/** The kernel wraps what a process throws, so the innermost cause that passed through the module counts. */
function locate(error: unknown, id: string, map: string): unknown {
  const frames = new RegExp(`${id}:(\\d+):(\\d+)`);
  let frame: RegExpExecArray | null = null;
  const seen = new Set<unknown>();
  for (let cause = error; cause instanceof Error && !seen.has(cause); cause = cause.cause) {
    seen.add(cause);
    frame = frames.exec(cause.stack ?? '') ?? frame;
  }
  if (!frame) return error;
  // Frames count from 1 and maps from 0, and the preamble takes a line.
  const entry = new SourceMap(JSON.parse(map)).findEntry(Number(frame[1]) - 2, Number(frame[2]) - 1);
  if (!('originalSource' in entry)) return error;
  const place = `${shortPath(decodeURIComponent(entry.originalSource))}:${entry.originalLine + 1}`;
  const message = messageOf(error);
  return message.startsWith(place) ? error : new PinwaveError(`${place}: ${message}`, { cause: error });
}
