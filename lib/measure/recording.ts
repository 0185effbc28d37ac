import { PinwaveError } from '../kernel/errors';
import { option } from '../kernel/option-rules';
import { checkValue } from '../kernel/options';
import type { SimulationOptions } from '../kernel/root-scope';
import { checkDuration, formatTime, type Time } from '../kernel/time';
import { Simulation, type Board } from '../net/simulation';
import { BOARD } from './rules';

type Action<Parts> = (parts: Parts, sim: Simulation) => void;

/** A board at work, with a log of what was done to it from outside. */
export interface BoardRecording<Parts = unknown> {
  /** The simulation that the board was built in. */
  readonly sim: Simulation;
  /** What the board's function returned. */
  readonly parts: Parts;
  /** Acts now, and at this time in every replay. Call it between runs, and reach the board only through the arguments. */
  input(action: Action<Parts>): void;
  /** A fresh copy as it stood on reaching an earlier time, before that instant's inputs. It can go on differently. */
  replay(time: Time): Promise<BoardRecording<Parts>>;
}

interface Input<Parts> {
  readonly time: Time;
  /** The simulation has run since the input before, if only for no time. */
  readonly afterRun: boolean;
  readonly action: Action<Parts>;
}

/** Builds a board in a new simulation, so that it can be replayed. */
export async function recordBoard<Parts>(
  board: Board<Parts>,
  options: SimulationOptions = {},
): Promise<BoardRecording<Parts>> {
  checkValue('recordBoard', 'the board', board, BOARD);
  const sim = new Simulation(options);
  const parts = await board(sim);
  const built = sim.now();
  const inputs: Input<Parts>[] = [];
  const { kernel } = sim;
  // Every run schedules its own end.
  let scheduled = kernel.queue.added;

  return {
    sim,
    parts,
    input(action) {
      checkValue('recordBoard', 'an input', action, option.callback);
      const afterRun = kernel.started && kernel.queue.added !== scheduled;
      action(parts, sim);
      inputs.push({ time: sim.now(), afterRun, action });
      scheduled = kernel.queue.added;
    },
    async replay(time) {
      if (checkDuration(time, 'The time to replay to') > sim.now() || time < built) {
        const range = `${formatTime(built)} to ${formatTime(sim.now())}`;
        throw new PinwaveError(`Cannot replay to ${formatTime(time)}: the recording runs from ${range}`);
      }
      const earlier = inputs.filter((input) => input.time < time);
      const copy = await recordBoard(board, options);
      for (const input of earlier) {
        if (input.afterRun) await copy.sim.run(input.time - copy.sim.now());
        copy.input(input.action);
      }
      await copy.sim.run(time - copy.sim.now());
      return copy;
    },
  };
}
