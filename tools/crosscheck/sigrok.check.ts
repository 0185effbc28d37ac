import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ms, pullUp, recordVcdFile, Simulation } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import { afterAll, expect, test } from 'vitest';

const BYTES = [0x00, 0xff, 0x55, 0x13, 0xa7, 0x80, 0x01, 0x6e];
const folder = mkdtempSync(join(tmpdir(), 'pinwave-sigrok-'));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs firmware that sends BYTES, and gives the text of each annotation that sigrok makes of SO and SCK. */
async function decode(setup: string, send: string, decoder: string, annotations: string): Promise<string[]> {
  const calls = BYTES.map((byte) => `MOV A,#${byte}\n CALL send`).join('\n');
  const firmware = assemble(
    `reset: MOVW SP,#180H\n ${setup}\n ${calls}\n done: JMP done\n send: ${send}\n RET\n END reset`,
  );
  const sim = new Simulation();
  const mcu = new MB89950(sim, 'mcu', { firmware, stabilisation: 'short' });
  const only = [mcu.pins.P44, mcu.pins.P45];
  for (const pin of only) sim.connect(pin, pullUp(10_000));
  const file = join(folder, 'serial.vcd');
  const vcd = await recordVcdFile(sim, file, { only });
  await sim.until(mcu.reaches('done'), { within: ms(200) });
  await sim.run(ms(20));
  vcd.stop();
  expect(sim.diagnostics).toEqual([]);

  const options = ['-I', 'vcd:downsample=200', '-i', file, '-P', decoder, '-A', annotations];
  return [...execFileSync('sigrok-cli', options, { encoding: 'utf8' }).matchAll(/: (.*)/g)].map(
    ([, text]) => text,
  );
}

const hex = (value: number, digits = 2) => value.toString(16).toUpperCase().padStart(digits, '0');

// The rates are the standard ones, which the chip's come within 0.2 % of.
test.each([
  { baud: 78125, smc2: 0x20, src: 0x18, smc1: 0x59, td8: 0, bits: 8, parity: 'none' },
  { baud: 2400, smc2: 0x23, src: 0x10, smc1: 0x19, td8: 0, bits: 8, parity: 'none' },
  { baud: 4800, smc2: 0x23, src: 0x18, smc1: 0xd9, td8: 1, bits: 7, parity: 'even' },
  { baud: 4800, smc2: 0x23, src: 0x18, smc1: 0xd9, td8: 0, bits: 7, parity: 'odd' },
  { baud: 12000, smc2: 0x22, src: 0x10, smc1: 0xf9, td8: 1, bits: 8, parity: 'even' },
  { baud: 3000, smc2: 0x22, src: 0x30, smc1: 0x49, td8: 0, bits: 5, parity: 'none' },
  { baud: 26000, smc2: 0x21, src: 0x19, smc1: 0x79, td8: 1, bits: 9, parity: 'none' },
])('sigrok reads the UART at $baud baud: $bits bits, parity $parity', async (format) => {
  const { baud, smc2, src, smc1, td8, bits, parity } = format;
  const decoded = await decode(
    `MOV SMC2,#${smc2}\n MOV SRC,#${src}\n MOV SMC1,#${smc1}\n MOV SSD,#${2 * td8}`,
    'BBC TDRE,send\n MOV SODR,A',
    `uart:rx=P44:baudrate=${baud}:data_bits=${bits}:parity=${parity}`,
    'uart=rx-data:rx-parity-err:rx-warnings',
  );
  expect(decoded).toEqual(BYTES.map((byte) => hex((byte | (td8 << 8)) % 2 ** bits, bits > 8 ? 3 : 2)));
});

test.each([
  { order: 'lsb', smr: 0x30 },
  { order: 'msb', smr: 0x32 },
  { order: 'lsb', smr: 0x38 },
  { order: 'msb', smr: 0x36 },
])('sigrok reads the serial I/O as SPI mode 3, $order first, with SMR = $smr', async ({ order, smr }) => {
  const decoded = await decode(
    `SETB RSEL\n MOV SMR,#${smr}`,
    'BBS SST,send\n MOV SDR,A\n SETB SST',
    `spi:clk=P45:mosi=P44:cpol=1:cpha=1:bitorder=${order}-first`,
    'spi=mosi-data',
  );
  expect(decoded).toEqual(BYTES.map((byte) => hex(byte)));
});
