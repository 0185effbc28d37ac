/*
 * The watchdog: once started, it resets the chip at the second carry of the timebase timer after its last clear.
 *
 * Pins       none
 * Registers  WDTC
 * Left out   The choice of a subclock, which some siblings have in bit 7.
 */
import { checkOptions, declareRegister } from 'pinwave';
import type { Alarm, Clock, Duration, ReadonlySignal } from 'pinwave';
import { defer, type Subscription } from 'rxjs';
import { Block, type Host } from './block';
import { placed, PLACEMENT, type Placement } from './placement';
import type { Timebase } from './timebase';

const WDTC = declareRegister({
  name: 'WDTC',
  address: 0,
  about: 'Watchdog control',
  fields: {
    WTE: {
      bit: 0,
      width: 4,
      access: 'write-only',
      reset: 'undefined',
      about: 'Writing 0101 starts the watchdog, or clears it if it is running',
    },
  },
});

const KEY = 0b0101;
const CARRIES_TO_RESET = 2;

interface WatchdogOptions extends Placement {
  readonly timebase: Timebase;
  /** It does not count in standby, and starts afresh on waking. */
  readonly cpuRunning: ReadonlySignal<boolean>;
}

export class Watchdog extends Block {
  private readonly expired = this.event('expired');
  private readonly served = this.event<Duration>('served');
  private readonly newLow = this.event<Duration>('newLow');
  readonly expired$ = this.expired.event$;
  /** Each clear by the firmware after the first, with the time that was left. */
  readonly margin$ = this.served.event$;
  /** Those that are less than any since the last listener came. Other clears can still be skipped. */
  readonly leastMargin$ = defer(() => {
    this.least = undefined;
    return this.newLow.event$;
  });
  private least: Duration | undefined = undefined;
  /** From this event on, a clear has less than the least margin, and must not be skipped. */
  private readonly belowLeast = this.timer(() => undefined);
  /** It follows the CPU from its start until a reset. */
  private started: Subscription | undefined = undefined;
  private deadline = 0;
  private readonly carry: Clock;
  private readonly cpuRunning: ReadonlySignal<boolean>;
  private readonly alarm: Alarm;
  /** Until this event another clear changes nothing, so the CPU may skip it. */
  private readonly nextCarry: Alarm;

  constructor(chip: Host, name: string, { timebase, cpuRunning, ...placement }: WatchdogOptions) {
    super(chip, name);
    const wdtc = this.register(placed(WDTC, checkOptions(this, placement, PLACEMENT)), {
      afterWrite: (): boolean => wdtc.fields.WTE.value === KEY && this.serve(),
    });
    this.carry = timebase.carry;
    this.cpuRunning = cpuRunning;
    this.alarm = this.carry.alarm(this, () => this.expired.notify());
    this.nextCarry = this.carry.alarm(this, () => undefined);
    this.on(timebase.cleared.event$, () => this.clear());
  }

  override reset(fill?: () => number): void {
    super.reset(fill);
    this.started?.unsubscribe();
    this.started = undefined;
    this.clear();
  }

  /** Tells whether the clear made any difference. */
  private serve(): boolean {
    const { started, deadline } = this;
    const heard = started !== undefined && this.announceMargin();
    this.started ??= this.on(this.cpuRunning.change$, () => this.clear());
    this.clear();
    this.nextCarry.after(1);
    return !started || heard || this.deadline !== deadline;
  }

  /** Tells whether anyone hears of it. */
  private announceMargin(): boolean {
    const { served, newLow, least } = this;
    if (!served.watched && !newLow.watched) return false;
    const end = this.carry.timeOf(this.deadline);
    const margin = end - this.now();
    if (served.watched) served.notify(margin);
    if (!newLow.watched) return true;
    if (least === undefined || margin < least) {
      newLow.notify((this.least = margin));
      return true;
    }
    if (Number.isSafeInteger(end)) this.belowLeast.at(end - least + 1);
    return served.watched;
  }

  private clear(): void {
    if (!this.started || !this.cpuRunning.value) return this.alarm.cancel();
    this.deadline = this.carry.count + CARRIES_TO_RESET;
    this.alarm.at(this.deadline);
  }
}
