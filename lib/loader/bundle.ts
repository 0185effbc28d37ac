import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, extname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { BuildFailure, Loader, Message, Plugin } from 'esbuild';
import { PinwaveError } from '../kernel/errors';
import { installedPackages } from './installed-packages';
import { runningCopy, type SharedModules } from './running-copy';
import { shortPath } from './short-path';

/** A user's file and those that it imports, as one ES module. */
export interface Bundle {
  readonly code: string;
  /** A source map whose sources are relative to the working folder. */
  readonly map: string;
  readonly shared: SharedModules;
}

/** To import a CommonJS package, Node first scans it for its exports, which takes longer than to load it. */
const { build } = createRequire(import.meta.url)('esbuild') as typeof import('esbuild');

const META = '__pinwaveMeta';

/** Adds each file to `files` as it is read, so that they are known even if bundling fails. */
export async function bundle(entry: string, files: string[]): Promise<Bundle> {
  const shared: SharedModules = {};
  try {
    const { outputFiles } = await build({
      entryPoints: [entry],
      absWorkingDir: process.cwd(),
      outfile: resolve('bundle.js'),
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      // Without this esbuild adds `module`, which leads to files that only a bundler can load.
      conditions: [],
      target: `node${process.versions.node}`,
      sourcemap: 'external',
      sourcesContent: false,
      logLevel: 'silent',
      define: { 'import.meta': META, __dirname: `${META}.dirname`, __filename: `${META}.filename` },
      plugins: [runningCopy(shared), installedPackages, ownFiles(files)],
    });
    const text = (ending: string) => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
    return { code: text('.js'), map: text('.map'), shared };
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    throw new PinwaveError(errors.map((message) => describe(message, entry)).join('\n'));
  }
}

function describe({ location, text }: Message, entry: string): string {
  const place = location ? `${shortPath(location.file)}:${location.line}` : shortPath(entry);
  return `${place}: ${text.replace('"running:', '"')}`;
}

/** Each file keeps its own `import.meta`, by which a board finds its firmware. Line numbers stay. */
function ownFiles(files: string[]): Plugin {
  return {
    name: 'own-files',
    setup(build) {
      build.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        files.push(path);
        const loader = /^\.[cm]?([jt]sx?)$/i.exec(extname(path))?.[1].toLowerCase() as Loader | undefined;
        if (!loader) return undefined;
        const meta = { url: pathToFileURL(path).href, filename: path, dirname: dirname(path) };
        const source = decode(await readFile(path)).replace(/^#!/, '//');
        return { contents: `const ${META} = ${JSON.stringify(meta)};${source}`, loader };
      });
    },
  };
}

function decode(bytes: Buffer): string {
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  return new TextDecoder(encoding).decode(bytes);
}
