/** What a diagnostic's code stands for. */
export interface DiagnosticKind<Code extends string = string> {
  /** What `Diagnostic.code` holds and `treat` takes, such as `contention`. */
  readonly code: Code;
  /** Groups it in the reference, such as `MB89950` or `Parts`. */
  readonly source: string;
  /** When it is reported. */
  readonly cause: string;
  /** What the model does then. */
  readonly effect: string;
}

/** Filled as modules load. Like a class, a declaration belongs to no one simulation. */
const declared = new Map<string, DiagnosticKind>();

/** Makes a code known to `treat`, the command and the reference, and gives it back for `report`. */
export function declareDiagnostic<const Code extends string>(kind: DiagnosticKind<Code>): Code {
  if (!declared.has(kind.code)) declared.set(kind.code, Object.freeze({ ...kind }));
  return kind.code;
}

/** All that the modules which are loaded have declared, by code. */
export function diagnosticKinds(): DiagnosticKind[] {
  return [...declared.values()].sort((a, b) => (a.code < b.code ? -1 : 1));
}
