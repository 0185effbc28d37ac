// Times the painting of waveforms with a million edges: npx tsx tools/browser/frame-time.ts
import { execFileSync } from 'node:child_process';
import { statSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { COMMAND, setup } from './build';
import { launchChromium } from './chromium';
import { openPage } from './workbench';

const [BOARD, REPORT] = ['out/browser/edges.ts', 'out/browser/edges.html'];
const ZOOMS = [...'+'.repeat(15), ...'-'.repeat(15)];

/** Reading a pixel back makes the canvas finish, so the time includes the rasterising. */
const STOPWATCH = `{
  const request = requestAnimationFrame;
  window.frames_ms = [];
  window.requestAnimationFrame = (paint) => request(() => {
    const began = performance.now();
    paint();
    document.querySelector('canvas').getContext('2d').getImageData(0, 0, 1, 1);
    frames_ms.push(performance.now() - began);
  });
}`;

setup();
const browser = await launchChromium();
for (const samples of [1000, 1_000_000]) {
  writeFileSync(
    BOARD,
    `export default (sim) => {
      const [level, wave] = [sim.signal('level', false), sim.signal('wave', 0)];
      const timer = sim.timer(() => {
        level.write(!level.value);
        wave.write(Math.round(100 * Math.sin(sim.now() / 2e7)) + (level.value ? 0.5 : 0));
        timer.after(${1e9 / samples});
      }).after(${1e9 / samples});
    };`,
  );
  execFileSync(process.execPath, [COMMAND, 'run', BOARD, '--for', '999.999ms', '--html', REPORT]);
  const { page, keys } = await openPage(browser, pathToFileURL(REPORT).href);
  await page.evaluate(STOPWATCH);
  for (const key of [...ZOOMS, ...ZOOMS]) await keys(key).then(() => page.waitForTimeout(40));
  const times = (await page.evaluate<number[]>('frames_ms')).sort((a, b) => a - b);
  const [median, longest] = [times[times.length >> 1], times[times.length - 1]].map((time) =>
    time.toFixed(1),
  );
  const size = (statSync(REPORT).size / 1e6).toFixed(1);
  console.log(
    `${samples} changes a second: median ${median} ms, longest ${longest} ms of ${times.length} frames; ${size} MB`,
  );
}
await browser.close();
