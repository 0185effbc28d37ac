import { cpSync, existsSync, lstatSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { PinwaveError } from 'pinwave';
import { projectFiles, readme, VENDOR } from './init-template';
import { onInterrupt } from './interrupts';
import { manifest, packageFolder } from './manifest';
import { writeOutputs, writing } from './output-files';
import { print } from './terminal';

/** What npm would pack: the build, the manual and the example boards, without the tests that a clone has among them. */
const SHIPPED = ['README.md', 'LICENSE', ...manifest.files.filter((pattern) => !pattern.startsWith('!'))];
const isShipped = (path: string) => !/(\.test\.ts|test-kit)$/.test(path);

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('create a project with a board, firmware and a test')
    .argument('<folder>', "the project's folder; existing files are never overwritten")
    .action(init);
}

function init(folder: string): void {
  const name =
    basename(resolve(folder))
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('-') ?? 'board';
  const files = projectFiles(name === 'pinwave' ? 'board' : name);
  const exists = (file: string) =>
    writing(folder, () => lstatSync(join(folder, file), { throwIfNoEntry: false }));
  const taken = [...Object.keys(files), VENDOR].filter(exists);
  if (taken.length > 0)
    throw new PinwaveError(`${folder} already has ${taken.join(', ')}; nothing was written`);
  const dist = join(packageFolder, 'dist');
  if (!existsSync(dist)) throw new PinwaveError('init copies the built package: run npm run build first');

  // A new repository often has a README already, which is no reason to refuse.
  if (!exists('README.md')) files['README.md'] = readme(name);

  // Without its scripts, npm does not try to build the copy.
  const copy = JSON.stringify({ ...manifest, scripts: undefined }, null, 2);
  const contents = Object.entries({ ...files, [`${VENDOR}/package.json`]: copy });
  // Half a project could be neither used nor made again, so a signal does not cut this short.
  const release = onInterrupt();
  try {
    writeOutputs(
      contents.map(([file, text]) => [join(folder, file), text]),
      [],
    );
    for (const item of SHIPPED) {
      writing(folder, () =>
        cpSync(join(packageFolder, item), join(folder, VENDOR, item), { recursive: true, filter: isShipped }),
      );
    }
  } finally {
    release();
  }
  print(`Made a project in ${folder}. Pinwave is not on a registry, so it depends on a copy in ${VENDOR}.
In that folder:

  npm install
  npm test              runs board.test.ts
  npm start             runs the board, and writes out/board.vcd
  npx pinwave view .    opens the board in the workbench

The manual begins at ${VENDOR}/docs/README.md.`);
}
