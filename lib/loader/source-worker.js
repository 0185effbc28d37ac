import { fileURLToPath, URL } from 'node:url';
import { register } from 'tsx/esm/api';

// A worker inherits neither vitest's nor tsx's TypeScript support, so from source it registers its own.
register({ tsconfig: fileURLToPath(new URL('../../tsconfig.json', import.meta.url)) });
