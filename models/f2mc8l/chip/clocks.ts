import { declareDiagnostic, formatTime, Oscillator, PinClock, us } from 'pinwave';
import type { Clock, Divider, Pin, Scope } from 'pinwave';
import type { CoreConfiguration, Limits } from './options';

const CLOCK_OUT_OF_RANGE = declareDiagnostic({
  code: 'clock-out-of-range',
  source: 'F²MC-8L family',
  cause:
    'The crystal or an external clock is faster than the rated range, or the crystal is more than 25 % slower',
  effect: 'The chip runs at that rate',
});

const OSCILLATIONS_PER_CYCLE = 4;
/** An outside clock's rate is a mean over this many periods, and may be this much too high. */
const OUTSIDE_CLOCK = { periods: 256, tolerance: 0.01, stoppedAfter: us(100) } as const;

export interface ClockTree {
  /** The oscillator, FCH. It stands in stop mode and without a supply. */
  readonly main: Divider;
  /** FCH for the CPU and the peripherals, which also stands during the stabilisation wait. */
  readonly system: Divider;
  /** One tick for each instruction cycle. */
  readonly cycle: Clock;
  /** Says so if an outside clock is missing. */
  obstacles(): string[];
}

export function createClocks(
  chip: Scope,
  { clock, ppm }: CoreConfiguration,
  x0: Pin,
  rated: Limits = { min: 0, max: Infinity },
): ClockTree {
  const source =
    clock === 'external'
      ? new PinClock(chip, 'X0', x0)
      : new Oscillator(chip, 'crystal', clock + (clock * ppm) / 1e6);
  const main = source.divide('main', 1);
  const system = main.divide('system', 1);
  const cycle = system.divide('cycle', OSCILLATIONS_PER_CYCLE);
  const obstacles = () => (source instanceof PinClock ? obstaclesOf(source) : []);
  if (source instanceof PinClock) checkOutsideClock(chip, source, rated.max);
  if (clock !== 'external') checkCrystal(chip, clock, rated);
  return { main, system, cycle, obstacles };
}

/** The lower limit is assumed, and a slow clock breaks no timing: only a crystal well below it is reported. */
const SLOW_CRYSTAL_MARGIN = 0.75;

function checkCrystal(chip: Scope, frequency: number, { min: lowest, max: highest }: Limits): void {
  if (frequency >= SLOW_CRYSTAL_MARGIN * lowest && frequency <= highest) return;
  const message = `The crystal has ${frequency / 1e6} MHz, and the chip is rated for ${lowest / 1e6} to ${highest / 1e6} MHz`;
  // Not before time begins, so that a `treat` after the chip is built still counts.
  chip.timer(() => chip.report(CLOCK_OUT_OF_RANGE, message)).after(0);
}

function checkOutsideClock(chip: Scope, x0: PinClock, highest: number): void {
  const { periods, tolerance } = OUTSIDE_CLOCK;
  let meanFrom = -Infinity;
  let isSteady = false;
  /** Of a steady clock that has passed the check, and needs no other until it changes. */
  let passedPeriod: number | undefined;
  const check = x0.alarm(chip, () => {
    const period = (chip.now() - meanFrom) / periods;
    const isTooFast = 1e9 / period > highest * (1 + tolerance);
    if (isTooFast) {
      chip.report(
        CLOCK_OUT_OF_RANGE,
        `The clock on X0 is faster than the ${highest / 1e6} MHz that the chip is rated for`,
      );
    }
    if (isSteady && !isTooFast) passedPeriod = period;
    else check.after(periods);
    meanFrom = chip.now();
    isSteady = true;
  });
  check.at(1);
  chip.on(x0.retime$, () => {
    isSteady = false;
    if (passedPeriod === undefined) return;
    const sinceCheck = (x0.count - 1) % periods;
    meanFrom = (x0.lastRise ?? 0) - sinceCheck * passedPeriod;
    passedPeriod = undefined;
    check.after(periods - sinceCheck);
  });
}

function obstaclesOf({ lastRise, owner }: PinClock): string[] {
  if (lastRise === undefined) return ['no outside clock has come on X0'];
  return owner.now() - lastRise > OUTSIDE_CLOCK.stoppedAfter
    ? [`the clock on X0 last rose at ${formatTime(lastRise)}`]
    : [];
}
