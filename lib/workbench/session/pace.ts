import { END_OF_TIME, ms, type Time } from '../../kernel/time';

/** A board that falls further behind than this does not race to catch up. */
const LONGEST_LAG = ms(100);
const METER_PERIOD = ms(500);

const wallTime = () => ms(performance.now());

/** Holds a run to real time, or only measures it against real time. */
export class Pace {
  private lead: number;
  private meter: { wall: number; time: Time };
  private ratio: number | undefined;

  constructor(now: Time) {
    this.meter = { wall: wallTime(), time: now };
    this.lead = now - this.meter.wall;
  }

  get description(): string {
    if (this.ratio === undefined) return 'Running';
    return `Running at ${Number(this.ratio.toPrecision(2))}×`;
  }

  /** The time that the board should have reached. */
  due(now: Time, flatOut: boolean): Time {
    const wall = wallTime();
    if (wall - this.meter.wall >= METER_PERIOD) {
      this.ratio = (now - this.meter.time) / (wall - this.meter.wall);
      this.meter = { wall, time: now };
    }
    this.lead = Math.max(now - wall, Math.min(this.lead, now + LONGEST_LAG - wall));
    return flatOut ? END_OF_TIME : wall + this.lead;
  }
}
