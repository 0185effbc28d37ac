import { Subscription } from 'rxjs';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import type { Scope } from '../kernel/scope';
import type { Time } from '../kernel/time';
import { traceChannels, type TraceChannel, type TraceOptions } from './channels';
import { header, identifier, valueChange } from './vcd-format';

/** A VCD that is being written. */
export interface VcdRecording {
  /** Ends the VCD at the present time. Calling it again does nothing. */
  stop(): void;
}

interface Variable {
  readonly kind: TraceChannel['kind'];
  readonly id: string;
  value: number | string;
  /** The line that was last written for it. */
  written: string;
  touched: boolean;
}

/** The sink hears from us about once in this many characters. */
const CHUNK = 1 << 16;

/** Writes an instant's values once time has moved on, when they are known to have settled. */
export class VcdWriter implements VcdRecording {
  private readonly subscription = new Subscription();
  private readonly touched: Variable[] = [];
  private instant: Time;
  private stamped: Time | undefined = undefined;
  private buffer: string;

  constructor(
    private readonly top: Scope,
    channels: readonly TraceChannel[],
    private readonly sink: (text: string) => void,
  ) {
    this.instant = top.now();
    this.buffer = header(top.root, channels);
    channels.forEach(({ kind, value$ }, index) => {
      const variable = { kind, id: identifier(index), value: '', written: '', touched: false };
      this.subscription.add(top.root.on<number | string>(value$, (value) => this.note(variable, value)));
    });
  }

  stop(): void {
    if (this.subscription.closed) return;
    this.subscription.unsubscribe();
    this.writeInstant();
    const now = this.top.now();
    if (now !== this.stamped) this.buffer += `#${now}\n`;
    this.flush();
  }

  private note(variable: Variable, value: number | string): void {
    const now = this.top.now();
    if (now !== this.instant) {
      this.writeInstant();
      this.instant = now;
      if (this.buffer.length >= CHUNK) this.flush();
    }
    variable.value = value;
    if (!variable.touched) this.touched.push(variable);
    variable.touched = true;
  }

  private writeInstant(): void {
    let changes = '';
    for (const variable of this.touched) {
      const line = valueChange(variable.kind, variable.value, variable.id);
      if (line !== variable.written) changes += line;
      variable.written = line;
      variable.touched = false;
    }
    this.touched.length = 0;
    if (changes === '') return;
    this.buffer += `#${this.instant}\n${this.stamped === undefined ? `$dumpvars\n${changes}$end\n` : changes}`;
    this.stamped = this.instant;
  }

  private flush(): void {
    const text = this.buffer;
    this.buffer = '';
    this.sink(text);
  }
}

/** Traces the board as it is built now, and hands the VCD to `sink` piece by piece. */
export function recordVcd(top: Scope, sink: (text: string) => void, options?: TraceOptions): VcdRecording {
  checkValue('recordVcd', 'the sink', sink, option.callback);
  return new VcdWriter(top, traceChannels(top, options), sink);
}
