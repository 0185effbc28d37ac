import { declareRegister } from 'pinwave';

export const SMC1 = declareRegister({
  name: 'SMC1',
  address: 0,
  about: 'UART mode control 1',
  unusedBits: 0,
  fields: {
    PEN: { bit: 7, about: 'Parity takes the place of the top data bit' },
    SBL: { bit: 6, about: 'Stop bits sent: 0 two, 1 one' },
    MC: {
      bit: 4,
      width: 2,
      bitNames: ['MC0', 'MC1'],
      about: 'Mode 0, 1 or 3: 5, 8 or 9 bits; 2 is forbidden',
    },
    SMDE: { bit: 3, about: '0 synchronous, 1 asynchronous' },
    SCKE: { bit: 1, about: 'Drives the bit clock on SCK' },
    SOE: { bit: 0, about: 'Drives the data on SO' },
  },
});

export const SRC = declareRegister({
  name: 'SRC',
  address: 1,
  about: 'UART rate control',
  unusedBits: 0,
  fields: {
    CR: { bit: 5, about: 'Asynchronous divider: 0 is 16, 1 is 64' },
    CS: {
      bit: 3,
      width: 2,
      reset: 3,
      bitNames: ['CS0', 'CS1'],
      about: 'Clock: 0 SCK, 1 PWM timer, 2 generator, 3 generator with a divider of 8',
    },
    RC: { bit: 0, width: 3, bitNames: ['RC0', 'RC1', 'RC2'], about: 'The generator divides by 2^RC' },
  },
});

export const SSD = declareRegister({
  name: 'SSD',
  address: 2,
  about: 'UART status',
  unusedBits: 0,
  fields: {
    RDRF: { bit: 7, access: 'read-only', about: 'Set while SIDR holds an unread byte' },
    ORFE: {
      bit: 6,
      access: 'read-only',
      about: 'An overrun if RDRF is set, otherwise a framing error. To clear it, read SSD and then SIDR',
    },
    TDRE: { bit: 5, access: 'read-only', reset: 1, about: 'Set while SODR can take another byte' },
    TIE: { bit: 4, about: 'Lets TDRE request an interrupt' },
    RIE: { bit: 3, about: 'Lets RDRF and ORFE request an interrupt' },
    TD8: {
      bit: 1,
      reset: 1,
      bitNames: ['TP'],
      about: 'The ninth bit to send; with parity, 0 odd and 1 even',
    },
    RD8: {
      bit: 0,
      access: 'read-only',
      reset: 'undefined',
      bitNames: ['RP'],
      about: 'The ninth bit received; with parity, 0 odd and 1 even',
    },
  },
});

export const SIDR = declareRegister({
  name: 'SIDR',
  address: 3,
  about: 'UART received data',
  fields: {
    VALUE: {
      bit: 0,
      width: 8,
      access: 'read-only',
      reset: 'undefined',
      about: 'The last byte received without error',
    },
  },
});

export const SODR = declareRegister({
  name: 'SODR',
  address: 3,
  about: 'UART data to send',
  fields: {
    VALUE: { bit: 0, width: 8, access: 'write-only', reset: 'undefined', about: 'Writing a byte sends it' },
  },
});

export const SMC2 = declareRegister({
  name: 'SMC2',
  address: 4,
  about: 'UART mode control 2',
  unusedBits: 0,
  fields: {
    PSEN: { bit: 5, reset: 1, about: 'Runs the generator; 0 stops it after the frames under way' },
    RSEL: { bit: 3, about: 'P43 to P45 serve: 0 the UART, 1 the serial I/O' },
    PDS: { bit: 0, width: 2, bitNames: ['PDS0', 'PDS1'], about: "The generator's prescaler: 4, 6, 13 or 65" },
  },
});

/** By PDS. The generator runs at FCH / (2 × prescaler × 2^RC). */
export const UART_PRESCALERS = [4, 6, 13, 65] as const;
/** Bits between start and stop, parity included, by MC. 2 is forbidden, and runs as 3. */
export const UART_FRAME_BITS = [5, 8, 9, 9] as const;
/** By CS: the source, and its ticks for each bit. The asynchronous dividers, by CR, are documented. */
export const UART_CLOCKS = [
  { source: 'pin', asynchronous: [16, 64], synchronous: 1 },
  { source: 'pwm', asynchronous: [16, 64], synchronous: 2 },
  { source: 'generator', asynchronous: [16, 64], synchronous: 2 },
  { source: 'generator', asynchronous: [8, 8], synchronous: 1 },
] as const;
