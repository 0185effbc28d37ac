import { PinwaveError } from './errors';
import type { Scope } from './scope';
import { Emitter } from './stream';
import type { Time } from './time';

/** A mistake that real hardware would hide. */
export interface Diagnostic {
  /** Stable from release to release, such as `contention`. */
  readonly code: string;
  readonly timeNs: Time;
  /** The module that noticed. */
  readonly path: string;
  readonly message: string;
  /** For a mistake of the firmware: the address of the instruction, and its source where that is known. */
  readonly pc?: number;
  readonly line?: { readonly file: string; readonly line: number };
}

export type Treatment = 'report' | 'fatal' | 'silent';

export class DiagnosticLog {
  readonly all: Diagnostic[] = [];
  readonly emitter: Emitter<Diagnostic>;
  readonly treatments = new Map<string, Treatment>();
  private readonly places = new Set<string>();

  constructor(root: Scope) {
    this.emitter = new Emitter(root, 'a diagnostic');
  }

  add(reporter: Scope, place: string | number, diagnostic: Diagnostic): void {
    const { code, path, message } = diagnostic;
    const treatment = this.treatments.get(code) ?? this.treatments.get('*');
    if (treatment === 'silent') return;
    const key = `${code} ${path} ${place}`;
    if (!this.places.has(key)) {
      this.places.add(key);
      this.all.push(diagnostic);
      this.emitter.emit(diagnostic);
    }
    if (treatment === 'fatal') reporter.fail(new PinwaveError(`${message} [${code}]`));
  }
}
