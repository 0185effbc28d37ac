import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../lib/cli/test-kit/command';
import { COMMAND } from './build';
import { launchChromium } from './chromium';
import { openPage, openWorkbench } from './workbench';

const MARKUP = '<img src=x onerror=alert(1)>';
const at = scratch({
  'divider.ts': `import { Module, nameNet } from 'pinwave';
    import { Button, Resistor } from 'pinwave/parts';
    class Cutter extends Module {
      cut() { this.sim.disconnect(this.target); }
      view() { return { controls: [{ kind: 'button', label: 'Cut', call: ['cut'] }] }; }
    }
    export default (sim) => {
      const upper = new Resistor(sim, 'upper', { ohms: 3000 });
      const lower = new Resistor(sim, '${MARKUP}', { ohms: 1000 });
      const key = new Button(sim, 'key');
      sim.connect(sim.vcc, upper.pins.a);
      sim.connect(upper.pins.b, lower.pins.a, key.pins.a);
      sim.connect(sim.ground, lower.pins.b, key.pins.b);
      nameNet(upper.pins.b, 'TAP');
      new Cutter(sim, 'cutter').target = lower.pins.a;
    };`,
  'huge.ts': `import { Module } from 'pinwave';
    export default (sim) => { for (let n = 0; n < 1001; n++) new Module(sim, 'm' + n); };`,
});

const browser = await launchChromium();
afterAll(() => browser.close());

const OPTIONS = { wiring: true, viewport: { width: 1440, height: 900 } };

function withWiring(user) {
  const net = (label) => user.page.getByRole('button', { name: `Net ${label}`, exact: true });
  return {
    ...user,
    net,
    reading: (label) => net(label).locator('.as-reading').textContent(),
    part: (path) => user.page.getByRole('img', { name: `Part ${path}`, exact: true }),
  };
}

async function open(board) {
  const user = await openWorkbench(browser, board, OPTIONS);
  onTestFinished(user.close);
  return withWiring(user);
}

test('nets show their voltages live, follow a rewiring, and keep markup as text', async () => {
  const { page, errors, click, group, net, part, reading } = await open(at('divider.ts'));
  await expect.poll(() => reading('TAP')).toBe('1.25 V');
  expect(await part(MARKUP).textContent()).toBe(`${MARKUP}Resistor 1 kΩ`);
  expect(await page.locator('.wiring img').count()).toBe(0);

  const blade = () => part('key').locator('[display=inline]').getAttribute('d');
  expect(await blade()).toBe('M-10 0L9-7');
  await group('key').getByRole('button').hover();
  await page.mouse.down();
  await expect.poll(() => part('key').textContent()).toBe('keyButton closed');
  expect(await reading('TAP')).toBe('0.00 V');
  expect(await blade()).toBe('M-10 0L12-2.2');
  await page.mouse.up();

  await click('Cut');
  await expect.poll(() => reading('TAP')).toBe('5.00 V');
  expect(await net(`${MARKUP}.a`).count()).toBe(1);
  await click('Reset');
  await expect.poll(() => reading('TAP')).toBe('1.25 V');
  expect(await net(`${MARKUP}.a`).count()).toBe(0);
  expect(errors).toEqual([]);
});

test('a click opens a bus and traces a net, and hovering marks all of that net', async () => {
  const { errors, click, group, net } = await open('scenarios/lcd-clock');
  await click('Pause');
  await net('mcu.COM0–COM3').getByText('4 lines').click();
  await net('mcu.COM2').locator('.as-reading').click();
  await expect.poll(() => group('mcu.COM2').getAttribute('class')).toContain('chosen');

  const colours = () =>
    net('nHOUR')
      .locator('.as-wire')
      .evaluateAll((wires) => [...new Set(wires.map((wire) => getComputedStyle(wire).stroke))]);
  const before = await colours();
  await net('nHOUR').locator('.as-label').hover();
  expect(await colours()).toHaveLength(1);
  expect(await colours()).not.toEqual(before);
  expect(errors).toEqual([]);
});

test('a net that is clicked is scrolled to in the waveforms', async () => {
  const { click, group, net } = await open('scenarios/keypad-lock');
  await click('Pause');
  await net('mcu.P12').locator('.as-reading').click();
  await expect.poll(async () => (await group('mcu.P12').boundingBox()).y).toBeLessThan(880);
});

test('the drawing zooms, pans without tracing, fits and fills the page', async () => {
  const { page, click, net, part } = await open('scenarios/lcd-clock');
  await click('Pause');
  const chip = () => part('mcu').locator('.as-box').boundingBox();
  const fitted = await chip();

  await net('mcu.COM0–COM3').getByText('4 lines').hover();
  await page.mouse.down();
  await page.mouse.move(900, 300, { steps: 3 });
  await page.mouse.up();
  expect((await chip()).x).not.toBeCloseTo(fitted.x, 0);
  expect(await net('mcu.COM0–COM3').count()).toBe(1);

  await page.mouse.wheel(0, -300);
  await expect.poll(async () => (await chip()).width).toBeGreaterThan(1.5 * fitted.width);
  await click('Fit the wiring');
  expect(await chip()).toEqual(fitted);
  await click('Enlarge');
  expect((await chip()).width).toBeGreaterThan(1.3 * fitted.width);
});

test('a breakpoint brings the code back', async () => {
  const { page, click, enter, part } = await open('tools/browser/panel');
  await click('Code and state');
  await enter('Break at label', 'onByte');
  await click('Wiring');
  await part('mcu').waitFor();
  await enter('Type a line to send', 'x');
  await page.getByRole('region', { name: 'Code' }).waitFor();
  expect(await part('mcu').count()).toBe(0);
});

test('a board that is too big says so', async () => {
  const { page } = await open(at('huge.ts'));
  expect(await page.locator('.wiring .empty').innerText()).toContain('too big to draw: it has 1,001 parts');
});

test('the report has the drawing as the run left it, and saves what the command writes', async () => {
  const pinwave = (...args) => execFileSync(process.execPath, [COMMAND, ...args], { encoding: 'utf8' });
  pinwave('run', at('divider.ts'), '--for', '1ms', '--html', at('report.html'));
  const url = pathToFileURL(at('report.html')).href;
  const user = withWiring(await openPage(browser, url, { ...OPTIONS, offline: true }));
  expect(await user.reading('TAP')).toBe('1.25 V');

  const [download] = await Promise.all([user.page.waitForEvent('download'), user.click('SVG')]);
  const svg = readFileSync(await download.path(), 'utf8');
  expect(svg).toBe(pinwave('wiring', at('divider.ts')));
  const names = await user.page.evaluate(
    (text) =>
      [...new DOMParser().parseFromString(text, 'image/svg+xml').querySelectorAll('text')].map(
        ({ textContent }) => textContent,
      ),
    svg,
  );
  expect(names).toContain(MARKUP);
  expect(user.errors).toEqual([]);

  for (const file of [at('report.html'), join(dirname(COMMAND), 'THIRD-PARTY-NOTICES.txt')]) {
    expect(readFileSync(file, 'utf8')).toContain('@dagrejs/dagre\nCopyright (c) 2012-2014 Chris Pettitt');
  }
});

test('a new trace scrolls into view, whether it was clicked or typed', async () => {
  const { page, click, enter, group, net } = await open('scenarios/oven-timer');
  await click('Pause');
  await click('Reset');
  for (let n = 0; n < 8; n++) await enter('Add a pin or signal', `P0${n}_volts`);
  const isInView = async (label) => {
    const [inner, outer] = [await label.boundingBox(), await page.locator('.labels').boundingBox()];
    return inner.y >= outer.y && inner.y + inner.height <= outer.y + outer.height + 1;
  };
  // The voltage of P07 goes by the pin's analog name.
  await expect.poll(() => isInView(group('mcu.SEG27'))).toBe(true);

  await click('Remove HEAT');
  await group('HEAT').waitFor({ state: 'detached' });
  await group('mcu.mode').click();
  await net('HEAT').dispatchEvent('click');
  await expect.poll(() => isInView(group('HEAT'))).toBe(true);
});

test('the toolbar has room for the speed beside a long name', async () => {
  const { page, status } = await open('scenarios/producer-consumer');
  await expect.poll(status).toMatch(/^Running at/);
  expect(await page.locator('.status').evaluate((each) => each.scrollWidth - each.clientWidth)).toBe(0);
});
