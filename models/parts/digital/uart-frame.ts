import { option, type Bit, type Duration, type OptionRules } from 'pinwave';

/** The bit rate and the frame format of a serial line. */
export interface UartTerminalOptions {
  /** The bit rate, in bits a second. */
  readonly baud: number;
  /** The number of data bits, from 5 to 9; 8 by default. */
  readonly dataBits?: number;
  /** The parity bit; `none` by default. */
  readonly parity?: 'none' | 'even' | 'odd';
  /** The number of stop bits; 1 by default. */
  readonly stopBits?: 1 | 1.5 | 2;
}

export type UartFormat = Required<UartTerminalOptions>;

export const UART_OPTIONS: OptionRules<UartTerminalOptions> = {
  baud: option.required(option.number('bits a second', { above: 0, max: 100e6 })),
  dataBits: option.whole({ min: 5, max: 9 }),
  parity: option.oneOf('none', 'even', 'odd'),
  stopBits: option.oneOf(1, 1.5, 2),
};

export function formatOf({
  baud,
  dataBits = 8,
  parity = 'none',
  stopBits = 1,
}: UartTerminalOptions): UartFormat {
  return { baud, dataBits, parity, stopBits };
}

export const timeOfBits = (bits: number, { baud }: UartFormat): Duration => Math.round((bits * 1e9) / baud);

/** The start bit, the data from its lowest bit up, the parity bit if there is one, and the first stop bit. */
export function frameOf(byte: number, { dataBits, parity }: UartFormat): Bit[] {
  const data = Array.from({ length: dataBits }, (_, index) => ((byte >> index) & 1) as Bit);
  if (parity === 'none') return [0, ...data, 1];
  const check = data.reduce((sum, bit) => (sum ^ bit) as Bit, parity === 'odd' ? 1 : 0);
  return [0, ...data, check, 1];
}

/** The reverse of `frameOf`, for samples that may be faulty. */
export function readFrame(frame: readonly Bit[], format: UartFormat) {
  const value = frame
    .slice(1, 1 + format.dataBits)
    .reduce<number>((sum, bit, index) => sum | (bit << index), 0);
  const wrongParity = format.parity !== 'none' && frame.at(-2) !== frameOf(value, format).at(-2);
  return { value, stopBitLow: frame.at(-1) === 0, wrongParity };
}
