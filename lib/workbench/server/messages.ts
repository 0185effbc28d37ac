import type { Command, Seen } from '../protocol';
import type { Setup } from '../session/session';

/** From the server to the worker that runs the board. */
export type Request = { readonly command: Command } | { readonly seen: Seen | undefined };

export type FromWorker =
  | { readonly type: 'alive' | 'ready' | 'changed' }
  | { readonly type: 'files'; readonly files: readonly string[] }
  | { readonly type: 'failed'; readonly error: string }
  | { readonly type: 'setup'; readonly setup: Setup }
  | { readonly type: 'answer'; readonly id: number; readonly answer: unknown };

export interface WorkerData<Job> {
  readonly job: Job;
  readonly setup: Setup;
}

/** How often a worker says that it is alive, in real milliseconds. */
export const HEARTBEAT = 250;
