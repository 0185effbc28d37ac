import { PinwaveError } from '../kernel/errors';
import { formatTime, type Duration, type Frequency } from '../kernel/time';
import type { Spread, Wave } from '../measure/wave';
import type { Bit } from '../net/input';
import { checkNumbers, figure, misuse, verdict, type Tolerance, type Verdict } from './verdict';

type Quantity = Exclude<keyof Wave, 'path' | 'edges'>;
type Format = (value: number) => string;

/** Edges fall on whole nanoseconds: this lets either rounding of a fraction pass, and nothing else. */
const ROUNDING = 0.999;

const inPercent: Format = (duty) => `${figure(duty * 100, 6)} %`;
const inHertz: Format = (hertz) => {
  const [size, unit] = hertz >= 1e6 ? [1e6, 'MHz'] : hertz >= 1e3 ? [1e3, 'kHz'] : [1, 'Hz'];
  return `${figure(hertz / size, 10)} ${unit}`;
};

const propertyOf = (object: unknown, name: string): unknown =>
  typeof object === 'object' && object !== null ? Reflect.get(object, name) : undefined;

function asWave(received: unknown, quantity: Quantity): Wave {
  const wave = (propertyOf(received, 'wave') ?? received) as Wave;
  if (propertyOf(wave, quantity) === undefined)
    throw misuse('a wave from measureWave or watchWave', received);
  if (wave[quantity].count > 0) return wave;
  const whole = quantity === 'high' || quantity === 'low' ? `${quantity} pulse` : 'period';
  throw new PinwaveError(`No whole ${whole} of ${wave.path} was measured; edges seen: ${wave.edges}`);
}

function describe({ count, min, mean, max }: Spread, format: Format): string {
  if (min === max) return `Measured ${format(min)}${count > 1 ? `, ${count} times` : ''}`;
  return `Measured ${count} from ${format(min)} to ${format(max)}, with a mean of ${format(mean)}`;
}

/** Every one that was measured must be near enough, not only their mean. */
function judgeEach(wave: Wave, quantity: Quantity, expected: number, tolerance: number): Verdict {
  checkNumbers(expected, tolerance);
  const format = quantity === 'duty' ? inPercent : formatTime;
  const { min, max } = wave[quantity];
  const noun = quantity === 'high' || quantity === 'low' ? `${quantity} pulses` : `a ${quantity}`;
  const margin = tolerance === ROUNDING ? '' : ` ± ${format(tolerance)}`;
  const pass = min >= expected - tolerance && max <= expected + tolerance;
  const claim = `have ${noun} of ${format(expected)}${margin}`;
  return verdict(pass, wave.path, claim, () => describe(wave[quantity], format));
}

export const timingMatchers = {
  toHavePeriod: (received: unknown, period: Duration, { tolerance = ROUNDING }: Tolerance = {}) =>
    judgeEach(asWave(received, 'period'), 'period', period, tolerance),

  toHaveDuty(received: unknown, duty: number, { tolerance = 0.001 }: Tolerance = {}) {
    if (!(duty >= 0 && duty <= 1)) throw misuse('a duty from 0 to 1, such as 0.25', duty);
    return judgeEach(asWave(received, 'duty'), 'duty', duty, tolerance);
  },

  toHavePulseWidth(
    received: unknown,
    width: Duration,
    { level = 1, tolerance = ROUNDING }: Tolerance & { readonly level?: Bit } = {},
  ) {
    const side = level === 0 ? 'low' : 'high';
    return judgeEach(asWave(received, side), side, width, tolerance);
  },

  toHaveFrequency(received: unknown, expected: Frequency, { tolerance }: Tolerance = {}) {
    checkNumbers(expected, tolerance);
    const { path, frequency, period } = asWave(received, 'frequency');
    const allowed = tolerance ?? (ROUNDING * expected) / (period.count * period.mean);
    const margin = tolerance === undefined ? '' : ` ± ${inHertz(tolerance)}`;
    const claim = `have a mean frequency of ${inHertz(expected)}${margin}`;
    const pass = Math.abs(frequency.mean - expected) <= allowed;
    return verdict(pass, path, claim, () => describe(frequency, inHertz));
  },

  toStayWithin(received: unknown, limit: Duration) {
    checkNumbers(limit);
    const longest = propertyOf(received, 'max') ?? received;
    if (typeof longest !== 'number') throw misuse("a duration, or something with a 'max'", received);
    if (Number.isNaN(longest) || longest === -Infinity || propertyOf(received, 'count') === 0) {
      throw new PinwaveError(`Nothing was measured that could stay within ${formatTime(limit)}`);
    }
    const explanation = [received, propertyOf(received, 'worst')]
      .map((holder) => propertyOf(holder, 'explanation'))
      .find((text) => typeof text === 'string');
    const excess = longest > limit ? `, which is ${formatTime(longest - limit)} too long` : '';
    const lines = [`Measured ${formatTime(longest)}${excess}`, ...(explanation?.split('\n') ?? [])];
    const subject = longest === received ? 'the time' : 'the worst case';
    return verdict(longest <= limit, subject, `stay within ${formatTime(limit)}`, () => lines.join('\n  '));
  },
};
