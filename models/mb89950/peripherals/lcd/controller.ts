import { declareDiagnostic, type Clock, type Pin, type ReadonlySignal } from 'pinwave';
import type { Observable } from 'rxjs';
import { LCD_COMMONS, SEGMENT_GROUPS } from '../../assumptions';
import type { ChipConfiguration } from '../../options';
import { Block, type Host } from '../../../f2mc8l/peripherals/block';
import type { Pad } from '../../../f2mc8l/peripherals/pad';
import { Bias } from './bias';
import { DISPLAY_RAM, LCDR, SEGR } from './registers';
import { Scanner } from './scanner';
import { STOPPED, Waveforms } from './waveforms';

const SEGMENT_MASK = declareDiagnostic({
  code: 'segment-mask',
  source: 'MB89950',
  cause:
    'SEGR selects a group of pins that `segmentPins` makes a port, or the display runs while SEGR omits a group that it makes segments',
  effect: 'The mask option decides the function of each pin',
});

const STOP_WITH_DISPLAY = declareDiagnostic({
  code: 'stop-with-display',
  source: 'MB89950',
  cause: 'The firmware enters stop mode while the LCD is scanning',
  effect: 'The scan freezes, which puts a DC voltage on the panel',
});

interface Wiring {
  readonly input: Clock;
  readonly clocked: ReadonlySignal<boolean>;
  /** The firmware asks for stop mode. */
  readonly stop$: Observable<unknown>;
  readonly mask: ChipConfiguration['segmentPins'];
  readonly com: readonly Pin[];
  /** The SEG lines that have pins of their own, and those that follow them on port pins. */
  readonly dedicated: readonly Pin[];
  readonly shared: readonly Pad[];
  readonly v1: Pad;
  readonly v2: Pad;
  readonly v3: Pin;
}

/** For each shared SEG line, its bit in SEGR. */
const GROUP_BITS = SEGMENT_GROUPS.flatMap(({ lines }, bit) => Array<number>(lines).fill(1 << bit));

/** Gives each COM and SEG pin its whole waveform, so that a slot is an event only where a pin is watched. */
export class LcdController extends Block {
  readonly bias: Bias;
  private readonly lcdr = this.register(LCDR);
  private readonly segr = this.register(SEGR);
  /** For each SEG line, its half of a byte of display RAM. */
  private readonly nibbles: number[] = Array<number>(2 * DISPLAY_RAM.length).fill(0);
  /** The mask option, laid out like SEGR. */
  private readonly mask: number | undefined;
  private readonly scanner: Scanner;
  private outputs = STOPPED;

  constructor(
    chip: Host,
    private readonly wiring: Wiring,
  ) {
    super(chip, 'lcd');
    const { input, clocked, stop$, mask, v1, v2, v3 } = wiring;
    const { MS } = this.lcdr.fields;
    this.mask =
      mask === 'SEGR'
        ? undefined
        : SEGMENT_GROUPS.reduce((bits, { pins }, bit) => (mask.includes(pins) ? bits | (1 << bit) : bits), 0);
    this.bias = new Bias(this, { v1: v1.pin, v2: v2.pin, v3 });
    this.scanner = new Scanner(this, input, () => this.driveAll());

    DISPLAY_RAM.forEach((declaration, n) => {
      this.on(this.register(declaration).value$, (byte) => {
        this.store(2 * n, byte & 0xf);
        this.store(2 * n + 1, byte >> 4);
      });
    });
    this.on(this.lcdr.value$, () => this.control());
    this.on(this.segr.value$, () => this.driveSegments());
    this.on(this.bias.changed.event$, () => this.driveAll());
    this.on(clocked.value$, (now) => {
      this.scanner.setClocked(now);
      this.switchBias();
    });

    this.reserve(this.lcdr, 7);
    this.on(this.segr.write$, () => this.checkMask());
    this.on(this.lcdr.write$, () => MS.previous === 0 && MS.isSet && this.checkMask());
    this.on(stop$, () => {
      if (MS.isSet)
        this.check(STOP_WITH_DISPLAY, 'Stop mode with the display on puts d.c. on the panel: clear MS first');
    });
  }

  private control(): void {
    const { MS, FP } = this.lcdr.fields;
    this.scanner.set(LCD_COMMONS[MS.value], FP.value);
    this.switchBias();
    this.driveAll();
  }

  private switchBias(): void {
    const { PSEL, VSEL, MS } = this.lcdr.fields;
    const { v1, v2, clocked } = this.wiring;
    // PSEL's polarity is a weak assumption, so it leaves P32 and P33 alone until the display is in use.
    const onPins = !PSEL.isSet && (VSEL.isSet || MS.isSet);
    v1.analog = v2.analog = onPins;
    this.bias.set({ internal: VSEL.isSet, conducting: MS.isSet && clocked.value, onPins });
  }

  private store(line: number, nibble: number): void {
    if (nibble === this.nibbles[line]) return;
    this.nibbles[line] = nibble;
    this.driveSegment(line);
  }

  private driveAll(): void {
    const { scan } = this.scanner;
    this.outputs = scan ? new Waveforms(scan, this.bias.levels()) : STOPPED;
    this.wiring.com.forEach((pin, index) => pin.write(this.outputs.common(index)));
    this.driveSegments();
  }

  private driveSegments(): void {
    for (let line = 0; line < this.nibbles.length; line++) this.driveSegment(line);
  }

  private driveSegment(line: number): void {
    const { dedicated, shared } = this.wiring;
    const output = this.outputs.segment(this.lcdr.fields.BK.isSet ? 0 : this.nibbles[line]);
    if (line < dedicated.length) return dedicated[line].write(output);
    const pad = shared[line - dedicated.length];
    pad.analog = ((this.mask ?? this.segr.value) & GROUP_BITS[line - dedicated.length]) !== 0;
    pad.takeOver(pad.analog ? output : undefined);
  }

  /** Until the display runs, SEGR may still be on its way to the mask's value, a bit at a time. */
  private checkMask(): void {
    const { mask, segr, lcdr } = this;
    if (mask === undefined) return;
    const wrong = (segr.value ^ mask) & (lcdr.fields.MS.isSet ? 0xff : segr.value);
    const groups = SEGMENT_GROUPS.flatMap(({ pins }, bit) =>
      (wrong >> bit) & 1 ? [`${pins} as ${(mask >> bit) & 1 ? 'segment' : 'port'}`] : [],
    );
    if (groups.length === 0) return;
    this.check(SEGMENT_MASK, `SEGR disagrees with the mask option, which has ${groups.join(', ')}`);
  }
}
