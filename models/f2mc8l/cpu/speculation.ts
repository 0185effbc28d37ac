import type { RunAhead } from 'pinwave';
import type { Engine } from './engine';

const SHORTEST_RUN = 64;
const LONGEST_RUN = 1 << 24;

/**
 * Keeps several CPUs from taking turns at every instruction. One runs on past the others' events as long as it
 * touches only its own registers, its RAM and what the `IoCache` knows. If it is disturbed or looked at before time
 * has caught up with it, or the cache expires, it goes back to a checkpoint and runs to the present again.
 */
export class Speculation {
  private ahead = false;
  /** How many ticks to run at a time. It shrinks after each rollback, so that little is wasted where they are frequent. */
  private runLength = SHORTEST_RUN;
  private likelyHorizon = -1;
  private checkpointTick = 0;

  constructor(
    private readonly engine: Engine,
    private readonly runAhead: RunAhead,
  ) {}

  speculate(): void {
    const { engine } = this;
    if (!engine.canSpeculate) return;
    const { nextTick } = engine.state;
    if (this.likelyHorizon < nextTick) this.likelyHorizon = this.runAhead.likelyHorizon;
    if (this.likelyHorizon < nextTick) return;
    engine.state.checkpoint();
    this.checkpointTick = engine.state.tick;
    this.ahead = true;
    engine.runPrivately(Math.min(this.likelyHorizon, nextTick + this.runLength));
  }

  /** Time has caught up: what was run ahead stands. */
  confirm(): void {
    if (this.ahead) this.runLength = Math.min(2 * this.runLength, LONGEST_RUN);
    this.ahead = false;
  }

  /** Takes back whatever was done past the present, and tells whether there was any. */
  rollBack(): boolean {
    const { engine, runAhead } = this;
    const { state } = engine;
    if (this.ahead && state.lastTick <= runAhead.passed) this.confirm();
    if (!this.ahead) return false;
    this.ahead = false;
    this.likelyHorizon = -1;
    this.runLength = Math.max(SHORTEST_RUN, Math.min(this.runLength, state.tick - this.checkpointTick) >> 2);
    state.restore();
    engine.runPrivately(runAhead.passed);
    return true;
  }
}
