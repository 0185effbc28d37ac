import { PinwaveError, type Bit } from 'pinwave';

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

export function checkFormat(path: string, options: UartTerminalOptions): UartFormat {
  const { baud, dataBits = 8, parity = 'none', stopBits = 1 } = options;
  const demand = (holds: boolean, what: string, given: unknown) => {
    if (!holds) throw new PinwaveError(`${path} needs ${what}, not ${String(given)}`);
  };
  demand(baud > 0 && baud <= 100e6, 'a baud rate above 0 and up to 100 million', baud);
  demand([5, 6, 7, 8, 9].includes(dataBits), '5 to 9 data bits', dataBits);
  demand(['none', 'even', 'odd'].includes(parity), "the parity 'none', 'even' or 'odd'", parity);
  demand([1, 1.5, 2].includes(stopBits), '1, 1.5 or 2 stop bits', stopBits);
  return { baud, dataBits, parity, stopBits };
}

/** The start bit, the data from its lowest bit up, the parity bit if there is one, and the first stop bit. */
export function frameOf(byte: number, { dataBits, parity }: UartFormat): Bit[] {
  const data = Array.from({ length: dataBits }, (_, index) => ((byte >> index) & 1) as Bit);
  if (parity === 'none') return [0, ...data, 1];
  const check = data.reduce((sum, bit) => (sum ^ bit) as Bit, parity === 'odd' ? 1 : 0);
  return [0, ...data, check, 1];
}
