import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, beforeEach, expect, test, vi } from 'vitest';
import { serve } from './server';

const backend = { update: vi.fn(async () => ({ load: 'secret' })), command: vi.fn(async () => ({})) };
const server = await serve(backend, 0);
const { host, origin, port } = new URL(server.url);
afterAll(() => server.close());
beforeEach(() => vi.clearAllMocks());

/** Always to the server above; only the headers differ. */
async function ask(method, path, headers = {}, body = undefined) {
  const [response] = await once(request(server.url, { method, path, headers }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}

test('it serves the page on loopback, under a policy that allows only its own script', async () => {
  const { status, headers } = await ask('GET', '/');
  expect([host, status]).toEqual([`127.0.0.1:${port}`, 200]);
  expect(headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'sha256-[^' ]+';/);
  expect(headers['content-security-policy']).toContain("frame-ancestors 'none'");
});

test.each([host, `localhost:${port}`])('its own page at %s gets data', async (host) => {
  const { text } = await ask('POST', '/update', { host, origin: `http://${host}` }, '{"tracks":[]}');
  expect(text).toBe('{"load":"secret"}');
});

test.each([
  ['another host', { host: 'other.test', origin: 'http://other.test' }],
  ['a host that only starts like ours', { host: 'localhost.test', origin: 'http://localhost.test' }],
  ['another origin', { origin: 'http://other.test' }],
  ['another port as origin', { origin: 'http://127.0.0.1:1' }],
  ['an opaque origin', { origin: 'null' }],
  ['no origin', {}],
])('it refuses %s', async (_, headers) => {
  expect((await ask('POST', '/command', headers, '{"type":"reset"}')).status).toBe(403);
  expect((await ask('POST', '/update', headers, '{"tracks":[]}')).status).toBe(403);
  expect(backend.command).not.toHaveBeenCalled();
  expect(backend.update).not.toHaveBeenCalled();
});

test('another host does not get the page either', async () => {
  expect((await ask('GET', '/', { host: 'other.test' })).status).toBe(403);
});

test.each(['/package.json', '/../package.json', '/update'])('there is nothing to get at %s', async (path) => {
  expect((await ask('GET', path)).status).toBe(404);
});

test.each([
  ['{', 400],
  ['null', 400],
  ['{"tracks":[null]}', 400],
  [`"${'x'.repeat(100_000)}"`, 413],
])('a bad body is refused (%#)', async (body, status) => {
  expect((await ask('POST', '/update', { origin }, body)).status).toBe(status);
});

test('a port that is in use is named', async () => {
  await expect(serve(backend, Number(port))).rejects.toThrow(`Cannot serve on port ${port}: it is in use`);
});
