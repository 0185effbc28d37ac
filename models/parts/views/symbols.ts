import { ACTIVE, IDLE, svg } from './drawings';

const BIPOLAR = 'M4 20h14M18 9v22M18 16l14-8V2M18 24l14 8v6';
const MOSFET = 'M4 20h10M14 10v20M19 8v24M19 11h13V2M19 20h13v18M19 29h13';
const AMPLIFIER = 'M10 3v34l28-17zM2 12h8M2 28h8M38 20h6M13 14h5M13 26h5M15.5 23.5v5';
const AND = 'M2 13h10M2 27h10M12 7v26h9a13 13 0 0 0 0-26zM34 20';
const OR = 'M2 13h10M2 27h10M10 7q7 13 0 26q17 0 24-13q-7-13-24-13zM34 20';
const XOR = `M5 7q7 13 0 26${OR}`;
const BUFFER = 'M2 20h10M12 8v24l22-12zM34 20';
/** Each goes on from a gate's tip. */
const OUTPUT = 'h10';
const INVERTED_OUTPUT = 'a3.5 3.5 0 1 1 0 .01M41 20h4';

/** Schematic symbols, as paths in a box of 46 by 40. */
const SYMBOLS = {
  npn: `${BIPOLAR}M26 32h6l-3-5`,
  pnp: `${BIPOLAR}M24 31l-3-5h6`,
  nmos: `${MOSFET}M26 17l-4 3 4 3`,
  pmos: `${MOSFET}M25 17l4 3-4 3`,
  zener: 'M2 20h12M14 10v20l17-10zM27 8l4 2v20l4 2M31 20h13',
  inductor: 'M1 24h4a4.5 7 0 0 1 9 0a4.5 7 0 0 1 9 0a4.5 7 0 0 1 9 0a4.5 7 0 0 1 9 0h4',
  opAmp: AMPLIFIER,
  comparator: `${AMPLIFIER}M21 22h3v-4h3`,
  optocoupler:
    'M8 4v10M2 14h12l-6 11zM2 25h12M8 25v11M18 20h8M23 17l3 3-3 3M31 11v18M31 17l11-7V4M31 23l11 7v6',
  resistor: 'M1 20h9M10 14h26v12H10zM36 20h9',
  capacitor: 'M2 20h17M19 8v24M27 8v24M27 20h17',
  diode: 'M2 20h12M14 10v20l17-10zM31 10v20M31 20h13',
  waveform: 'M2 30h8V10h10v20h8V10h6v20h10',
  package: 'M12 4h22v32H12zM4 11h8M4 20h8M4 29h8M34 11h8M34 20h8M34 29h8',
  flipFlop: 'M12 4h22v32H12zM3 12h9M3 28h9M12 23l7 5-7 5M34 12h9M34 28h9',
  and: AND + OUTPUT,
  nand: AND + INVERTED_OUTPUT,
  or: OR + OUTPUT,
  nor: OR + INVERTED_OUTPUT,
  xor: XOR + OUTPUT,
  xnor: XOR + INVERTED_OUTPUT,
  buffer: BUFFER + OUTPUT,
  not: BUFFER + INVERTED_OUTPUT,
};

export type SymbolName = keyof typeof SYMBOLS;

export function drawSymbol(name: SymbolName, active: boolean): string {
  const ink = `fill="none" stroke="${active ? ACTIVE : IDLE}" stroke-width="2.6" stroke-linecap="round"`;
  return svg(46, 40, `<path ${ink} stroke-linejoin="round" d="${SYMBOLS[name]}"/>`);
}
