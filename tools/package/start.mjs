// `npm start`: the command with the arguments given, or else the example.
import process from 'node:process';
import '../setup.mjs';

if (process.argv.length === 2) process.argv.push('run', 'scenarios/lcd-clock', '--for', '3s');
else process.chdir(process.env.INIT_CWD ?? '.');
await import('../../dist/cli.js');
