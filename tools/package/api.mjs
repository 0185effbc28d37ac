// Writes the report of the public API to tools/package/api. With --check it only fails if that is stale.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import process from 'node:process';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import '../setup.mjs';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const entries = Object.entries(exports).filter(([path, { types }]) => types && path !== './vitest');
const check = process.argv.includes('--check');
const quiet = { default: { logLevel: 'none' } };
mkdirSync('tools/package/api', { recursive: true });

for (const [path, { types }] of entries) {
  const name = path.replace('.', 'pinwave').replace('/', '-');
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve('.'),
      mainEntryPointFilePath: resolve(types),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { target: 'ES2022', module: 'NodeNext', skipLibCheck: true, types: [] },
          files: [resolve(types)],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: resolve('tools/package/api'),
        reportTempFolder: resolve('out/api'),
        // Users meet these types through the exported ones. The other entries share the framework's.
        includeForgottenExports: name === 'pinwave',
      },
      messages: { extractorMessageReporting: quiet, tsdocMessageReporting: quiet },
    },
  });
  const messageCallback = (message) => (message.handled = message.messageId.startsWith('console-'));
  const { apiReportChanged, errorCount } = Extractor.invoke(config, { localBuild: !check, messageCallback });
  tell(name, apiReportChanged);
  if (errorCount > 0) process.exitCode = 1;
}

// API Extractor passes over module augmentations, and the matchers are nothing else.
const [matchers] = /^interface PinwaveMatchers.*?^}$/ms.exec(readFileSync(exports['./vitest'].types, 'utf8'));
const report = `## API Report File for "pinwave/vitest"\n\n\`\`\`ts\n${matchers}\n\`\`\`\n`;
const file = 'tools/package/api/pinwave-vitest.api.md';
tell('pinwave-vitest', !existsSync(file) || readFileSync(file, 'utf8') !== report);
if (!check) writeFileSync(file, report);

function tell(name, changed) {
  const state = !changed ? 'current' : check ? 'stale: run npm run api' : 'written';
  process.stdout.write(`tools/package/api/${name}.api.md is ${state}\n`);
  if (check && changed) process.exitCode = 1;
}
