#!/usr/bin/env node
import { execute } from './program';

for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code === 'EPIPE') return;
    process.exitCode = 1;
    if (stream === process.stdout)
      console.error(`error: standard output cannot be written: ${error.message}`);
  });
}

const code = await execute(process.argv.slice(2));
process.exitCode ||= code;
