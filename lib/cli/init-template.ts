import { manifest } from './manifest';

/** Where a new project keeps its copy of the package. */
export const VENDOR = 'vendor/pinwave';

const FIRMWARE = `; Lights the LED on P40 while the key on P42 is held. Both are active low.

        ORG   0E000H
reset:  SETB  PDR4:0            ; The LED starts dark.
        MOV   DDR4,#00000001B   ; P40 is an output.
dark:   BBS   PDR4:2,dark       ; Wait for a press.
        CLRB  PDR4:0
lit:    BBC   PDR4:2,lit        ; Wait for the release.
        SETB  PDR4:0
        JMP   dark

        END   reset
`;

const BOARD = `import { MHz, ms, pullUp, type Simulation } from 'pinwave';
import { loadFirmware, MB89950 } from 'pinwave/mb89950';
import { Button, Led } from 'pinwave/parts';

export default async function board(sim: Simulation) {
  const firmware = await loadFirmware(new URL('firmware.asm', import.meta.url));
  const mcu = new MB89950(sim, 'mcu', { part: 'MB89953A', clock: MHz(5), firmware });
  const key = new Button(sim, 'key', { bounce: ms(2) });
  const led = new Led(sim, 'led');

  sim.connect(mcu.pins.P42, key.pins.a, pullUp(10_000));
  sim.connect(key.pins.b, sim.ground);
  sim.connect(mcu.pins.P40, led.pins.cathode);
  sim.connect(led.pins.anode, pullUp(1000));
  return { mcu, key, led };
}
`;

const TEST = `import { ms, Simulation, us } from 'pinwave';
import 'pinwave/vitest';
import { expect, test } from 'vitest';
import board from './board.js';

test('the LED is lit while the key is held', async () => {
  const sim = new Simulation();
  const { mcu, key } = await board(sim);
  await sim.run(ms(60)); // The oscillator takes 52 ms to stabilise.
  expect(mcu.pins.P40).toBeHigh();

  key.press();
  await sim.until(mcu.pins.P40.fall$, { within: us(20) });
  await sim.run(ms(10));
  expect(mcu.pins.P40).toBeLow();

  key.release();
  await sim.run(ms(10));
  expect(mcu.pins.P40).toBeHigh();
  expect(sim.diagnostics).toEqual([]);
});
`;

export const readme = (name: string) => `# ${name}

A board that is simulated with Pinwave: an MB89950 lights an LED while a key is held.

\`\`\`sh
npm install
npm test             # runs board.test.ts
npm start            # runs the board for 200 ms, and writes its waveforms to out/board.vcd
npx pinwave view .   # prints the address of the workbench, where you can press the key and step the firmware
npm run typecheck
\`\`\`

- [firmware.asm](firmware.asm) is the program. Pinwave assembles it each time the board is built.
- [board.ts](board.ts) creates the parts and wires them together.
- [board.test.ts](board.test.ts) presses the key and checks the LED's pin.
- \`${VENDOR}\` is a copy of Pinwave, which is not on a package registry. Commit it with the project.

[The manual](${VENDOR}/docs/README.md) comes with that copy.
[The tutorial](${VENDOR}/docs/guides/tutorial.md) starts from this project, and
[Troubleshooting](${VENDOR}/docs/guides/troubleshooting.md) explains the common errors.
`;

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

/** By their paths in the project. */
export function projectFiles(name: string): Record<string, string> {
  const tools = ['@types/node', 'typescript', 'vite', 'vitest'];
  const start = 'pinwave run . --for 200ms --drive P42=0@100ms --drive P42=z@150ms --vcd out/board.vcd';
  return {
    'firmware.asm': FIRMWARE,
    'board.ts': BOARD,
    'board.test.ts': TEST,
    'package.json': json({
      name,
      private: true,
      type: 'module',
      scripts: { start, test: 'vitest run', typecheck: 'tsc' },
      dependencies: { pinwave: `file:${VENDOR}`, rxjs: manifest.dependencies.rxjs },
      devDependencies: Object.fromEntries(tools.map((tool) => [tool, manifest.devDependencies[tool]])),
    }),
    'tsconfig.json': json({
      compilerOptions: {
        target: 'ES2022',
        // As the command and vitest load a board: an import needs no extension.
        module: 'Preserve',
        moduleResolution: 'Bundler',
        strict: true,
        skipLibCheck: true,
        noEmit: true,
      },
      exclude: ['vendor'],
    }),
    '.npmrc': `# Installs ${VENDOR} as a package, not as a link.\ninstall-links=true\n`,
    '.gitignore': 'node_modules/\nout/\n',
  };
}
