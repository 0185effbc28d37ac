import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { scratch } from '../../lib/cli/command.test-kit';
import { COMMAND } from './build';
import { launchChromium } from './chromium';
import { openPage } from './workbench';

const MARKUP = '</script><!--<img src=x>';
const at = scratch({
  'board.ts': `import panel from ${JSON.stringify(`${process.cwd()}/tools/browser/panel/board`)};
    export default async (sim) => {
      const { key, terminal } = await panel(sim);
      sim.timer(() => { key.press(); terminal.send('${MARKUP}'); }).at(200e6);
    };`,
});

const browser = await launchChromium();
afterAll(() => browser.close());

test('the report shows the glass, the text, the timing and the waveforms, offline', async () => {
  execFileSync(process.execPath, [
    COMMAND,
    'run',
    at('board.ts'),
    '--for',
    '500ms',
    '--html',
    at('report.html'),
  ]);
  const url = pathToFileURL(at('report.html')).href;
  const { page, errors, group, keys, time } = await openPage(browser, url, { offline: true });
  expect(await time()).toBe(500e6);
  expect(decodeURIComponent(await page.getByAltText('glass').getAttribute('src'))).toContain(
    'aria-label="   1"',
  );
  expect(await group('terminal').locator('pre').textContent()).toBe(MARKUP);
  expect(await group('mcu.UART').innerText()).toContain('24 requests');

  await group('mcu.P41').click();
  await keys(']', ']', ']', ']', 'b', ']', ']');
  await expect.poll(() => group('Cursors').locator('.gap').first().textContent()).toBe('Δ3.2768 ms');
  expect(await page.getByRole('button', { name: 'Run', exact: true }).count()).toBe(0);
  expect(await page.evaluate(() => performance.getEntriesByType('resource').length)).toBe(0);
  expect(errors).toEqual([]);
});
