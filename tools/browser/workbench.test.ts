import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseVcd } from 'pinwave';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { COMMAND } from './build';
import { launchChromium } from './chromium';
import { openWorkbench } from './workbench';

const browser = await launchChromium();
afterAll(() => browser.close());

/** A copy of the panel board, with more files, inside the package so that vitest finds 'pinwave'. */
function project(files = {}) {
  const folder = mkdtempSync('out/browser/project-');
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync('tools/browser/panel', folder, { recursive: true });
  const at = (name) => join(folder, name);
  const save = (name, text) => {
    writeFileSync(at('.swap'), text);
    renameSync(at('.swap'), at(name));
  };
  for (const [name, text] of Object.entries(files)) save(name, text);
  return { at, save, edit: (name, from, to) => save(name, readFileSync(at(name), 'utf8').replace(from, to)) };
}

async function open(file = 'tools/browser/panel') {
  const user = await openWorkbench(browser, file, { permissions: ['clipboard-read', 'clipboard-write'] });
  onTestFinished(async () => {
    expect(await user.close()).toBe(0);
    expect(user.errors).toEqual([]);
  });
  const glass = async () => {
    const svg = decodeURIComponent(await user.page.getByAltText('glass').getAttribute('src'));
    return /aria-label="(.*?)"/.exec(svg)[1].trim();
  };
  const pause = async () => {
    await user.click('Pause');
    await expect.poll(user.status).toBe('Paused');
  };
  const line = async () =>
    (await user.page.locator('.row.current .text').innerText()).replace(/\s+/g, ' ').trim();
  return { ...user, glass, pause, line, problem: () => user.page.getByRole('alert').innerText() };
}

test('a key changes the glass, and the terminal shows markup as text', async () => {
  const { click, enter, glass, group } = await open();
  await expect.poll(glass).toBe('0');
  await click('Press');
  await expect.poll(glass).toBe('1');
  await enter('Type a line to send', '<img src=x>');
  await expect.poll(() => group('terminal').locator('pre').textContent()).toBe('<img src=x>\r\n');
});

test('it stops at a breakpoint, steps on and back, and marks what changed', async () => {
  const { page, click, glass, status, keys, line, time, value, group } = await open();
  await expect.poll(glass).toBe('0');
  await page.getByLabel('Breakpoint at E03E').click();
  await click('Press');
  await expect.poll(status).toBe('Breakpoint at onKey');
  expect(await line()).toBe('onKey: CLRB EIR1');
  await expect.poll(() => page.locator('.key').getAttribute('aria-pressed')).toBe('false');
  const stopped = await time();

  // CLRB takes 4 cycles, MOV A,dir 3 and INCW 3, at 800 ns each.
  await click('Peripherals');
  await keys('.');
  await expect.poll(time).toBe(stopped + 3200);
  expect(await group('EIC').locator('.field.changed .name').allInnerTexts()).toEqual(['EIR1']);
  await click('CPU');
  await keys('.', '.');
  await expect.poll(time).toBe(stopped + 8000);
  expect(await value('A')).toMatch(/01$/);

  await click('Back');
  await expect.poll(time).toBe(stopped + 5600);
  expect([await line(), await value('A')]).toEqual(['INCW A', expect.stringMatching(/00$/)]);
  await keys(',', ',');
  await expect.poll(time).toBe(stopped);
  expect(await value('PC')).toBe('E03E');
});

test('a watchpoint names the instruction, and the longest wait goes to its time', async () => {
  const { click, enter, glass, status, group, time } = await open();
  await expect.poll(glass).toBe('0');
  await enter('Watch writes', 'count');
  await click('Press');
  await expect.poll(status).toBe('Watchpoint on count: E045H writes 01H');
  await group('mcu.INT1').getByText('Longest wait').click();
  const [, count, unit] = /request at ([\d.]+) (m?s)/.exec(await group('mcu.INT1').locator('p').innerText());
  await expect.poll(time).toBe(Math.round(count * { s: 1e9, ms: 1e6 }[unit]));
});

test('the cursors measure the period of the PWM, by mouse and by keyboard', async () => {
  const { page, glass, pause, keys, group } = await open();
  await expect.poll(glass).toBe('0');
  await pause();
  await keys(...'+++++++');
  const lane = await group('mcu.P41').boundingBox();
  const y = lane.y + lane.height / 2;
  await page.mouse.click(500, y);
  await keys(']', 'b', ']', ']');
  // 256 counts of 16 cycles of 800 ns.
  const reading = () => group('Cursors').locator('.gap').allTextContents();
  await expect.poll(reading).toEqual(['Δ3.2768 ms', '1/Δ305.176 Hz']);

  // Seven halvings of 2 s leave 15.625 ms across the canvas. A click near an edge snaps to it.
  const canvas = await page.locator('canvas').boundingBox();
  const period = (3.2768 / 15.625) * canvas.width;
  const places = [];
  for (let x = 400; places.length < 2 || places.at(-1).time !== places.at(-2).time; x += 5) {
    await page.mouse.click(x, y);
    places.push({ x, time: await group('Cursors').locator('.cursor0').textContent() });
  }
  await page.mouse.click(places.at(-1).x + 2 * period - 2, y, { button: 'right' });
  await expect.poll(reading).toEqual(['Δ6.5536 ms', '1/Δ152.588 Hz']);
});

test('a trace that is added later has its past, in the VCD too', async () => {
  const { page, glass, pause, enter, click, value } = await open();
  await expect.poll(glass).toBe('0');
  await pause();
  await enter('Add a pin or signal', 'rst');
  await expect.poll(() => value('mcu.RST')).toBe('1');
  const [download] = await Promise.all([page.waitForEvent('download'), click('VCD')]);
  const { variables } = parseVcd(readFileSync(await download.path(), 'utf8'));
  expect(variables.find(({ path }) => path === 'mcu.RST').values).toEqual([0, 1]);
});

test('a copied scenario passes under vitest, and fails once the firmware differs', async () => {
  const { at, save, edit } = project();
  const { page, click, enter, glass, pause, group } = await open(at('board.ts'));
  await expect.poll(glass).toBe('0');
  await click('Press');
  await enter('Type a line to send', `it's "\${1}" \\`);
  await page.getByRole('slider').fill('0.5');
  await expect.poll(glass).toBe('1');
  await expect.poll(() => group('terminal').locator('pre').textContent()).toContain('\n');
  await pause();
  await click('Copy as scenario');
  await page.getByRole('dialog').waitFor();
  const scenario = await page.evaluate(() => navigator.clipboard.readText());
  expect(scenario).toContain('parts.key.press();');
  expect(scenario).toContain('parts.dimmer.position = 0.5;');
  expect(scenario).toContain("expect(parts.glass.text).toBe('   1');");

  save('copied.test.ts', scenario);
  save(
    'vitest.config.ts',
    "import base from '../../../vitest.config';\nexport default { resolve: base.resolve };",
  );
  const vitest = () =>
    execFileSync('npx', ['vitest', 'run', '--root', at('.')], { encoding: 'utf8', stdio: 'pipe' });
  expect(vitest()).toContain('1 passed');
  edit('firmware.asm', 'AND   A,#7', 'AND   A,#6');
  expect(vitest).toThrow("to be '   1'");
});

test('it reloads on a save by rename, shows mistakes, and keeps a breakpoint with its label', async () => {
  const { at, edit } = project();
  const { page, click, enter, glass, problem, status, line } = await open(at('.'));
  await expect.poll(glass).toBe('0');
  await enter('Break at label', 'onKey');
  await page.getByText('E03E ×').waitFor();
  edit('firmware.asm', 'MOV   count,#0', 'MOVE  count,#5');
  await expect.poll(problem).toMatch(/firmware\.asm:10.*MOVE/);
  edit('firmware.asm', 'MOVE  count,#5', 'MOV   count,#5\n NOP');
  await expect.poll(glass).toBe('5');
  await click('Press');
  await expect.poll(status).toBe('Breakpoint at onKey');
  expect(await line()).toBe('onKey: CLRB EIR1');
  await page.getByText('E03F ×').waitFor();
});

test('a board that throws, or never answers, shows why, and the server lives on', async () => {
  const { at, save } = project({
    'board.ts': "export default () => {\n  throw new Error('<b>no</b> wires');\n};",
  });
  const { page, problem, time } = await open(at('board.ts'));
  await expect.poll(problem).toMatch(/board\.ts:2: <b>no<\/b> wires/);
  save('board.ts', "export default (sim) => sim.timer(() => { throw new Error('smoke'); }).after(5e6);");
  await expect.poll(problem).toMatch(/board\.ts:1: At 5 ms: smoke/);
  expect(await time()).toBe(5e6);
  save('board.ts', 'export default (sim) => sim.timer(() => { for (;;); }).after(5e6);');
  await expect.poll(problem).toContain('without an answer');
  save('board.ts', 'export default () => {};');
  await page.getByText('No part of this board has a view.').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);
});

test("a user's part has its own view, whose SVG is drawn but runs no script", async () => {
  const { at } = project({
    'board.ts': `import { Module } from 'pinwave';
      class Tally extends Module {
        count = 0;
        add(more) { this.count += more; }
        view() {
          const svg = '<svg width="30" height="20" onload="top.ran = 1"><script>top.ran = 1</script></svg>';
          return { svg, text: 'Count ' + this.count, controls: [{ kind: 'button', label: '<i>Add</i>', call: ['add', 2] }] };
        }
      }
      export default (sim) => { new Tally(sim, '<u>tally</u>').report('worn', '<s>old</s>'); };`,
  });
  const { page, click, time } = await open(at('board.ts'));
  await click('<i>Add</i>');
  await page.getByText('Count 2').waitFor();
  await expect.poll(() => page.getByAltText('<u>tally</u>').evaluate((image) => image.naturalWidth)).toBe(30);
  expect(await page.evaluate(() => window.ran)).toBeUndefined();
  await page.getByText('<s>old</s>').click();
  await expect.poll(time).toBe(0);
  await page.getByText('Count 0').waitFor();
});

test('an image without source is disassembled, and can be stopped in', async () => {
  const { at } = project();
  execFileSync(process.execPath, [COMMAND, 'asm', at('firmware.asm'), '-o', at('firmware.hex')]);
  const { enter, click, status, line } = await open(at('firmware.hex'));
  await enter('Break at label', 'E003');
  await click('Reset');
  await expect.poll(status).toBe('Breakpoint at E003H');
  expect(await line()).toBe('MOVW A,#0030H ; E4 00 30');
});
