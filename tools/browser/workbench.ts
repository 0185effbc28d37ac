import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Browser, BrowserContextOptions, Page } from 'playwright-core';
import { COMMAND } from './build';

/** What a 1366 × 768 screen leaves for the page. */
const LAPTOP = { width: 1366, height: 680 };

interface PageOptions extends BrowserContextOptions {
  /** Leaves the wiring where the page opens with it. Otherwise the code and the state are brought up. */
  readonly wiring?: boolean;
}

/** A page, the ways in which a user works it, and the errors that it has logged. */
export async function openPage(browser: Browser, url: string, { wiring, ...options }: PageOptions = {}) {
  const page: Page = await browser.newPage({ viewport: LAPTOP, ...options });
  const errors: string[] = [];
  page.on('pageerror', ({ message }) => errors.push(message));
  page.on('console', (entry) => entry.type() === 'error' && errors.push(entry.text()));
  await page.goto(url);
  await page.locator('main, .problem').first().waitFor();
  const toCode = page.getByRole('button', { name: 'Code and state' });
  if (!wiring && (await toCode.isVisible())) await toCode.click();
  const group = (name: string) => page.getByRole('group', { name, exact: true });
  return {
    page,
    errors,
    group,
    click: (name: string) => page.getByRole('button', { name, exact: true }).click(),
    status: () => page.locator('.status').innerText(),
    /** In nanoseconds. */
    time: async () => Number((await page.getByRole('timer').innerText()).replace(/\D/g, '')),
    value: (name: string) => group(name).locator('.value').innerText(),
    async enter(field: string, text: string) {
      await page.getByLabel(field).fill(text);
      await page.keyboard.press('Enter');
      await page.keyboard.press('Escape');
    },
    async keys(...keys: string[]) {
      for (const key of keys) await page.keyboard.press(key);
    },
  };
}

/** Runs `pinwave view`, and opens its page. */
export async function openWorkbench(browser: Browser, file: string, options?: PageOptions) {
  const server = spawn(process.execPath, [COMMAND, 'view', file], { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(server, 'exit');
  const [greeting] = await Promise.race([once(server.stdout, 'data'), exited]);
  const url = /http:\S+/.exec(String(greeting))?.[0];
  if (!url) throw new Error(`pinwave view ${file} did not start`);
  const user = await openPage(browser, url, options);
  const close = async () => {
    await user.page.close();
    server.kill('SIGINT');
    return (await exited)[0] as number | null;
  };
  return { ...user, close };
}
