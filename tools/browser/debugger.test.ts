import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseVcd } from 'pinwave';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { writeLinkedSample } from '../../lib/workbench/session/test-kit/debugging';
import { COMMAND } from './build';
import { launchChromium } from './chromium';
import { openPage, openWorkbench } from './workbench';

const browser = await launchChromium();
afterAll(() => browser.close());

async function openAt(file, label) {
  const user = await openWorkbench(browser, file, { viewport: { width: 1440, height: 900 } });
  onTestFinished(async () => {
    await user.close();
    expect(user.errors).toEqual([]);
  });
  const { page } = user;
  await user.click('Pause');
  await user.click('Reset');
  await user.enter('Break at label', label);
  await user.click('Run');
  const textOf = async (selector) => (await page.locator(selector).innerText()).replace(/\s+/g, ' ').trim();
  return {
    ...user,
    line: () => textOf('.row.current .text'),
    callerLine: () => textOf('.row.caller .text'),
    routines: () => user.group('Call stack').locator('.symbol').allInnerTexts(),
  };
}

test("the call stack shows a handler's call, and steps lead out of both", async () => {
  const user = await openAt('tools/browser/panel', 'onKey');
  const { page, click, keys, status, line, callerLine, routines, value } = user;
  await page.getByText('sleep at').waitFor();
  await click('Press');
  await expect.poll(status).toBe('Breakpoint at onKey');
  await keys(...'ooooo');
  await expect.poll(line).toBe('CALL show');
  await click('Step');
  await expect.poll(routines).toEqual(['show', 'onKey', 'reset']);
  await page.getByRole('button', { name: /onKey handler firmware.asm:35/ }).click();
  expect(await callerLine()).toBe('CALL show');

  await click('Out');
  await expect.poll(line).toBe('RETI');
  expect(await page.locator('.row.caller').count()).toBe(0);
  await keys('u');
  await expect.poll(routines).toEqual(['reset']);
  await keys('u');
  await page.getByText('This routine has no caller to step out to').waitFor();
  await click('Variables');
  expect(await value('count')).toBe('1');
});

test('a label is listed as a byte or a word, named in memory, and traced', async () => {
  const { page, click, enter, status, value, group } = await openAt('tools/browser/panel', 'idle');
  await expect.poll(status).toBe('Breakpoint at idle');
  await click('Memory');
  expect(await page.locator('.memory-labels').allInnerTexts()).toEqual(['count']);
  await click('Variables');
  await click('Trace count');
  await expect.poll(() => value('mcu:count')).toBe('00H');
  await click('byte');
  await expect.poll(() => group('count:word').locator('.hex').innerText()).toBe('0000H');
  await click('Remove count:word');
  await page.getByText('Add a variable by its name').waitFor();
  expect(await page.locator('#variables option').evaluateAll((all) => all.map(({ value }) => value))).toEqual(
    ['count'],
  );
  await enter('Add a variable', '<img src=x>');
  await expect.poll(() => page.getByRole('status').innerText()).toContain('has no symbol <img src=x>');
});

test('C is stepped by line, its variables show by type, and they outlast a reload', async () => {
  const file = writeLinkedSample();
  const { page, click, enter, keys, status, line, routines, value, group } = await openAt(file, 'main');
  await expect.poll(status).toBe('Breakpoint at main');
  await click('Variables');
  await click('log');
  await click('Over');
  await expect.poll(line).toContain('bump(); if');
  await click('Into');
  await expect.poll(routines).toEqual(['bump', 'main']);
  await keys('o');
  await expect.poll(() => value('log.total')).toBe('-200');
  expect(await group('log.total').locator('.changed .hex').innerText()).toBe('FF38H');
  expect(await group('scale').locator('.changed').count()).toBe(0);

  await enter('Add a pin or signal', 'log.total');
  await expect.poll(() => value('mcu:log.total')).toBe('-200');
  await click('Remove scale');
  await expect.poll(() => group('scale').count()).toBe(0);
  const source = join(dirname(file), 'counter.c');
  writeFileSync(source, readFileSync(source, 'utf8').replace('to three', 'to 3'));
  await expect.poll(() => page.locator('.clock').innerText()).toMatch(/^0\.000 000 000/);
  await group('mcu:log.total').waitFor();
  expect(await group('scale').count()).toBe(0);
});

test("an AVR's calls are followed on request", async () => {
  const { page, click, status, routines } = await openAt('scenarios/foreign-cpu', 'onReady');
  await expect.poll(status).toBe('Breakpoint at onReady');
  await page.getByText('Calls are not followed').waitFor();
  await click('Follow calls');
  await expect.poll(async () => (await routines()).length).toBe(2);
  expect(await page.locator('.frame').first().innerText()).toMatch(/onReady\s+handler/);
  await click('Out');
  await expect.poll(async () => (await routines()).length).toBe(1);
});

test('--trace takes a variable, for the report and for the VCD', async () => {
  const file = writeLinkedSample();
  const [html, vcd] = ['report.html', 'run.vcd'].map((name) => join(dirname(file), name));
  const options = ['--for', '60ms', '--trace', 'log.total,P41', '--html', html, '--vcd', vcd];
  execFileSync(process.execPath, [COMMAND, 'run', file, ...options]);
  const total = parseVcd(readFileSync(vcd, 'utf8')).variables.find(({ path }) => path === 'mcu.log_total');
  expect(total.values).toEqual([0, -200, -400, -600]);

  const { page, errors, click, value } = await openPage(browser, pathToFileURL(html).href);
  expect(await value('mcu:log.total')).toBe('-600');
  await click('Variables');
  expect(await value('scale')).toBe('1.5');
  expect(errors).toEqual([]);
  await page.close();
});

test('a refused name stays in its field, and the reason goes once it is corrected', async () => {
  const { page, enter } = await openAt('scenarios/oven-timer', 'borrowed');
  const [field, notice] = [page.getByLabel('Break at label'), page.locator('.notice')];
  await enter('Break at label', 'borowed');
  await expect
    .poll(() => notice.innerText())
    .toMatch(/^[\w.-]+ has no symbol borowed; did you mean borrowed/);
  expect(await field.inputValue()).toBe('borowed');

  await enter('Break at label', '80');
  await expect.poll(() => notice.innerText()).toContain('No line of code starts at 0080H');
  await enter('Break at label', 'borrowed');
  // Left alone, a notice stays for 5 s.
  await notice.waitFor({ state: 'detached', timeout: 4000 });
  expect(await field.inputValue()).toBe('');
});
