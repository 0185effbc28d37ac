import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pinwave, scratch } from '../test-kit/command';

const at = scratch({
  'board.ts': `import { nameNet } from 'pinwave';
    import { UartDecoder, UartTerminal } from 'pinwave/parts';
    export default (sim) => {
      const terminal = new UartTerminal(sim, 'terminal', { baud: 9600 });
      nameNet(terminal.pins.tx, 'TXD');
      new UartDecoder(terminal.pins.tx, { baud: 9600 });
      sim.timer(() => terminal.send('Hi')).at(1e6);
    };`,
});
const run = (...args) => pinwave('run', at('board.ts'), '--for', '5ms', ...args);

function tracksOf(report) {
  const [, data] = /id="report">(.*?)<\/script>/.exec(readFileSync(report, 'utf8'));
  return JSON.parse(data).tracks.map(({ id }) => id);
}

test('--json has what each decoder found', async () => {
  expect(JSON.parse((await run('--json')).stdout).decoders).toMatchObject({
    'UART TXD': {
      transactionCount: 2,
      faultCount: 0,
      transactions: [{ value: 0x48, startNs: 1e6 }, { value: 0x69 }],
      faults: [],
    },
  });
});

test("--trace takes a decoder's lane for the report, and leaves it out of the VCD file", async () => {
  expect((await run('--trace', 'UART TXD', '--html', at('lane.html'))).code).toBe(0);
  expect(tracksOf(at('lane.html'))).toEqual(['UART TXD']);

  await run('--trace', 'UART TXD,TXD', '--html', at('both.html'), '--vcd', at('both.vcd'));
  expect(tracksOf(at('both.html'))).toEqual(['UART TXD', 'TXD']);
  expect(readFileSync(at('both.vcd'), 'utf8').match(/\$var /g)).toHaveLength(1);

  const { code, stderr } = await run('--trace', 'UART TXD', '--vcd', at('lane.vcd'));
  expect([code, stderr]).toEqual([2, expect.stringContaining('only the report of --html shows')]);
});
