import { distinctUntilChanged, map, startWith, type Observable } from 'rxjs';
import {
  checkOptions,
  checkValue,
  declareDiagnostic,
  formatTime,
  kHz,
  Module,
  ms,
  option,
  Power,
  us,
} from 'pinwave';
import type {
  Duration,
  Frequency,
  OptionRules,
  PartSummary,
  PartView,
  Pin,
  ReadonlySignal,
  Scope,
  Time,
} from 'pinwave';
import { inHex, LONG_AGO } from '../serial/bus-checks';
import { Bus } from './bus';
import { characterOf, isCustom } from './characters';
import { Controller, SECOND_LINE, SPACE } from './controller';
import { drawDisplay } from './drawing';

/** The size of a character display, and the tolerances of its controller. */
export interface HD44780Options {
  /** The number of characters in a row; 16 by default. */
  readonly columns?: number;
  /** The number of rows; 2 by default. Rows 3 and 4 continue rows 1 and 2. */
  readonly rows?: 1 | 2 | 4;
  /** The right half of a single row is the controller's second line, as on most 16 by 1 modules. */
  readonly split?: boolean;
  /**
   * The controller's clock in hertz, which the busy times follow; 270 kHz by default. Real parts have from 190 to
   * 350 kHz.
   */
  readonly oscillator?: Frequency;
  /** False for a supply that rises too slowly for the reset circuit, so that only initialising by instruction works. */
  readonly internalReset?: boolean;
}

const OPTIONS: OptionRules<HD44780Options> = {
  columns: option.whole({ min: 1, max: 80 }),
  rows: option.oneOf(1, 2, 4),
  split: option.boolean,
  oscillator: option.number('hertz', { min: kHz(100), max: kHz(1000) }),
  internalReset: option.boolean,
};

const BUSY = declareDiagnostic({
  code: 'display-busy',
  source: 'Parts',
  cause: 'An HD44780 is written, or its data is read, while it is busy',
  effect: 'The access is ignored',
});
const MISUSE = declareDiagnostic({
  code: 'display-misuse',
  source: 'Parts',
  cause:
    'An HD44780 is not initialised as its data sheet requires, is accessed at an address that does not exist or is not displayed, or is read straight after a write',
  effect:
    'The written data is not displayed, or the data read does not come from memory. An initialisation that is too fast still works',
});

const NOMINAL_OSCILLATOR = kHz(270);
const TIMES = { reset: ms(10), home: ms(1.52), other: us(37), addressUpdate: us(4) };
/** Initialising by instruction: the wait before each of the three function sets. */
const WAKE_UP_WAITS = [ms(15), ms(4.1), us(100)];
const INPUT = { thresholds: { low: 0.6, high: 2.2, inVolts: true } };
const PULLED_UP = { ...INPUT, pullUpOhms: 40_000 };

const isWakeUp = (isData: boolean, byte: number) => !isData && byte >> 4 === 0b0011;

/** A character display with Hitachi's HD44780U and the character ROM A00, on a bus of four or eight lines. */
export class HD44780 extends Module {
  readonly #power = new Power(this, { minVolts: 2.7, maxVolts: 5.5 });
  /** The control lines, the data lines, and the optional supply pins `VDD` and `VSS`. */
  readonly pins = this.#power.addPins(
    {
      /** Register select: high for data, and low for instructions. */
      RS: this.pin('RS', PULLED_UP),
      /** High for a read, and low for a write. */
      RW: this.pin('RW', PULLED_UP),
      /** Enable. A write takes effect at its fall. */
      E: this.pin('E', INPUT),
      /** DB0 to DB7. A bus of four lines has the upper ones. */
      DB: Array.from({ length: 8 }, (_, n) =>
        this.pin(`DB${n}`, { ...PULLED_UP, optional: n < 4 }),
      ) as readonly Pin[],
    },
    ['VDD', 'VSS'],
  );
  readonly #busy = this.signal('busy', false);
  /** The busy flag. */
  readonly busy: ReadonlySignal<boolean> = this.#busy;
  readonly #changes = this.event('text');
  /** The present text, then each new one. */
  readonly text$: Observable<string> = this.#changes.event$.pipe(
    startWith(undefined),
    map(() => this.text),
    distinctUntilChanged(),
  );
  /** For each place on the glass, the controller's line and the position in it. */
  readonly #places: (readonly [line: number, position: number])[][];
  readonly #timeScale: number;
  readonly #internalReset: boolean;
  readonly #bus: Bus;
  readonly #ready = this.timer(() => this.#becomeReady());
  readonly #addressUpdated = this.timer(() => this.#bus.refresh());
  readonly #ignoredWaits = new Set<Duration>();
  #controller = this.#newController();
  /** What it is, or last was, busy with. */
  #job = { name: '', began: LONG_AGO, takes: 0 };
  /** The address counter shows its old value until just after a read or a write of data. */
  #oldAddress = { value: 0, until: LONG_AGO };
  /** When each function set of an initialisation by instruction came; undefined once that is over. */
  #wakeUps: number[] | undefined;

  constructor(parent: Scope, name: string, options: HD44780Options = {}) {
    super(parent, name);
    const {
      columns = 16,
      rows = 2,
      split = false,
      oscillator = NOMINAL_OSCILLATOR,
      internalReset = true,
    } = checkOptions(this, options, OPTIONS, HD44780);
    checkValue(this, `columns, with ${rows} rows,`, columns, option.whole({ max: 80 / rows }));
    if (split) checkValue(this, 'rows, with split,', rows, option.oneOf(1));
    const perLine = split ? Math.ceil(columns / 2) : columns;
    this.#places = Array.from({ length: rows }, (_, row) =>
      Array.from(
        { length: columns },
        (_, n) => [(row & 1) + Math.floor(n / perLine), (row >> 1) * columns + (n % perLine)] as const,
      ),
    );
    this.#timeScale = NOMINAL_OSCILLATOR / oscillator;
    this.#internalReset = internalReset;
    this.#bus = new Bus(this.pins, this.#power, {
      eightBits: () => this.#controller.eightBits,
      write: (isData, byte, time) => this.#write(isData, byte, time),
      peek: (isData) => (isData ? this.#controller.data : this.#status),
      dataRead: (time) => this.#read(time),
    });
    this.on(this.#power.powered$, () => this.#reset());
    this.#reset();
  }

  /** What each row shows, at its full width. The characters of the CGRAM are ⓪ to ⑦. */
  get lines(): string[] {
    return this.#shownCodes().map((row) => row.map(characterOf).join(''));
  }

  /** The rows, each without the spaces at its end, joined by line feeds. */
  get text(): string {
    return this.lines.map((line) => line.trimEnd()).join('\n');
  }

  /** Where the cursor is on the glass, from 0, whether or not it is switched on. */
  get cursor(): { row: number; column: number } | undefined {
    const { cursor } = this.#controller;
    const cells = this.#cells();
    const row = cursor === undefined ? -1 : cells.findIndex((each) => each.includes(cursor));
    return row < 0 ? undefined : { row, column: cells[row].indexOf(cursor) };
  }

  /** The rows of one of the eight characters of the CGRAM, from the top, with the leftmost dot in bit 4. */
  glyph(code: number): number[] {
    return this.#controller.glyph(
      checkValue(this, "a glyph's code", code, option.whole({ min: 0, max: 15 })),
    );
  }

  /** @internal */
  view(): PartView {
    const controller = this.#controller;
    const cursor = controller.displayOn ? this.cursor : undefined;
    const places = this.#shownCodes().map((codes, row) =>
      codes.map((code, column) => {
        const here = cursor?.row === row && cursor.column === column;
        const shows = isCustom(code) ? controller.glyph(code) : characterOf(code);
        return { shows, underlined: here && controller.cursorOn, blinks: here && controller.blinks };
      }),
    );
    return { svg: drawDisplay(places, controller.glyph(0).length, this.text) };
  }

  /** @internal */
  summary(): PartSummary {
    const { lines, text } = this;
    if (!this.#power.powered) return { title: 'has no supply', display: text };
    const notes = this.#bus.halfWay ? ['It waits for the second half of a byte.'] : [];
    if (!this.#controller.displayOn)
      return { title: 'is blank: the display is switched off', lines: notes, display: text };
    const edge = '─'.repeat(lines[0].length);
    return {
      title: 'shows',
      lines: [`╭${edge}╮`, ...lines.map((line) => `│${line}│`), `╰${edge}╯`, ...notes],
      display: text,
    };
  }

  /** Gives snapshots the text, the memories and the controller's modes. */
  override inspect(): Record<string, unknown> {
    const { ddram, cgram, ...modes } = this.#controller;
    return { text: this.text, ...modes, ddram: [...ddram], cgram: [...cgram] };
  }

  /** Tells a timeout's message what the display shows. */
  override whereabouts(): string {
    return `shows ${JSON.stringify(this.text)}`;
  }

  #cells(): (number | undefined)[][] {
    return this.#places.map((row) => row.map(([line, position]) => this.#controller.cellAt(line, position)));
  }

  #shownCodes(): number[][] {
    const { displayOn, ddram } = this.#controller;
    return this.#cells().map((row) =>
      row.map((cell) => (displayOn && cell !== undefined ? ddram[cell] : SPACE)),
    );
  }

  #isBusyAt(time: Time): boolean {
    return time < this.#job.began + this.#job.takes;
  }

  get #status(): number {
    const { value, until } = this.#oldAddress;
    return (this.#isBusyAt(this.now()) ? 0x80 : 0) | (this.now() < until ? value : this.#controller.address);
  }

  #newController(): Controller {
    return new Controller((fault) => this.report(MISUSE, `${this.path} ${fault}`));
  }

  #reset(): void {
    this.#controller = this.#newController();
    this.#wakeUps = [];
    this.#begin('its power-on reset', this.#internalReset ? TIMES.reset : WAKE_UP_WAITS[0]);
  }

  #read(time: Time): void {
    const name = 'a read of data';
    if (this.#isBusyAt(time)) this.#refuse(name, time);
    else this.#accessData(name, () => this.#controller.finishRead());
  }

  #write(isData: boolean, byte: number, time: Time): void {
    const name = isData ? 'a write of data' : `the instruction ${inHex(byte)}`;
    if (this.#isBusyAt(time)) return this.#refuse(name, time);
    const controller = this.#controller;
    if (this.#wakeUps && !this.#followWakeUps(this.#wakeUps, isWakeUp(isData, byte))) return;
    if (isData) {
      this.#checkLine();
      return this.#accessData(name, () => controller.write(byte));
    }
    if (byte === 0) return;
    controller.execute(byte);
    this.#oldAddress.until = LONG_AGO;
    const wait = this.#internalReset ? undefined : this.#wakeUps && WAKE_UP_WAITS[this.#wakeUps.length];
    this.#begin(name, wait ?? this.#scaled(byte < 4 ? TIMES.home : TIMES.other));
  }

  /** Gives whether the write is obeyed. */
  #followWakeUps(times: number[], wakesUp: boolean): boolean {
    if (!wakesUp && !this.#internalReset) {
      this.report(
        MISUSE,
        `${this.path} has had no reset, and obeys nothing before three function sets of 3xH`,
      );
      return false;
    }
    if (wakesUp && times.push(this.now()) < WAKE_UP_WAITS.length) return true;
    this.#wakeUps = undefined;
    const wait = times[1] - times[0];
    if (wakesUp && wait < WAKE_UP_WAITS[1]) {
      const fault = `the wait after the first function set is ${formatTime(wait)}, and must be at least 4.1 ms`;
      this.report(MISUSE, `${this.path} is initialised by instruction, but ${fault}`);
    }
    return true;
  }

  #checkLine(): void {
    const { twoLines, inCgram, address } = this.#controller;
    if (twoLines || inCgram || address !== SECOND_LINE || !this.#places.flat().some(([line]) => line === 1))
      return;
    this.report(
      MISUSE,
      `${this.path} is written at 40H while it drives one line; a function set with N = 1 gives two`,
    );
  }

  #accessData(name: string, access: () => void): void {
    const value = this.#controller.address;
    access();
    this.#begin(name, this.#scaled(TIMES.other));
    this.#oldAddress = { value, until: this.now() + this.#scaled(TIMES.other + TIMES.addressUpdate) };
    this.#addressUpdated.at(this.#oldAddress.until);
  }

  #scaled(time: Duration): Duration {
    return Math.round(time * this.#timeScale);
  }

  #begin(name: string, takes: Duration): void {
    this.#job = { name, began: this.now(), takes };
    this.#busy.write(true);
    this.#ready.after(takes);
    this.#changes.notify();
  }

  #becomeReady(): void {
    this.#busy.write(false);
    this.#bus.refresh();
  }

  #refuse(access: string, time: Time): void {
    const { name, began, takes } = this.#job;
    // A driver that waits too little does so at each instruction, so each busy time is reported once.
    if (this.#ignoredWaits.has(takes)) return;
    this.#ignoredWaits.add(takes);
    const when = `${formatTime(time - began)} after ${name}, which takes ${formatTime(takes)}`;
    this.report(BUSY, `${this.path} is busy, and ignores ${access} that comes ${when}`);
  }
}
