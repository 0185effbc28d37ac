import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pinwave, scratch, source } from './test-kit/command';

const boardOf = (code) => `import { nameNet } from 'pinwave';
  import { Resistor } from 'pinwave/parts';
  export default (sim) => { ${code} };`;
const at = scratch({
  'idle.asm': source('NOP'),
  'markup.ts': boardOf(`nameNet(new Resistor(sim, '<b>&"\\u0007', { ohms: 1 }).pins.a, '</text><script>');`),
  'huge.ts': boardOf(`for (let n = 0; n < 1001; n++) new Resistor(sim, 'r' + n, { ohms: 1 });`),
});

const textsOf = (svg) => [...svg.matchAll(/<text [^>]*>([^<]*)<\/text>/g)].map(([, text]) => text);

test('a board is written with its parts, values, pin numbers, names and buses', async () => {
  const result = await pinwave('wiring', 'scenarios/thermometer', '-o', at('new/board.svg'));
  expect(result).toEqual({ code: 0, stdout: '', stderr: '' });
  expect(textsOf(readFileSync(at('new/board.svg'), 'utf8'))).toEqual(
    expect.arrayContaining([
      'MB89950',
      'P42',
      '17',
      'RAMP',
      'Resistor 470 Ω',
      'Capacitor 2.2 µF',
      'COM0–COM3',
    ]),
  );
  expect(textsOf((await pinwave('wiring', 'scenarios/thermometer', '--no-buses')).stdout)).toContain('COM2');
});

test('firmware alone gives the pin-out of its chip', async () => {
  expect(textsOf((await pinwave('wiring', at('idle.asm'))).stdout)).toEqual(
    expect.arrayContaining(['P00', 'P46', 'SEG19', 'RST']),
  );
});

test("users' names stay text", async () => {
  const { stdout } = await pinwave('wiring', at('markup.ts'));
  expect(stdout).toMatch(/^<svg [^]*<\/svg>\n$/);
  expect(textsOf(stdout)).toEqual(
    expect.arrayContaining(['&#60;b&#62;&#38;&#34;\ufffd', '&#60;/text&#62;&#60;script&#62;']),
  );
});

test('a board that is too big leaves no file, and an input is not overwritten', async () => {
  const huge = await pinwave('wiring', at('huge.ts'), '-o', at('huge.svg'));
  expect([huge.code, existsSync(at('huge.svg'))]).toEqual([1, false]);
  expect(huge.stderr).toContain('error: The board is too big to draw');

  const { code, stderr } = await pinwave('wiring', at('idle.asm'), '-o', at('idle.asm'));
  expect([code, stderr]).toEqual([1, expect.stringContaining('this is an input')]);
  expect(readFileSync(at('idle.asm'), 'utf8')).toBe(source('NOP'));
});
