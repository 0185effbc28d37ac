// Prints the processor time that it takes to build a chip, in seconds, after a warm-up.
import { ms, Simulation } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import { processorSeconds, verify } from '../speed/sample';

const CHIPS = 300;

const firmware = assemble('start: JMP start\n END start');
const build = () => new MB89950(new Simulation(), 'mcu', { firmware });

for (let n = 0; n < CHIPS; n++) build();
const began = processorSeconds();
for (let n = 0; n < CHIPS; n++) build();
const seconds = (processorSeconds() - began) / CHIPS;

const mcu = build();
await mcu.sim.run(ms(100));
verify('The mode', mcu.mode.value, 'run');
console.log(seconds);
