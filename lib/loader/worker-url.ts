/**
 * What to give `new Worker` for the entry `NAME.worker.ts` that sits beside the caller:
 * `workerUrl('sweep', import.meta.url)`. It works from source and from dist, and uses none of Node's APIs.
 */
export function workerUrl(name: string, caller: string): URL {
  if (!new URL(caller).pathname.endsWith('.ts')) return new URL(`${name}.worker.js`, caller);
  // A worker inherits neither vitest's nor tsx's TypeScript support, so from source it registers its own.
  const bootstrap = `
    import { createRequire } from 'node:module';
    import { fileURLToPath } from 'node:url';
    const loader = ${JSON.stringify(import.meta.url)};
    const tsconfig = fileURLToPath(new URL('../../tsconfig.json', loader));
    createRequire(loader)('tsx/esm/api').register({ tsconfig });
    await import(${JSON.stringify(new URL(`${name}.worker.ts`, caller))});`;
  return new URL(`data:text/javascript,${encodeURIComponent(bootstrap)}`);
}
