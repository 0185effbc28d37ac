/**
 * What to give `new Worker` for the entry `NAME.worker.ts` that sits beside the caller:
 * `workerUrl('sweep', import.meta.url)`. It works from source and from dist, and uses none of Node's APIs.
 */
export function workerUrl(name: string, caller: string): URL {
  if (!new URL(caller).pathname.endsWith('.ts')) return new URL(`${name}.worker.js`, caller);
  const here = import.meta.url;
  const modules = [new URL('source-worker.js', here), new URL(`${name}.worker.ts`, caller)];
  const bootstrap = modules.map((url) => `await import(${JSON.stringify(url)});`).join('');
  return new URL(`data:text/javascript,${encodeURIComponent(bootstrap)}`);
}
