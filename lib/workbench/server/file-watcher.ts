import { realpathSync, watch, type FSWatcher } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** An editor's save is several events. In real milliseconds. */
const SETTLING = 80;
const SOURCE = /\.([cm]?[jt]s|json|asm|inc|s|s19|mhx|hex|ihx|bin|vcd)$/i;

/** Watches the folders rather than the files, since many editors save by renaming a new file over the old. */
export class FileWatcher {
  /** While the board fails to load, the files that it needs are not all known: any source beside them counts. */
  broadly = false;
  private readonly files = new Set<string>();
  private readonly folders = new Map<string, FSWatcher>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly changed: () => void) {}

  add(file: string): void {
    try {
      this.watch(resolve(file));
      this.watch(realpathSync(file));
    } catch {
      // A file that is missing is watched for under its given name, if its folder exists.
    }
  }

  close(): void {
    clearTimeout(this.timer);
    for (const watcher of this.folders.values()) watcher.close();
  }

  private watch(file: string): void {
    const folder = dirname(file);
    this.files.add(file);
    if (this.folders.has(folder)) return;
    const watcher = watch(folder, (_, name) => this.notice(join(folder, name ?? '')));
    this.folders.set(
      folder,
      watcher.on('error', () => this.folders.delete(folder)),
    );
  }

  private notice(file: string): void {
    if (!this.files.has(file) && !(this.broadly && SOURCE.test(file))) return;
    clearTimeout(this.timer);
    this.timer = setTimeout(this.changed, SETTLING);
  }
}
