// Draws the pictures of docs/guides/workbench.md and debugging.md: npx tsx tools/browser/screenshots.ts
import { execFileSync } from 'node:child_process';
import { COMMAND, setup } from './build';
import { launchChromium } from './chromium';
import { openWorkbench } from './workbench';

setup();
execFileSync(process.execPath, [COMMAND, 'wiring', 'scenarios/oven-timer', '-o', 'docs/images/wiring.svg']);

const viewport = { width: 1440, height: 900 };
const browser = await launchChromium();
for (const colorScheme of ['dark', 'light'] as const) {
  const user = await openWorkbench(browser, 'tools/browser/panel', { colorScheme, viewport });
  const { page, click, enter, keys, group } = user;
  const wait = (milliseconds = 400) => page.waitForTimeout(milliseconds);
  await enter('Type a line to send', 'Hello, board');
  for (let presses = 0; presses < 3; presses++) await wait().then(() => click('Press'));
  await wait();
  await enter('Add a pin or signal', 'COM0');
  await enter('Break at label', 'show');
  await enter('Type a line to send', 'Each byte comes back, and the key still counts');
  await group('key').getByRole('button').dispatchEvent('keydown', { key: 'Enter' });
  await page.getByText('Breakpoint at show').waitFor();
  // The key is still bouncing here, and its edge is too near the end of the trace to be seen. Two ticks later it rests.
  await enter('Break at label', 'onTick');
  for (let ticks = 0; ticks < 2; ticks++) await click('Run').then(() => wait());
  await page.getByText('Breakpoint at onTick').waitFor();
  await click(colorScheme === 'dark' ? 'Wiring' : 'Peripherals');
  await keys(...'..++++++');
  await group('mcu.P41').locator('.name').click();
  await keys(...']]]]]]]]b]]');
  await page.mouse.move(0, 0);
  await wait();
  await page.screenshot({ path: `docs/images/workbench${colorScheme === 'dark' ? '' : '-light'}.png` });
  await user.close();
}

const lock = await openWorkbench(browser, 'scenarios/keypad-lock', { viewport });
await lock.page.getByText('2 transactions').waitFor({ timeout: 120_000 });
await lock.click('Pause');
await lock.group('I2C SDA').locator('.name').click();
await lock.keys('f', ...']'.repeat(14), ...'+'.repeat(9));
await lock.page.mouse.move(0, 0);
await lock.page.waitForTimeout(400);
await lock.page.screenshot({
  path: 'docs/images/decoded-lane.png',
  clip: { x: 0, y: 474, width: 1440, height: 260 },
});
await lock.close();

const oven = await openWorkbench(browser, 'scenarios/oven-timer', { viewport });
await oven.enter('Break at label', 'borrowed');
await oven.page.getByText('Breakpoint at borrowed').waitFor({ timeout: 120_000 });
await oven.click('Variables');
await oven.enter('Add a variable', 'text+4');
await oven.click('Over');
await oven.page.getByText('run at E0A6').waitFor();
await oven.page.mouse.move(0, 0);
await oven.page.waitForTimeout(1000);
await oven.page.screenshot({
  path: 'docs/images/debugger.png',
  clip: { x: 506, y: 50, width: 934, height: 424 },
});
await oven.close();
await browser.close();
