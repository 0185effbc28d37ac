import { once } from 'node:events';
import { InvalidArgumentError, type Command } from 'commander';
import { workerUrl } from '../../loader/worker-url';
import { serve } from '../../workbench/server/server';
import { Supervisor } from '../../workbench/server/supervisor';
import { entryOf } from '../board';
import { addChipOptions } from '../chip-options';
import { print } from '../terminal';
import { parseInteger } from '../values';
import { checkJob, type ViewJob } from './source';

export function addViewCommand(program: Command): void {
  const command = program
    .command('view')
    .description('debug firmware or a board in the browser')
    .argument('<file>', 'firmware (source or an image), a board file, or a folder with a board.ts')
    .option('--port <number>', 'the port to serve on, at 127.0.0.1 (default: any free port)', parsePort)
    .option(
      '--seed <number>',
      'the seed for contact bounce, jitter and random fill (default: 1)',
      parseInteger,
    );
  addChipOptions(command).action(view);
}

function parsePort(text: string): number {
  const port = parseInteger(text);
  if (port >= 0 && port <= 65535) return port;
  throw new InvalidArgumentError('A port is a number up to 65535.');
}

async function view(file: string, { port = 0, ...options }: ViewJob['options'] & { port?: number }) {
  const job: ViewJob = { file: entryOf(file), options };
  await checkJob(job);
  const supervisor = new Supervisor(workerUrl('view', import.meta.url), job, job.file);
  try {
    const server = await serve(supervisor, port);
    print(`The workbench for ${file} is at ${server.url} (Ctrl-C ends it)`);
    await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
    await server.close();
  } finally {
    supervisor.close();
  }
}
