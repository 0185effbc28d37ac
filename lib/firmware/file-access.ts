import type * as Fs from 'node:fs';
import type * as Path from 'node:path';
import type * as Url from 'node:url';
import { messageOf } from '../kernel/errors';
import { fileError } from './firmware';

export interface Host {
  readonly fs: typeof Fs;
  readonly path: typeof Path;
  readonly url: typeof Url;
}

/** The computed names keep these modules out of a browser bundle. `advice` says what to do there. */
export async function loadHost(file: string, advice: string): Promise<Host> {
  const names = ['fs', 'path', 'url'].map((name) => `node:${name}`);
  try {
    const [fs, path, url] = await Promise.all(names.map((name) => import(/* @vite-ignore */ name)));
    return { fs, path, url };
  } catch {
    throw fileError(file, `there are files only under Node; ${advice}`);
  }
}

const CAUSES: Readonly<Record<string, string>> = {
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
};

export function causeOf(error: unknown, missing: string): string {
  const { code = '' } = error as NodeJS.ErrnoException;
  return code === 'ENOENT' || code === 'ENOTDIR' ? missing : (CAUSES[code] ?? messageOf(error));
}
