import { formatTime, type Time } from 'pinwave';

const QUIET_MS = 500;
const CLEAR_LINE = '\r\x1b[K';

/** One line on standard error, if that is a terminal and the run is not over at once. */
export class Progress {
  private readonly began = performance.now();
  private shown = false;

  constructor(private readonly end: Time) {}

  show(now: Time): void {
    const elapsedMs = performance.now() - this.began;
    if (!process.stderr.isTTY || elapsedMs < QUIET_MS) return;
    const percent = Math.floor((100 * now) / this.end);
    const speed = Number((now / 1e6 / elapsedMs).toPrecision(2));
    const place = `${formatTime(Number(now.toPrecision(3)))} of ${formatTime(this.end)}`;
    process.stderr.write(`${CLEAR_LINE}${percent} %  ${place}, at ${speed} times real time`);
    this.shown = true;
  }

  clear(): void {
    if (this.shown) process.stderr.write(CLEAR_LINE);
  }
}
