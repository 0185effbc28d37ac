/** Each character has a box of this size in an SVG, and of this many columns in a terminal. */
export const BOX = { width: 60, height: 100, columns: 7 } as const;

interface Stroke {
  readonly path: string;
  readonly row: number;
  readonly column: number;
  readonly text: string;
}

const across = (x: number, y: number, length: number) =>
  `M${x} ${y}l4-4h${length - 8}l4 4-4 4h${8 - length}z`;
const down = (x: number, y: number, length: number) => `M${x} ${y}l4 4v${length - 8}l-4 4-4-4v${8 - length}z`;
const stroke = (path: string, row: number, column: number, text: string): Stroke => ({
  path,
  row,
  column,
  text,
});

/** `a` is the top, `b` to `f` follow clockwise, `g` is the middle and `p` the point. */
export const SEVEN_STROKES: Readonly<Record<string, Stroke>> = {
  a: stroke(across(9, 10, 36), 0, 1, '━━━'),
  b: stroke(down(46, 11, 38), 1, 4, '┃'),
  c: stroke(down(46, 51, 38), 3, 4, '┃'),
  d: stroke(across(9, 90, 36), 4, 1, '━━━'),
  e: stroke(down(8, 51, 38), 3, 0, '┃'),
  f: stroke(down(8, 11, 38), 1, 0, '┃'),
  g: stroke(across(9, 50, 36), 2, 1, '━━━'),
  p: stroke('M51 91a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0z', 4, 5, '•'),
};

/** The middle is split into `g` and `h`. `i`, `j`, `k` fill the upper half from the left, `l`, `m`, `n` the lower. */
export const FOURTEEN_STROKES: Readonly<Record<string, Stroke>> = {
  ...SEVEN_STROKES,
  g: stroke(across(9, 50, 17), 2, 1, '━'),
  h: stroke(across(28, 50, 17), 2, 3, '━'),
  i: stroke('M13 15h3l6 20v10h-3l-6-20z', 1, 1, '╲'),
  j: stroke(down(27, 15, 33), 1, 2, '┃'),
  k: stroke('M41 15h-3l-6 20v10h3l6-20z', 1, 3, '╱'),
  l: stroke('M13 85h3l6-20v-10h-3l-6 20z', 3, 1, '╱'),
  m: stroke(down(27, 52, 33), 3, 2, '┃'),
  n: stroke('M41 85h-3l-6-20v-10h3l6 20z', 3, 3, '╲'),
};

export const ICONS = {
  battery: stroke('M6 38h42v7h6v10h-6v7H6z', 2, 0, '[██]▏'),
  bell: stroke('M30 28c11 0 14 9 14 20l6 14H10l6-14c0-11 3-20 14-20zM24 65h12a6 6 0 0 1-12 0z', 2, 1, '(♪)'),
  degree: stroke('M18 20a12 12 0 1 0 24 0a12 12 0 1 0-24 0zM24 20a6 6 0 1 1 12 0a6 6 0 1 1-12 0z', 0, 2, '°'),
  lock: stroke('M14 48h4v-8a12 12 0 0 1 24 0v8h4v24H14zM24 48h12v-8a6 6 0 0 0-12 0z', 2, 1, '[∩]'),
  minus: SEVEN_STROKES.g,
} as const;

/** From entries such as `7=abc`. */
function font(strokes: string, entries: string): Record<number, string> {
  const patternOf = (dark: string) =>
    [...dark].reduce((bits, name) => bits | (1 << strokes.indexOf(name)), 0);
  const glyphs = entries.split(/\s+/).map((entry) => [patternOf(entry.slice(2)), entry[0]] as const);
  return { 0: ' ', ...Object.fromEntries(glyphs) };
}

const typeface = (strokes: string, entries: string) => ({ strokes, font: font(strokes, entries) });

export const SEVEN_FONT = typeface(
  'abcdefg',
  `0=abcdef 1=bc 2=abdeg 3=abcdg 4=bcfg 5=acdfg 6=acdefg 7=abc 7=abcf 8=abcdefg 9=abcdfg 9=abcfg
   A=abcefg b=cdefg C=adef c=deg d=bcdeg E=adefg F=aefg H=bcefg h=cefg J=bcde L=def n=ceg o=cdeg P=abefg r=eg
   t=defg U=bcdef u=cde y=bcdfg -=g _=d °=abfg`,
);

export const FOURTEEN_FONT = typeface(
  'abcdefghijklmn',
  `0=abcdefkl 1=bc 1=bck 2=abdegh 3=abcdh 3=abcdgh 4=bcfgh 5=adfgn 6=acdefgh 7=abc 8=abcdefgh 9=abcdfgh
   A=abcefgh B=abcdhjm C=adef D=abcdjm E=adefg E=adefgh F=aefg F=aefgh G=acdefh H=bcefgh I=adjm J=bcde K=efgkn
   L=def M=bcefik N=bcefin O=abcdef P=abefgh Q=abcdefn R=abefghn S=acdfgh T=ajm U=bcdef V=efkl W=bcefln X=ikln
   Y=ikm Z=adkl -=gh +=ghjm *=ghijklmn /=kl _=d`,
);
