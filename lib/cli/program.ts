import { Command, CommanderError } from 'commander';
import { messageOf, PinwaveError } from '../kernel/errors';
import { manifest } from './manifest';
import { preloadRxjs } from './preload-rxjs';
import { escapeLines, printError, UsageError } from './terminal';

/** Loaded on demand: a short run should not wait for the workbench's server or for esbuild. */
const COMMANDS = new Map<string, () => Promise<(program: Command) => void>>([
  ['run', async () => (await import('./run')).addRunCommand],
  ['view', async () => (await import('./view')).addViewCommand],
  ['wiring', async () => (await import('./wiring')).addWiringCommand],
  ['latency', async () => (await import('./timing/latency')).addLatencyCommand],
  ['profile', async () => (await import('./timing/profile')).addProfileCommand],
  ['asm', async () => (await import('./asm')).addAsmCommand],
  ['disasm', async () => (await import('./disasm')).addDisasmCommand],
  ['init', async () => (await import('./init')).addInitCommand],
]);

/** With the command of that name, or else with all of them, for help and suggestions. */
async function createProgram(name: string): Promise<Command> {
  const program = new Command('pinwave')
    .description('Simulates a microcontroller, its firmware and the circuit on its pins.')
    .version(manifest.version)
    .configureOutput({ outputError: (text, write) => write(escapeLines(text)) })
    .exitOverride();
  const named = COMMANDS.get(name);
  for (const load of named ? [named] : COMMANDS.values()) (await load())(program);
  return program;
}

/** Gives the exit code: 0 on success, 1 on a failed run or bad input, 2 on wrong usage. */
export async function execute(args: readonly string[]): Promise<number> {
  try {
    preloadRxjs();
    await (await createProgram(args[0])).parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    // Anything else is Pinwave's own fault, and its stack is what a bug report needs.
    const isOwnFault = error instanceof Error && !(error instanceof PinwaveError);
    printError(`error: ${(isOwnFault && error.stack) || messageOf(error)}`);
    return error instanceof UsageError ? 2 : 1;
  }
}
