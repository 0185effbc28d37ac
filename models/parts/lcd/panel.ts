import { PinwaveError } from 'pinwave';

/** One electrode pair: where it is wired, and what it looks like. */
export interface PanelCell {
  /** Its key in `cells` and `rmsVolts`, unique within the panel. */
  readonly name: string;
  /** The number of the COM line that it is wired to. */
  readonly com: number;
  /** The number of the SEG line that it is wired to. */
  readonly seg: number;
  /** SVG path data, in the panel's units, drawn `x` from the left. */
  readonly path: string;
  /** How far to the right `path` is moved; 0 by default. */
  readonly x?: number;
  /** What stands for it in a terminal. */
  readonly glyph?: { readonly row: number; readonly column: number; readonly text: string };
}

/** Cells that are read together as a piece of text. */
export interface PanelCharacter {
  /** The names of its cells. */
  readonly cells: readonly string[];
  /** The text for each pattern of dark cells, with `cells[n]` as bit n. A pattern that is not listed reads as `?`. */
  readonly font: Readonly<Record<number, string>>;
}

/** The pattern that is etched into a glass. */
export interface Panel {
  /** The width of the picture, in the units of the cells' paths. */
  readonly width: number;
  /** The height of the picture, in the units of the cells' paths. */
  readonly height: number;
  /** Every cell of the glass. */
  readonly cells: readonly PanelCell[];
  /** The groups of cells that `text` reads, from left to right. */
  readonly characters: readonly PanelCharacter[];
}

/** The darkness from which a cell is read as on. */
export const READABLE = 0.5;

const MOST_STROKES = 31;

const isIndex = (value: number) => Number.isInteger(value) && value >= 0 && value < 1024;
const isPrintable = (text: string) => typeof text === 'string' && !/\p{Cc}/u.test(text);

function faultOf(panel: Panel): string | undefined {
  if (!(panel?.cells?.length > 0 && Array.isArray(panel.characters))) {
    return 'needs cells and a list of characters, as sevenSegmentPanel({ digits: 4 }) has';
  }
  if (![panel.width, panel.height].every((size) => Number.isFinite(size) && size > 0)) {
    return 'needs a width and a height above 0';
  }
  const names = new Set<string>();
  for (const { name, com, seg, path, x = 0, glyph } of panel.cells) {
    const cell = `cell ${JSON.stringify(name)}`;
    if (!isPrintable(name)) return `needs a printable name for ${cell}`;
    if (names.has(name)) return `has ${cell} twice`;
    names.add(name);
    if (!isIndex(com) || !isIndex(seg)) return `wires ${cell} to COM${com} and SEG${seg}`;
    if (!isPrintable(path?.replace?.(/\s/g, ' ')) || !Number.isFinite(x)) return `has no shape for ${cell}`;
    if (glyph && !(isIndex(glyph.row) && isIndex(glyph.column) && isPrintable(glyph.text))) {
      return `needs a row, a column and printable text in the glyph of ${cell}`;
    }
  }
  for (const { cells, font } of panel.characters) {
    const unknown = cells.find((name: string) => !names.has(name));
    if (unknown !== undefined) return `reads cell ${JSON.stringify(unknown)}, which it does not have`;
    if (cells.length > MOST_STROKES) return `has a character of more than ${MOST_STROKES} cells`;
    if (!font || !Object.values<string>(font).every(isPrintable)) return 'needs printable text in its fonts';
  }
  return undefined;
}

export function checkPanel(panel: Panel, who: string): Panel {
  const fault = faultOf(panel);
  if (fault) throw new PinwaveError(`The panel of ${who} ${fault}`);
  return panel;
}

/** Gives a function that reads the panel, from the darkness of each of its cells. */
export function readerOf({ cells, characters }: Panel): (darkness: readonly number[]) => string {
  const indexOf = (name: string) => cells.findIndex((cell) => cell.name === name);
  const places = characters.map(({ cells, font }) => ({ strokes: cells.map(indexOf), font }));
  return (darkness) => {
    let text = '';
    for (const { strokes, font } of places) {
      const pattern = strokes.reduce(
        (bits, cell, n) => (darkness[cell] >= READABLE ? bits | (1 << n) : bits),
        0,
      );
      text += font[pattern] ?? '?';
    }
    return text;
  };
}
