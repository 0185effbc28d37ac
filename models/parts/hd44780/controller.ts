import { inHex } from '../serial/bus-checks';

export const SPACE = 0x20;
const CELLS = 80;
const LINE = 40;
export const SECOND_LINE = 0x40;
const CGRAM_SIZE = 64;

const modulo = (value: number, size: number) => (value + size) % size;

/** The HD44780's memories and instructions, without its pins and its times. */
export class Controller {
  /** With two lines, the second has the cells from 40 on. */
  readonly ddram = new Uint8Array(CELLS).fill(SPACE);
  readonly cgram = new Uint8Array(CGRAM_SIZE);
  /** The address counter, and the memory that it points into. */
  address = 0;
  inCgram = false;
  eightBits = true;
  twoLines = false;
  tallFont = false;
  displayOn = false;
  cursorOn = false;
  blinks = false;
  /** How many places the display has moved to the left. */
  #shift = 0;
  #step: 1 | -1 = 1;
  #shiftsOnWrite = false;
  /** The byte that a write has left in the data register, which a read gives in place of the memory's. */
  #leftOver: number | undefined;
  readonly #reportFault: (fault: string) => void;

  constructor(reportFault: (fault: string) => void) {
    this.#reportFault = reportFault;
  }

  /** The cell under the cursor. */
  get cursor(): number | undefined {
    return this.inCgram ? undefined : this.#cellOf(this.address);
  }

  /** The cell that shows at a position of one of the two lines, if that line is driven. */
  cellAt(line: number, position: number): number | undefined {
    if (this.twoLines) return line * LINE + ((position + this.#shift) % LINE);
    return line === 0 ? (position + this.#shift) % CELLS : undefined;
  }

  /** The rows of a character of the CGRAM, from the top, with the leftmost dot in bit 4. */
  glyph(code: number): number[] {
    const [start, rows] = this.tallFont && !this.twoLines ? [(code & 6) * 8, 11] : [(code & 7) * 8, 8];
    return [...this.cgram.subarray(start, start + rows)].map((row) => row & 0x1f);
  }

  /** The highest bit that is set chooses the instruction. */
  execute(code: number): void {
    const bit = (n: number) => ((code >> n) & 1) === 1;
    if (bit(7)) this.#point(code & 0x7f);
    else if (bit(6)) this.#point(code & 0x3f, true);
    else if (bit(5)) [this.eightBits, this.twoLines, this.tallFont] = [bit(4), bit(3), bit(2)];
    else if (bit(4) && bit(3)) this.#shiftDisplay(bit(2) ? -1 : 1);
    else if (bit(4)) this.#move(bit(2) ? 1 : -1);
    else if (bit(3)) [this.displayOn, this.cursorOn, this.blinks] = [bit(2), bit(1), bit(0)];
    else if (bit(2)) [this.#step, this.#shiftsOnWrite] = [bit(1) ? 1 : -1, bit(0)];
    else if (bit(1)) this.#home();
    else if (bit(0)) this.#clear();
  }

  write(byte: number): void {
    const cell = this.cursor;
    if (this.inCgram) this.cgram[this.address] = byte;
    else if (cell === undefined) this.#reportFault(`is written at ${this.#describeGap()}`);
    else this.ddram[cell] = byte;
    if (this.#shiftsOnWrite && !this.inCgram) this.#shiftDisplay(this.#step);
    this.#move(this.#step);
    this.#leftOver = byte;
  }

  /** What a read gives. */
  get data(): number {
    return (
      this.#leftOver ?? (this.inCgram ? this.cgram[this.address] : (this.ddram[this.cursor ?? -1] ?? SPACE))
    );
  }

  finishRead(): void {
    if (this.#leftOver !== undefined)
      this.#reportFault('is read straight after a write; set the address first');
    else if (!this.inCgram && this.cursor === undefined)
      this.#reportFault(`is read at ${this.#describeGap()}`);
    this.#move(this.#step);
  }

  #describeGap(): string {
    const cells = this.twoLines ? 'two lines it has 00H to 27H and 40H to 67H' : 'one line it has 00H to 4FH';
    return `${inHex(this.address)}, where it has no cell: with ${cells}`;
  }

  #cellOf(address: number): number | undefined {
    if (!this.twoLines) return address < CELLS ? address : undefined;
    const position = address % SECOND_LINE;
    return position < LINE ? (address < SECOND_LINE ? 0 : LINE) + position : undefined;
  }

  #point(address: number, inCgram = false): void {
    this.address = address;
    this.inCgram = inCgram;
    this.#leftOver = undefined;
  }

  #move(step: number): void {
    const cell = this.cursor;
    if (cell === undefined)
      return this.#point(modulo(this.address + step, this.inCgram ? CGRAM_SIZE : 0x80), this.inCgram);
    const next = modulo(cell + step, CELLS);
    this.#point(this.twoLines && next >= LINE ? next - LINE + SECOND_LINE : next);
  }

  #shiftDisplay(places: number): void {
    this.#shift = modulo(this.#shift + places, CELLS);
  }

  #home(): void {
    this.#point(0);
    this.#shift = 0;
  }

  #clear(): void {
    this.ddram.fill(SPACE);
    this.#step = 1;
    this.#home();
  }
}
