import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../../kernel/errors';
import type { BoardSource } from '../session/board-source';
import { Session } from '../session/session';
import { HEARTBEAT, type FromWorker, type Request, type WorkerData } from './messages';

/** Loads the job's board, and tells `read` of the files that it comes from, even if it then fails. */
export type Loader<Job> = (job: Job, read: (files: readonly string[]) => void) => Promise<BoardSource>;

const post = (message: FromWorker) => parentPort?.postMessage(message);

/** The worker's side of a `Supervisor`. */
export async function hostBoard<Job>(load: Loader<Job>): Promise<void> {
  const { job, setup } = workerData as WorkerData<Job>;
  post({ type: 'alive' });
  setInterval(() => post({ type: 'alive' }), HEARTBEAT);
  let source: BoardSource | undefined;
  const fail = (error: unknown) =>
    post({ type: 'failed', error: messageOf(source?.explain(error) ?? error) });
  process.on('uncaughtException', fail);
  try {
    source = await load(job, (files) => post({ type: 'files', files }));
    const session = await Session.open(source, setup, () => post({ type: 'changed' }));
    let running = setup.running;
    parentPort?.on('message', async ({ id, ...request }: Request & { id: number }) => {
      if (!('command' in request)) return post({ type: 'answer', id, answer: session.update(request.seen) });
      const answer = await session.command(request.command);
      // After an edit the board runs again, unless it was the user who stopped it.
      if (['run', 'pause', 'step', 'into', 'over', 'out', 'back', 'seek'].includes(request.command.type)) {
        running = request.command.type === 'run';
      }
      post({ type: 'setup', setup: { ...session.setup, running } });
      post({ type: 'answer', id, answer });
    });
    post({ type: 'ready' });
  } catch (error) {
    fail(error);
  }
}
