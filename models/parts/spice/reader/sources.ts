import type { ElementCard } from './element-card';
import { constant, pairsOf } from './formula';
import type { Corners, Sine } from './netlist';
import { parseNumber } from './numbers';
import { addShunts, behindResistance } from './passives';

const KEYWORD = /^(?:dc|ac|sine?|pulse|pwl|exp|sffm|am|trnoise|trrandom|distof[12]|load)$/i;
const NANOSECOND = 1e-9;

function numbersOf(card: ElementCard, form: string, words: readonly string[], least: number, most: number) {
  if (words.length < least || words.length > most) {
    card.refuse(`${form} takes from ${least} to ${most} numbers, not ${words.length}`);
  }
  return words.map((word) => card.valueOf(word));
}

function readSine(card: ElementCard, words: readonly string[]): Sine {
  const [offset, amplitude, hertz, delay = 0, damping = 0, phase = 0, cycles = 0] = numbersOf(
    card,
    'SIN',
    words,
    3,
    7,
  );
  if (hertz <= 0 || hertz > 500e6)
    card.refuse(`SIN needs a frequency above 0 and up to 500 MHz, not ${hertz}`);
  if (Math.min(delay, damping, cycles) < 0)
    card.refuse('the delay, the damping and the cycles of SIN must be 0 or more');
  return { offset, amplitude, hertz, delay, damping, phase, cycles: cycles || Infinity };
}

function readPulse(card: ElementCard, words: readonly string[]): Corners {
  const [idle, active, ...times] = numbersOf(card, 'PULSE', words, 2, 8);
  if (times.some((time) => time < 0)) card.refuse('the times of PULSE must be 0 or more');
  const [delay = 0, givenRise = 0, givenFall = 0, givenWidth = 0, period = 0, count = 0] = times;
  const { transient, fromLtspice } = card.instance.context;
  // A width of 0 makes a triangle in LTspice, and lasts for ever in SPICE.
  const width = givenWidth || (fromLtspice && times.length > 3 ? 0 : Infinity);
  const shorterPhase = Math.min(width, period > width ? period - width : Infinity);
  const usualEdge = fromLtspice ? (shorterPhase < Infinity ? shorterPhase / 10 : 0) : (transient?.step ?? 0);
  const [rise, fall] = [givenRise || usualEdge, givenFall || usualEdge];
  if (width === Infinity && period > 0)
    card.warn('a PULSE of width 0 stays on to the end of its period, as in ngspice 39');
  const shape = pairsOf([0, idle, rise, active, rise + width, active, rise + width + fall, idle]);
  if (period > 0 && period < 2 * NANOSECOND) card.refuse('the period of PULSE must be 2 ns or more');

  // The next period cuts short a pulse that is too long for its own.
  const end = period || Infinity;
  const corners = shape.filter(([time]) => time <= end && time < Infinity);
  if (period > 0 && corners.length < shape.length) {
    const [[t0, v0], [t1, v1]] = shape.slice(corners.length - 1);
    corners.push([end, v0 + ((v1 - v0) * (end - t0)) / (t1 - t0)]);
  } else if (period > 0) corners.push([period, idle]);
  return {
    corners: corners.map(([time, value]) => [delay + time, value]),
    repeat: period > 0 ? { from: 0, period, times: Math.ceil(count) || Infinity } : undefined,
  };
}

function readPiecewise(card: ElementCard, words: readonly string[]): Corners {
  if (card.named.has('file') || words.some((word) => /^(?:repeat|file|trigger)$/i.test(word))) {
    card.refuse('PWL takes its points from the card itself, and repeats them with r=0');
  }
  if (words.length === 0 || words.length % 2 === 1) card.refuse('PWL takes pairs of a time and a value');
  const [delay = 0, again] = [card.option('td'), card.option('r')];
  const corners: [number, number][] = [];
  for (let n = 0, before = 0; n < words.length; n += 2) {
    // LTspice counts a time with a plus sign from the one before.
    const time = card.valueOf(words[n]) + (words[n][0] === '+' ? before : 0);
    if (time < before || delay < 0)
      card.refuse(`the times of PWL must rise from 0, and ${words[n]} does not`);
    corners.push([delay + (before = time), card.valueOf(words[n + 1])]);
  }
  if (again === undefined || again < 0) return { corners };
  const from = corners.findIndex(([time]) => time === delay + again);
  const period = corners[corners.length - 1][0] - delay - again;
  if (from < 0 || period < 2 * NANOSECOND)
    card.refuse('r must be one of the times of PWL, 2 ns or more before the last');
  return { corners, repeat: { from, period, times: Infinity } };
}

const FORMS = new Map<string, (card: ElementCard, words: readonly string[]) => Corners | Sine>([
  ['sin', readSine],
  ['sine', readSine],
  ['pulse', readPulse],
  ['pwl', readPiecewise],
]);

/** V and I. A form that changes with time takes the place of the d.c. value, as in SPICE's transient analysis. */
export function readSource(card: ElementCard): void {
  const kind = card.card.key[0] === 'v' ? 'voltage' : 'current';
  const [plus, minus] = card.nodes('positive', 'negative');
  const groups = [{ keyword: 'dc', words: [] as string[] }];
  for (const word of card.words.splice(0)) {
    if (KEYWORD.test(word)) groups.push({ keyword: word.toLowerCase(), words: [] });
    else groups[groups.length - 1].words.push(word);
  }

  let level = card.option('dc') ?? 0;
  let waveform: Corners | Sine | undefined;
  for (const { keyword, words } of groups) {
    const read = FORMS.get(keyword);
    if (read) waveform = waveform ? card.refuse('it has two forms that change with time') : read(card, words);
    else if (keyword === 'dc') {
      const [first, ...more] = words.map((word) => card.valueOf(word));
      if (more.length > 0) card.refuse(`${words[1]} is one field too many`);
      level = first ?? level;
    } else if (keyword === 'load') card.warn('not simulated: load');
    else if (!/^(?:ac|distof.)$/.test(keyword)) {
      card.refuse(`${keyword.toUpperCase()} cannot be simulated; DC, SIN, PULSE and PWL can`);
    } else if (
      words.length > 2 ||
      words.some((word) => parseNumber(word) === undefined && !/^[{']/.test(word))
    ) {
      card.refuse(`${keyword.toUpperCase()} takes a magnitude and a phase`);
    }
  }
  const inner = kind === 'voltage' ? behindResistance(card, plus, card.option('rser')) : plus;
  card.add([inner, minus], { kind, value: waveform ?? constant(level) });
  addShunts(card, [plus, minus]);
}
