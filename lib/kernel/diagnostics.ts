import { declareDiagnostic, diagnosticKinds } from './diagnostic-kinds';
import { PinwaveError } from './errors';
import type { Scope } from './scope';
import { misspeltName } from './spelling';
import { Emitter } from './stream';
import type { Time } from './time';

/** A mistake that real hardware would hide. */
export interface Diagnostic {
  /** Stable from release to release, such as `contention`. */
  readonly code: string;
  /** When it first happened. */
  readonly timeNs: Time;
  /** The module that noticed. */
  readonly path: string;
  /** What happened, in words that may change between releases. */
  readonly message: string;
  /** For a mistake of the firmware: the address of the instruction, and its source where that is known. */
  readonly pc?: number;
  /** The place in the firmware's source, with lines counted from 1. */
  readonly line?: { readonly file: string; readonly line: number };
}

/** What becomes of a diagnostic: it is logged, it ends the run with an error, or it is dropped. */
export type Treatment = 'report' | 'fatal' | 'silent';

const UNKNOWN_CODE = declareDiagnostic({
  code: 'unknown-code',
  source: 'Kernel',
  cause: '`treat` is given a code that looks like a misspelling of a declared one',
  effect:
    'The treatment applies to the code as spelt. The diagnostic is withdrawn if a part does report that code',
});

/** A flood of one code leaves room for the others. */
const MOST_OF_ONE_CODE = 1000;
const MOST_IN_ALL = 10_000;

export class DiagnosticLog {
  readonly all: Diagnostic[] = [];
  readonly emitter: Emitter<Diagnostic>;
  readonly treatments = new Map<string, Treatment>([[UNKNOWN_CODE, 'report']]);
  dropped = 0;
  /** Adds what the kernel does not know to a new message: the names of nets. */
  annotate: ((message: string) => string) | undefined = undefined;
  private readonly kept = new Set<string>();
  /** Places that were announced, but are not in the log. The oldest are forgotten, so that memory stays flat. */
  private readonly unkept = new Map<string, 'dropped' | 'withdrawn'>();
  private readonly counts = new Map<string, number>();
  /** For each code that looks misspelt, what withdraws the diagnostic which says so. */
  private readonly misspelt = new Map<string, () => void>();

  constructor(private readonly root: Scope) {
    this.emitter = new Emitter(root, 'a diagnostic');
  }

  treat(code: string, treatment: Treatment): void {
    const isNew = !this.treatments.has(code) && !this.counts.has(code);
    this.treatments.set(code, treatment);
    const meant =
      code === 'all'
        ? '*'
        : misspeltName(
            code,
            diagnosticKinds().map((kind) => kind.code),
          );
    if (!isNew || meant === undefined || meant === code) return;
    const message = `treat('${code}'): no diagnostic is known by this code; did you mean '${meant}'?`;
    this.misspelt.set(code, this.doubt(this.root, UNKNOWN_CODE, message));
  }

  /** Gives the place's key if the log has grown. */
  add(reporter: Scope, place: string | number, diagnostic: Diagnostic): string | undefined {
    const { code, path } = diagnostic;
    this.misspelt.get(code)?.();
    this.misspelt.delete(code);
    const treatment = this.treatments.get(code) ?? this.treatments.get('*');
    if (treatment === 'silent') return undefined;
    const key = `${code} ${path} ${place}`;
    const isNew = !this.kept.has(key);
    if (isNew && this.annotate) Object.assign(diagnostic, { message: this.annotate(diagnostic.message) });
    const grown = isNew && this.enter(key, diagnostic);
    if (treatment === 'fatal') reporter.fail(new PinwaveError(`${diagnostic.message} [${code}]`));
    return grown ? key : undefined;
  }

  /** Reports what may yet prove harmless, and gives the function that withdraws it. */
  doubt(reporter: Scope, code: string, message: string): () => void {
    const diagnostic = { code, timeNs: reporter.now(), path: reporter.path, message };
    const key = this.add(reporter, message, diagnostic);
    return () => {
      if (key === undefined) return;
      this.all.splice(this.all.lastIndexOf(diagnostic), 1);
      this.counts.set(code, (this.counts.get(code) ?? 0) - 1);
      this.kept.delete(key);
      this.remember(key, 'withdrawn');
    };
  }

  private enter(key: string, diagnostic: Diagnostic): boolean {
    const earlier = this.unkept.get(key);
    if (earlier === 'dropped') return false;
    const count = this.counts.get(diagnostic.code) ?? 0;
    const fits = count < MOST_OF_ONE_CODE && this.all.length < MOST_IN_ALL;
    if (fits) {
      this.counts.set(diagnostic.code, count + 1);
      this.kept.add(key);
      this.all.push(diagnostic);
    } else {
      this.dropped++;
      this.remember(key, 'dropped');
    }
    if (earlier === undefined) this.emitter.emit(diagnostic);
    return fits;
  }

  private remember(key: string, fate: 'dropped' | 'withdrawn'): void {
    if (this.unkept.size >= MOST_IN_ALL) this.unkept.clear();
    this.unkept.set(key, fate);
  }
}
