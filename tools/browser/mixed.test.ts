import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { scratch } from '../../lib/cli/test-kit/command';
import { COMMAND } from './build';
import { launchChromium } from './chromium';
import { openPage, openWorkbench } from './workbench';

const BOARD = 'tools/browser/mixed';
const at = scratch({});
const browser = await launchChromium();
afterAll(() => browser.close());

const tabsOf = (page) => page.getByLabel('State').locator('header button').allInnerTexts();

test('each processor of a board gets the debugger that its model allows', async () => {
  const { page, click, enter, keys, status, time, value, errors, close } = await openWorkbench(
    browser,
    BOARD,
  );
  onTestFinished(close);
  const fields = () => page.locator('.code input, .state input').count();
  await click('Pause');
  await click('Reset');
  await expect.poll(time).toBe(0);
  expect([await tabsOf(page), await fields()]).toEqual([['CPU', 'Variables', 'Peripherals', 'Memory'], 3]);

  await page.getByLabel('Chip').selectOption('summer');
  await click('Breakpoint at 10002');
  await click('Run');
  await expect.poll(status).toBe('Breakpoint at 10002H');
  expect([await time(), await value('ACCUMULATOR')]).toEqual([200_000, '01000003']);
  expect([await tabsOf(page), await fields()]).toEqual([['CPU', 'Variables', 'Memory'], 1]);
  await keys('.', '.', '.');
  await expect.poll(() => value('ACCUMULATOR')).toBe('02000006');
  await keys(',', ',');
  await expect.poll(() => value('PC')).toBe('10000');
  await click('Memory');
  expect((await page.locator('.byte').allInnerTexts()).slice(32).join('')).toBe('0100000300000000');

  await enter('Add a pin or signal', 'lowBits');
  await expect.poll(() => value('summer.lowBits')).toBe('003H');
  const [download] = await Promise.all([page.waitForEvent('download'), click('VCD')]);
  expect(readFileSync(await download.path(), 'utf8')).toMatch(
    /wire 12 (\S) lowBits \[11:0\][^]*#200000\n[^#]*b11 \1/,
  );

  await page.getByLabel('Chip').selectOption('stub');
  await page.getByText('neither source lines nor a disassembly').waitFor();
  expect([await tabsOf(page), await fields(), await value('R1')]).toEqual([['CPU'], 0, '02']);
  expect(await page.getByRole('button', { name: 'Step' }).isDisabled()).toBe(true);
  expect(errors).toEqual([]);
});

test('the report has every processor, and vectors', async () => {
  const args = ['run', BOARD, '--for', '1ms', '--trace', 'summer', '--html', at('report.html')];
  execFileSync(process.execPath, [COMMAND, ...args]);
  const { page, value, errors } = await openPage(browser, pathToFileURL(at('report.html')).href);
  await page.getByLabel('Chip').selectOption('summer');
  // Ten instructions: four additions, and three stores.
  await expect.poll(() => value('ACCUMULATOR')).toBe('0400000C');
  expect(await value('summer.lowBits')).toBe('009H');
  expect(errors).toEqual([]);
});
