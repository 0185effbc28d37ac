import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import tseslint from 'typescript-eslint';

/** `no-restricted-imports` overlooks `import('...')`, as an expression and as a type. */
const dynamicImports = ({ regex, message }) => {
  const pattern = `/${regex.replaceAll('/', '\\u002F')}/`;
  return [
    { selector: `ImportExpression[source.value=${pattern}]`, message },
    { selector: `TSImportType[source.value=${pattern}]`, message },
  ];
};

const forbid = (files, ignores, ...patterns) => ({
  files,
  ignores: ['**/*.test.ts', '**/test-kit/**', ...ignores],
  rules: {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': [
      'error',
      ...patterns.filter((pattern) => pattern !== node).flatMap(dynamicImports),
    ],
  },
});

const examples = {
  regex: '/(scenarios|bench|tools)/',
  message: 'The product does not depend on its examples and tools.',
};
const models = { regex: '/models/|^pinwave', message: 'The framework knows no chip.' };
const shippedModels = {
  regex: '/models/|^pinwave/',
  message: 'Only lib/cli/shipped-models.ts names the models.',
};
const internals = { regex: '/lib/', message: "Use what 'pinwave' exports, as a user would." };
const command = { regex: '/cli/', message: 'Nothing depends on the command.' };
const outsideKernel = (up) => ({ regex: `^${up}/|^pinwave`, message: 'The kernel depends on nothing.' });
const node = { regex: '^node:', message: 'This code runs in a browser too.' };
const portable = [
  'lib/{net,registers,chip,part,spice,firmware,trace,measure,testing,wiring}/**',
  'lib/workbench/{page,session}/**',
];
const filesAndWorkers = ['lib/firmware/file-access.ts', 'lib/measure/sweep/**'];

export default defineConfig(
  { ignores: ['dist', 'out'] },
  js.configs.recommended,
  tseslint.configs.strict,
  forbid(['lib/**'], [], examples, models, command),
  forbid(['lib/cli/**'], [], examples, shippedModels),
  forbid(['lib/cli/shipped-models.ts'], [], examples),
  forbid(['lib/loader/running-copy.ts'], [], examples, models, {
    ...command,
    regex: '/cli/(?!shipped-models$)',
  }),
  forbid(portable, filesAndWorkers, examples, models, command, node),
  forbid(['lib/kernel/*'], [], outsideKernel('[.][.]'), node),
  forbid(['lib/kernel/*/**'], [], outsideKernel('[.][.]/[.][.]'), node),
  forbid(['models/**'], [], examples, internals, node),
  forbid(['scenarios/**'], [], { ...internals, regex: '/(lib|models)/' }),
);
