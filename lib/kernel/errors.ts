/** A mistake in a board, a scenario or an input file. Its message is complete without a stack trace. */
export class PinwaveError extends Error {
  /** The name that stack traces and test runners show. */
  override name = 'PinwaveError';
}

/** A wait that reached its limit. The simulation can go on. */
export class WaitTimeout extends PinwaveError {
  /** The name that stack traces and test runners show. */
  override name = 'WaitTimeout';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
