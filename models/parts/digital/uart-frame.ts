import type { Bit, Scope } from 'pinwave';
import { demand } from '../demand';

export interface UartTerminalOptions {
  readonly baud: number;
  /** 5 to 9; 8 by default. */
  readonly dataBits?: number;
  /** `none` by default. */
  readonly parity?: 'none' | 'even' | 'odd';
  /** 1 by default. */
  readonly stopBits?: 1 | 1.5 | 2;
}

export type UartFormat = Required<UartTerminalOptions>;

export function checkFormat(part: Scope, options: UartTerminalOptions): UartFormat {
  const { baud, dataBits = 8, parity = 'none', stopBits = 1 } = options;
  demand(part, baud > 0 && baud <= 100e6, 'a baud rate above 0 and up to 100 million', baud);
  demand(part, [5, 6, 7, 8, 9].includes(dataBits), '5 to 9 data bits', dataBits);
  demand(part, ['none', 'even', 'odd'].includes(parity), "the parity 'none', 'even' or 'odd'", parity);
  demand(part, [1, 1.5, 2].includes(stopBits), '1, 1.5 or 2 stop bits', stopBits);
  return { baud, dataBits, parity, stopBits };
}

/** The start bit, the data from its lowest bit up, the parity bit if there is one, and the first stop bit. */
export function frameOf(byte: number, { dataBits, parity }: UartFormat): Bit[] {
  const data = Array.from({ length: dataBits }, (_, index) => ((byte >> index) & 1) as Bit);
  if (parity === 'none') return [0, ...data, 1];
  const check = data.reduce((sum, bit) => (sum ^ bit) as Bit, parity === 'odd' ? 1 : 0);
  return [0, ...data, check, 1];
}
