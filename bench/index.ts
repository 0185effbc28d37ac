import { compareBoards } from './boards';
import { compareSearch } from './search';
import { compareSpeed } from './speed';
import { compareCircuits } from './speed/circuits';
import { compareStartUp } from './start-up';
import { runStudies } from './studies';

const PARTS: Record<string, () => Promise<void> | void> = {
  studies: runStudies,
  search: compareSearch,
  speed: compareSpeed,
  boards: compareBoards,
  'start-up': compareStartUp,
  circuits: compareCircuits,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (chosen.every((name) => Object.hasOwn(PARTS, name))) {
  for (const name of chosen) await PARTS[name]();
} else {
  console.error(`Usage: npm run bench [-- ${Object.keys(PARTS).join(' | ')}]`);
  process.exitCode = 2;
}
