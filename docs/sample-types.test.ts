import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { ROOT, writeSamples } from './test-kit/samples';

const pages = writeSamples('sample-types');
const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
const program = ts.createProgram(
  pages.flatMap(({ sources }) => sources),
  { ...options, baseUrl: ROOT, strict: true, noUnusedLocals: false, noUnusedParameters: false },
);

function describeError({ file, start, messageText }) {
  const line = file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line].trim();
  return `${line} <- ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
}

// Asking for the samples' errors alone spares the compiler the bodies of Pinwave's own functions.
test.for(pages)('the samples of $page compile under strict TypeScript', ({ sources }) => {
  const errors = sources
    .map((path) => program.getSourceFile(path))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
  expect(errors.map(describeError)).toEqual([]);
});
