import { afterAll, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from './chromium';
import { openWorkbench } from './workbench';

const browser = await launchChromium();
afterAll(() => browser.close());

async function open(file) {
  const user = await openWorkbench(browser, file);
  onTestFinished(user.close);
  const { page } = user;
  const part = (name) => page.locator('.parts').getByRole('group', { name, exact: true });
  const field = (name, label) => part(name).getByRole('textbox', { name: label });
  return {
    ...user,
    part,
    field,
    readings: (name) => part(name).locator('.readings > *').allInnerTexts(),
    notice: () => page.locator('.notice').innerText(),
    async type(name, label, text) {
      await field(name, label).fill(text);
      await page.keyboard.press('Enter');
    },
    async scenario() {
      await user.click('Copy as scenario');
      return page.getByRole('dialog').innerText();
    },
  };
}

test('numbers are typed with prefixes or slid, and a refused one stays to be corrected', async () => {
  const { page, part, field, type, readings, notice, scenario, errors } = await open(
    'tools/browser/panel/gallery.ts',
  );
  await expect.poll(() => readings('resistor')).toEqual(['4.7 kΩ', '2.5 V', '532 µA']);
  await part('resistor').getByRole('button').click();
  await type('resistor', 'Resistance', '18k8');
  await expect.poll(() => readings('resistor')).toEqual(['18.8 kΩ', '4 V', '213 µA']);
  await part('supply').getByRole('slider').fill('2.5');
  await expect.poll(() => readings('resistor')).toEqual(['18.8 kΩ', '2 V', '106 µA']);
  await part('clock').getByRole('slider', { name: 'Frequency' }).fill('2.5');
  await expect.poll(() => part('buzzer').locator('pre').innerText()).toBe('316 Hz');

  const temperature = field('thermometer', 'Temperature');
  await type('thermometer', 'Temperature', 'warm');
  await expect.poll(notice).toBe("Temperature takes a number in °C, such as 2.5 or 4.7k, not 'warm'");
  expect([await temperature.inputValue(), await temperature.getAttribute('aria-invalid')]).toEqual([
    'warm',
    'true',
  ]);
  await temperature.fill('30');
  await page.keyboard.press('Escape');
  await expect.poll(() => temperature.inputValue()).toBe('25 °C');
  await temperature.fill('-3.5');
  await temperature.blur();
  await expect.poll(() => temperature.inputValue()).toBe('-3.5 °C');
  expect((await scenario()).match(/thermometer\.celsius = .*/g)).toEqual(['thermometer.celsius = -3.5;']);
  expect(errors).toEqual([]);
});

test('choices and memories show their state, and going back undoes them', async () => {
  const { page, part, field, type, notice, click, keys, errors } = await open(
    'tools/browser/panel/gallery.ts',
  );
  const chosen = (name) => part(name).getByRole('button', { pressed: true }).innerText();
  const dump = async () =>
    (await part('eeprom').locator('.memory-rows').textContent()).replace(/(FF)+/g, ' ');
  await part('fault').getByRole('button', { name: 'High' }).click();
  await expect.poll(() => chosen('fault')).toBe('High');
  await part('generator').getByLabel('Shape').selectOption('square');
  await part('generator').getByRole('button', { name: 'Off' }).click();
  await expect.poll(() => chosen('generator')).toBe('Off');
  expect(await part('generator').getByLabel('Shape').inputValue()).toBe('square');

  await part('eeprom').getByTitle('01H').click();
  await keys('a', 'b', 'Enter');
  await expect.poll(dump).toBe('0031AB ');
  await type('eeprom', 'Contents', '42: 1 2');
  await expect.poll(dump).toBe('0031AB 40 0102 ');
  await type('eeprom', 'Contents', '100: 1');
  await expect.poll(notice).toBe('eeprom has no cell 100H; its last is FFH');
  expect(await field('eeprom', 'Contents').inputValue()).toBe('100: 1');

  await click('Pause');
  await page.getByRole('button', { name: 'Diagnostics' }).click();
  await page.locator('.diagnostic').first().click();
  await expect.poll(dump).toBe('003132 ');
  expect([await chosen('fault'), errors]).toEqual(['None', []]);
});

test("bare firmware's pins are driven from their cells, and so is its supply", async () => {
  const { part, type, scenario, errors } = await open('tools/browser/panel/follower.asm');
  const pin = (name) => part('mcu').getByLabel(name, { exact: true });
  const level = (name) => pin(name).locator('..').locator('b').innerText();
  await pin('P40').selectOption('Drive high');
  await expect.poll(() => level('P41')).toBe('1');
  await pin('P40').selectOption('Pull down');
  await expect.poll(() => level('P41')).toBe('0');
  await pin('RST').selectOption('Drive low');
  await expect.poll(() => level('P41')).toBe('z');
  await pin('RST').selectOption('Not driven');
  await expect.poll(() => level('P41')).toBe('0');
  await type('mcu', 'VCC', '0');
  await expect.poll(() => level('P41')).toBe('z');
  expect(await scenario()).toContain('sim.drive(parts.mcu.pins.VCC, { volts: 0, ohms: 0 });');
  expect(errors).toEqual([]);
});
