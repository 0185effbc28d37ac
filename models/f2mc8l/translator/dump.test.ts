import { ms, Simulation } from 'pinwave';
import { assemble, MB89950 } from 'pinwave/mb89950';
import { expect, it } from 'vitest';

it('dumps the code that it has made, and names each instruction in it', async () => {
  const sim = new Simulation();
  const firmware = assemble(' ORG 0E000H\nstart: NOP\nloop: INCW IX\n JMP loop\n END start');
  const { cpu } = new MB89950(sim, 'mcu', { firmware, powerOnReset: false });
  expect(cpu.dumpTranslations()).toBe('');
  await sim.run(ms(10));
  expect(cpu.dumpTranslations().match(/(?<=case \d+: \/\/ ).*/g)).toEqual(['E001H INCW IX', 'E002H JMP ext']);
  expect(cpu.dumpTranslations()).toContain('ix = z;');
});
