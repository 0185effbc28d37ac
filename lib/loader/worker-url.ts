/**
 * What to give `new Worker` for the entry `NAME.worker.ts` that sits beside the caller:
 * `workerUrl('sweep', import.meta.url)`. It works from source and from dist, and uses none of Node's APIs.
 */
export function workerUrl(name: string, caller: string): URL {
  if (!new URL(caller).pathname.endsWith('.ts')) return new URL(`${name}.worker.js`, caller);
  const here = import.meta.url;
  const [start, source] = [new URL('source-worker.js', here), new URL(`${name}.worker.ts`, caller)].map(
    (url) => JSON.stringify(url),
  );
  // A pool calls the entry's default export.
  const bootstrap = `await import(${start}); export default (await import(${source})).default;`;
  return new URL(`data:text/javascript,${encodeURIComponent(bootstrap)}`);
}
