// A process for each sample, so that no run inherits another's compiled code or garbage.
import { RUNS, type RunName } from './runs';

console.log(JSON.stringify(await RUNS[process.argv[2] as RunName]()));
