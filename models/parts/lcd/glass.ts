import {
  checkOptions,
  checkValue,
  declareDiagnostic,
  Module,
  ms,
  option,
  type Duration,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Pin,
  type Scope,
} from 'pinwave';
import { distinctUntilChanged, map, startWith, type Observable } from 'rxjs';
import { DcWatch } from './dc-watch';
import { drawInTerminal, drawSvg } from './drawing';
import { History } from './history';
import { LineWatcher } from './line-watcher';
import { columnsOf } from './lumps';
import { checkPanel, READABLE, readerOf, type Panel } from './panel';

/** The electrical and optical properties of an `LcdGlass`. */
export interface LcdGlassOptions {
  /** The RMS up to which a cell is clear: 1.9 V by default. */
  readonly thresholdVolts?: number;
  /** The RMS from which it is fully dark: 2.6 V by default. */
  readonly saturationVolts?: number;
  /** The time constant with which it follows the square of its voltage: 40 ms by default. */
  readonly responseTime?: Duration;
  /** The capacitance of each cell: 50 pF by default. */
  readonly cellFarads?: number;
}

const OPTIONS: OptionRules<LcdGlassOptions> = {
  thresholdVolts: option.number('volts', { min: 0 }),
  saturationVolts: option.number('volts'),
  responseTime: option.number('nanoseconds', { min: 1 }),
  cellFarads: option.number('farads', { min: 0 }),
};

const LASTING_DC = declareDiagnostic({
  code: 'lcd-dc',
  source: 'Parts',
  cause:
    'An LCD cell has a DC component: its voltage, through a 10 s low-pass filter, exceeds 0.1 V. That takes 0.2 s at 5 V',
  effect:
    'The message names the first such cell. The glass keeps working, although real glass would be damaged',
});

/** A number for each cell, by its name. */
type ByCell = Readonly<Record<string, number>>;

/** Streams look at the glass at multiples of this, so that every listener sees the same. */
const POLL_INTERVAL = ms(10);
const SHADES = 1000;

/** Rounding can leave a mean square a hair below 0. */
const rootOf = (square: number) => Math.sqrt(Math.max(0, square));

/** A passive multiplexed display. It knows only the voltages on its pins. */
export class LcdGlass extends Module {
  /** The pattern of cells that the glass was built with. */
  readonly panel: Panel;
  /** The common electrodes, from COM0 up. */
  readonly com: readonly Pin[];
  /** The segment electrodes, from SEG0 up. */
  readonly seg: readonly Pin[];
  /** The present text, then each new one. As on real glass, one digit passes through others to become the next. */
  readonly text$: Observable<string>;
  /** The present `cells`, then each new picture. */
  readonly cells$: Observable<ByCell>;

  readonly #settings: Required<LcdGlassOptions>;
  readonly #history: History;
  readonly #read: (darkness: readonly number[]) => string;
  readonly #textPolls = this.event('text', () => this.#wake());
  readonly #cellPolls = this.event('cells', () => this.#wake());
  readonly #poll = this.timer(() => this.#look());

  constructor(parent: Scope, name: string, panel: Panel, options: LcdGlassOptions = {}) {
    super(parent, name);
    this.panel = checkPanel(panel, this.path);
    this.#settings = this.#check(options);
    this.#read = readerOf(panel);
    this.com = this.#pinsFor('com');
    this.seg = this.#pinsFor('seg');

    const cells = panel.cells.map(({ com, seg }) => ({ com, seg: this.com.length + seg }));
    const dc = new DcWatch(this, cells, (cell) => {
      this.report(
        LASTING_DC,
        `Cell ${panel.cells[cell].name} has lasting d.c. across it, which ruins real glass`,
      );
    });
    const lines = [...this.com, ...this.seg];
    const physics = { ...this.#settings, cells, columns: columnsOf(cells) };
    const history = (this.#history = new History(physics, lines.length));
    new LineWatcher(this, lines, (interval) => {
      history.add(interval);
      dc.follow(interval.sources);
      this.#wake();
    });

    this.text$ = this.#textPolls.event$.pipe(
      startWith(undefined),
      map(() => this.text),
      distinctUntilChanged(),
    );
    this.cells$ = this.#cellPolls.event$.pipe(
      startWith(undefined),
      map(() => this.#darkness()),
      distinctUntilChanged((before, now) => now.every((shade, n) => shade === before[n])),
      map((darkness) => this.#byCell(darkness)),
    );
  }

  /** What the dark cells spell. */
  get text(): string {
    return this.#read(this.#darkness());
  }

  /** The darkness of each cell, from 0 to 1. */
  get cells(): ByCell {
    return this.#byCell(this.#darkness());
  }

  /** The RMS voltage of each cell: over a whole cycle if the pins carry waveforms, or else over the response time. */
  get rmsVolts(): ByCell {
    const response = this.#history.present();
    return this.#byCell((response.cycleSquares() ?? response.stateAt(this.now()).squares).map(rootOf));
  }

  /** A picture of the glass as it looks now. */
  toSvg(): string {
    return drawSvg(this.panel, this.#darkness(), this.text);
  }

  /** Lines of plain text for a terminal, in a frame. Ghosts are dotted. */
  toTerminal(): string {
    return drawInTerminal(this.panel, this.#darkness());
  }

  /** @internal */
  view(): PartView {
    return { svg: this.toSvg() };
  }

  /** @internal */
  summary(): PartSummary {
    return { title: `shows "${this.text}"`, lines: this.toTerminal().split('\n'), display: this.text };
  }

  /** Gives snapshots the text and the darkness of each cell. */
  override inspect(): Record<string, unknown> {
    return { text: this.text, cells: this.cells };
  }

  /** Tells a timeout's message what the glass shows. */
  override whereabouts(): string {
    return `shows ${JSON.stringify(this.text)}`;
  }

  #darkness(): number[] {
    const { squares } = this.#history.present().stateAt(this.now());
    return squares.map((square) => this.#shade(square));
  }

  /** An S-curve between threshold and saturation. */
  #shade(square: number): number {
    const { thresholdVolts, saturationVolts } = this.#settings;
    const x = Math.min(
      1,
      Math.max(0, (rootOf(square) - thresholdVolts) / (saturationVolts - thresholdVolts)),
    );
    return Math.round(x * x * (3 - 2 * x) * SHADES) / SHADES;
  }

  #byCell(values: readonly number[]): ByCell {
    return Object.fromEntries(this.panel.cells.map(({ name }, n) => [name, values[n]]));
  }

  #wake(): void {
    if (this.#poll.pending || !(this.#textPolls.watched || this.#cellPolls.watched)) return;
    this.#poll.after(POLL_INTERVAL - (this.now() % POLL_INTERVAL));
  }

  /** Goes on only while something that is listened to can still change. */
  #look(): void {
    this.#textPolls.notify();
    this.#cellPolls.notify();
    const seen = (square: number) =>
      this.#cellPolls.watched ? this.#shade(square) : this.#shade(square) >= READABLE;
    const range = this.#history.present().range(this.now());
    if (!range || range[0].some((square, n) => seen(square) !== seen(range[1][n]))) this.#wake();
  }

  #pinsFor(side: 'com' | 'seg'): Pin[] {
    const used = this.panel.cells.map((cell) => cell[side]);
    return Array.from({ length: Math.max(...used) + 1 }, (_, n) =>
      this.pin(side + n, { optional: !used.includes(n), analogName: side + n }),
    );
  }

  #check(options: LcdGlassOptions): Required<LcdGlassOptions> {
    const {
      thresholdVolts = 1.9,
      saturationVolts = 2.6,
      responseTime = ms(40),
      cellFarads = 50e-12,
    } = checkOptions(this, options, OPTIONS, LcdGlass);
    const isAbove = () => saturationVolts > thresholdVolts;
    const aboveThreshold = option.rule(`above the threshold of ${thresholdVolts} V`, isAbove);
    checkValue(this, 'saturationVolts', saturationVolts, aboveThreshold);
    return { thresholdVolts, saturationVolts, responseTime, cellFarads };
  }
}
