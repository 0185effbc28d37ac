import { Command, CommanderError } from 'commander';
import { messageOf, PinwaveError } from '../kernel/errors';
import { addAsmCommand } from './asm';
import { addDisasmCommand } from './disasm';
import { addInitCommand } from './init';
import { manifest } from './manifest';
import { addRunCommand } from './run';
import { escapeLines, printError, UsageError } from './terminal';
import { addLatencyCommand } from './timing/latency';
import { addProfileCommand } from './timing/profile';
import { addViewCommand } from './view';

function createProgram(): Command {
  const program = new Command('pinwave')
    .description('Runs firmware on a simulated board, exact at the pins.')
    .version(manifest.version)
    .configureOutput({ outputError: (text, write) => write(escapeLines(text)) })
    .exitOverride();
  addRunCommand(program);
  addViewCommand(program);
  addLatencyCommand(program);
  addProfileCommand(program);
  addAsmCommand(program);
  addDisasmCommand(program);
  addInitCommand(program);
  return program;
}

/** Gives the exit code: 0 on success, 1 on a failed run or bad input, 2 on wrong usage. */
export async function execute(args: readonly string[]): Promise<number> {
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    // Anything else is Pinwave's own fault, and its stack is what a bug report needs.
    const isOwnFault = error instanceof Error && !(error instanceof PinwaveError);
    printError(`error: ${(isOwnFault && error.stack) || messageOf(error)}`);
    return error instanceof UsageError ? 2 : 1;
  }
}
