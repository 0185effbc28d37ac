import { causeOf, type Host } from '../firmware/file-access';
import { fileError } from '../firmware/firmware';

/** Node's modules are handed in, since a browser bundle must not import them. */
type FileHost = Pick<Host, 'fs' | 'path'>;

/** Each temporary file's path is broadcast here, so that another thread can clear up after one that was stopped. */
export const PART_FILES = 'pinwave:part-files';

/** The real path that writing to `name` reaches. A link is followed even if its file does not exist yet. */
export function targetOf({ fs, path }: FileHost, name: string): string {
  if (fs.statSync(name, { throwIfNoEntry: false })) return fs.realpathSync.native(name);
  const folder = fs.realpathSync.native(path.dirname(name));
  const isLink = fs.lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink) return path.join(folder, path.basename(name));
  return targetOf({ fs, path }, path.resolve(folder, fs.readlinkSync(name)));
}

/** A file that gets its name only once it is complete. Writes are synchronous, because handlers cannot wait. */
export class PendingFile {
  private descriptor: number | undefined;
  private move: { readonly from: string; readonly to: string } | undefined;

  constructor(
    private readonly host: FileHost,
    readonly name: string,
  ) {
    this.attempt(() => this.open());
  }

  /** False once it is finished or discarded, as it is after any error. */
  get isOpen(): boolean {
    return this.descriptor !== undefined;
  }

  write(data: string | Uint8Array): void {
    const { descriptor } = this;
    if (descriptor !== undefined) this.attempt(() => this.host.fs.writeFileSync(descriptor, data));
  }

  finish(): void {
    this.attempt(() => {
      this.close();
      if (this.move) this.host.fs.renameSync(this.move.from, this.move.to);
      this.move = undefined;
    });
  }

  /** Leaves an earlier file of this name as it was. After `finish`, it does nothing. */
  discard(): void {
    this.close();
    if (this.move) this.host.fs.rmSync(this.move.from, { force: true });
    this.move = undefined;
  }

  private open(): void {
    const { fs } = this.host;
    const existing = fs.statSync(this.name, { throwIfNoEntry: false });
    // A pipe or a device must not be replaced, so it is written directly.
    if (existing && !existing.isFile()) {
      this.descriptor = fs.openSync(this.name, 'w');
      return;
    }
    const to = targetOf(this.host, this.name);
    const from = `${to}.${Math.random().toString(36).slice(2)}.part`;
    const channel = new BroadcastChannel(PART_FILES);
    channel.postMessage(from);
    channel.close();
    this.descriptor = fs.openSync(from, 'wx', existing?.mode);
    this.move = { from, to };
    // The umask may have taken bits away.
    if (existing && fs.fstatSync(this.descriptor).mode !== existing.mode) {
      fs.fchmodSync(this.descriptor, existing.mode);
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) this.host.fs.closeSync(descriptor);
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.discard();
      throw fileError(this.name, `cannot be written: ${causeOf(error, 'its folder does not exist')}`);
    }
  }
}
