import { resolve, sep } from 'node:path';

/** A path as messages give it: relative below the working folder, and absolute elsewhere. */
export function shortPath(path: string): string {
  const [absolute, here] = [resolve(path), `${process.cwd()}${sep}`];
  return absolute.startsWith(here) ? absolute.slice(here.length) : absolute;
}
