import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../kernel/errors';
import type { Command, Reply, Seen, Update } from '../protocol';
import type { Setup } from '../session/session';
import { FileWatcher } from './file-watcher';
import { HEARTBEAT, type FromWorker, type Request, type WorkerData } from './messages';
import type { Backend } from './server';

/** In real milliseconds: how long a board may be silent, and how long a page's request is held. */
const TIMEOUT = 8000;
const LONGEST_POLL = 20_000;

/** Keeps a board in a worker, and starts it afresh when a file changes. Whatever the board does, this lives on. */
export class Supervisor<Job> implements Backend {
  private worker: Worker | undefined;
  private ready = false;
  private failure: string | undefined;
  private load = '';
  private revision = 0;
  private setup: Setup = { running: true, flatOut: false, stops: [] };
  /** Counted from the worker's first word, so that a slow start is not taken for a hang. */
  private missedHeartbeats = -Infinity;
  private requests = 0;
  private readonly waiting = new Map<number, (answer: unknown) => void>();
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private readonly watcher = new FileWatcher(() => this.start());
  private readonly watchdog = setInterval(() => this.checkHeartbeat(), HEARTBEAT);

  constructor(
    private readonly workerUrl: URL,
    private readonly job: Job,
    file: string,
  ) {
    this.watcher.add(file);
    this.start();
  }

  async update(seen: Seen): Promise<Update> {
    if (seen.load === this.load && seen.revision === this.revision) {
      await once(this.changes, 'change', { signal: AbortSignal.timeout(LONGEST_POLL) }).catch(
        () => undefined,
      );
    }
    const { load, revision } = this;
    const news = await this.ask<Partial<Update>>({ seen: seen.load === load ? seen : undefined });
    // A page takes a load for seen only once it has that board.
    if (news) return { load, revision, tracks: [], ...news };
    if (this.failure === undefined) await once(this.changes, 'change');
    if (this.failure === undefined) return this.update({ tracks: [] });
    return { load: this.load, revision: this.revision, tracks: [], failure: this.failure };
  }

  async command(command: Command): Promise<Reply> {
    const reply = await this.ask<Reply>({ command });
    if (reply || this.failure === undefined || command.type !== 'reset') {
      return reply ?? { error: 'The board is not loaded' };
    }
    this.start();
    return {};
  }

  close(): void {
    clearInterval(this.watchdog);
    this.watcher.close();
    this.stop();
  }

  private ask<Answer>(request: Request): Promise<Answer | undefined> {
    if (!this.ready) return Promise.resolve(undefined);
    const id = ++this.requests;
    this.worker?.postMessage({ id, ...request });
    return new Promise((resolve) => this.waiting.set(id, (answer) => resolve(answer as Answer | undefined)));
  }

  private start(): void {
    this.stop();
    this.load = randomUUID();
    this.failure = undefined;
    const workerData: WorkerData<Job> = { job: this.job, setup: this.setup };
    const worker = (this.worker = new Worker(this.workerUrl, { workerData }));
    const ifCurrent =
      <T>(handler: (value: T) => void) =>
      (value: T) =>
        worker === this.worker && handler(value);
    worker.on(
      'message',
      ifCurrent((message: FromWorker) => this.receive(message)),
    );
    worker.on(
      'error',
      ifCurrent((error) => this.fail(messageOf(error))),
    );
    worker.on(
      'exit',
      ifCurrent((code) => this.fail(`The board ended its process with code ${code}`)),
    );
  }

  private stop(): void {
    void this.worker?.terminate();
    this.worker = undefined;
    this.ready = false;
    this.missedHeartbeats = -Infinity;
    for (const answer of this.waiting.values()) answer(undefined);
    this.waiting.clear();
  }

  private receive(message: FromWorker): void {
    this.missedHeartbeats = 0;
    switch (message.type) {
      case 'ready':
        this.ready = true;
        this.watcher.broadly = false;
        return this.announce();
      case 'changed':
        return this.announce();
      case 'files':
        return message.files.forEach((file) => this.watcher.add(file));
      case 'failed':
        return this.fail(message.error);
      case 'setup':
        this.setup = message.setup;
        return;
      case 'answer':
        this.waiting.get(message.id)?.(message.answer);
        this.waiting.delete(message.id);
    }
  }

  private checkHeartbeat(): void {
    if (++this.missedHeartbeats * HEARTBEAT < TIMEOUT) return;
    this.fail(
      `The board was stopped after ${TIMEOUT / 1000} s without an answer. Does its code loop for ever?`,
    );
  }

  private fail(failure: string): void {
    this.stop();
    this.failure = failure;
    this.watcher.broadly = true;
    // A mistake in firmware comes before the firmware can list its files.
    for (const [, file] of failure.matchAll(/(?:^|: )([^:\n]+):\d+/gm)) this.watcher.add(file);
    this.announce();
  }

  private announce(): void {
    this.revision++;
    this.changes.emit('change');
  }
}
