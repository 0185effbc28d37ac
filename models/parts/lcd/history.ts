import { Response, type Physics } from './response';
import { undriven, type DriveInterval } from './interval';
import { zeros } from './vectors';

/** After this many response times, what is left of the past is below the precision of a number. */
const MEMORY = 40;
/** Bounds the memory under a fast drive. */
const MOST_WAITING = 4096;

/** The recent drive of a glass. It is worked out only when somebody looks, and dropped once it cannot matter. */
export class History {
  private solved: Response | undefined = undefined;
  private waiting: DriveInterval[] = [];
  /** Kept apart with its response, since another interval in the same instant replaces it. */
  private latest: DriveInterval;
  private response: Response | undefined = undefined;

  constructor(
    private readonly physics: Physics,
    lines: number,
  ) {
    this.latest = undriven(lines);
  }

  add(interval: DriveInterval): void {
    if (interval.start > this.latest.start) {
      if (this.response) this.solved = this.response;
      else this.waiting.push(this.latest);
      this.forget(interval.start - MEMORY * this.physics.responseTime);
      if (this.waiting.length > MOST_WAITING) this.solveWaiting();
    }
    this.latest = interval;
    this.response = undefined;
  }

  present(): Response {
    return (this.response ??= this.respond(this.latest, this.solveWaiting()));
  }

  private respond(interval: DriveInterval, before: Response | undefined): Response {
    const rest = zeros(this.physics.cells.length);
    return new Response(
      this.physics,
      interval,
      before?.stateAt(interval.start) ?? { volts: rest, squares: rest },
    );
  }

  private forget(horizon: number): void {
    const { waiting } = this;
    while (waiting.length > 1 && waiting[1].start <= horizon) {
      waiting.shift();
      this.solved = undefined;
    }
  }

  private solveWaiting(): Response | undefined {
    for (const interval of this.waiting) this.solved = this.respond(interval, this.solved);
    this.waiting = [];
    return this.solved;
  }
}
