import { asyncScheduler } from 'rxjs';
import { declareDiagnostic } from './diagnostic-kinds';
import type { Scope } from './scope';

const WALL_CLOCK = declareDiagnostic({
  code: 'wall-clock',
  source: 'Kernel',
  cause: 'An RxJS time operator in a simulation was not given the simulation as its scheduler',
  effect: 'The operator counts milliseconds of real time, and simulated time does not wait for it',
});
const MESSAGE =
  'An RxJS time operator runs on the wall clock: give it the simulation, as in delay(ms(2), sim)';

const scheduleInRealTime = asyncScheduler.schedule.bind(asyncScheduler);
const realNow = asyncScheduler.now;

/** An operator's scheduler cannot be asked for, so RxJS's default one is tapped, for one synchronous call at a time. */
export class WallClockTap {
  private suspect: Scope | undefined = undefined;
  private readonly schedule = this.reporting(scheduleInRealTime);
  private readonly now = this.reporting(realNow);

  /** Reports any use of the default scheduler during `action`. */
  during<T>(scope: Scope, action: () => T): T {
    const { schedule, now } = asyncScheduler;
    const { suspect } = this;
    this.suspect = scope;
    asyncScheduler.schedule = this.schedule;
    asyncScheduler.now = this.now;
    try {
      return action();
    } finally {
      this.suspect = suspect;
      asyncScheduler.schedule = schedule;
      asyncScheduler.now = now;
    }
  }

  private reporting<Args extends unknown[], Result>(call: (...args: Args) => Result) {
    return (...args: Args): Result => {
      this.suspect?.report(WALL_CLOCK, MESSAGE);
      return call(...args);
    };
  }
}
