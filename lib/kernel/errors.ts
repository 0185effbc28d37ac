/** A mistake in a board, a scenario or an input file. Its message is complete without a stack trace. */
export class PinwaveError extends Error {
  override name = 'PinwaveError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
