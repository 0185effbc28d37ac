import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { messageOf, PinwaveError } from '../../kernel/errors';
import type { Command, Reply, Seen, Update } from '../protocol';
import { renderPage } from './html';

/** The board behind the page. */
export interface Backend {
  /** Waits until there is something that the page has not seen. */
  update(seen: Seen): Promise<Update>;
  command(command: Command): Promise<Reply>;
}

export interface Server {
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';
const LONGEST_BODY = 65_536;

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Another site could reach this port through the user's browser, directly or by rebinding its own name. */
function checkCaller({ headers: { host = '', origin }, method }: IncomingMessage): void {
  if (!/^(localhost|127\.0\.0\.1)(:\d+)?$/.test(host)) throw new Refusal(403, 'This host is not served');
  const isOwn = origin === undefined ? method === 'GET' : origin === `http://${host}`;
  if (!isOwn) throw new Refusal(403, 'This origin is not served');
}

async function readObject(request: IncomingMessage): Promise<object> {
  let text = '';
  for await (const piece of request.setEncoding('utf8')) {
    if (text.length <= LONGEST_BODY) text += piece;
  }
  if (text.length > LONGEST_BODY) throw new Refusal(413, 'The request is too long');
  try {
    const body: unknown = JSON.parse(text);
    if (body instanceof Object) return body;
  } catch {
    // Refused below, like any other body that is no object.
  }
  throw new Refusal(400, 'The request must be a JSON object');
}

function checkSeen(body: Partial<Seen>): Seen {
  const { tracks } = body;
  if (Array.isArray(tracks) && tracks.every((mark) => Number.isInteger(mark?.count))) return body as Seen;
  throw new Refusal(400, 'The request must list the tracks that it has');
}

/** Serves the page and one board's data, on loopback only. Port 0 takes any that is free. */
export async function serve(backend: Backend, port: number): Promise<Server> {
  const { html, policy } = await renderPage();
  const json = (data: object) => ['application/json', JSON.stringify(data)];

  async function answer(request: IncomingMessage): Promise<string[]> {
    checkCaller(request);
    switch (`${request.method} ${request.url?.split('?')[0]}`) {
      case 'GET /':
        return ['text/html', html];
      case 'POST /update':
        return json(await backend.update(checkSeen(await readObject(request))));
      case 'POST /command':
        return json(await backend.command((await readObject(request)) as Command));
      default:
        throw new Refusal(404, 'There is nothing here');
    }
  }

  const server = createServer(async (request, response) => {
    const [type, body] = await answer(request).catch((error: unknown) => {
      response.statusCode = error instanceof Refusal ? error.status : 500;
      return ['text/plain', messageOf(error)];
    });
    response.writeHead(response.statusCode, {
      'Content-Type': `${type}; charset=utf-8`,
      'Content-Security-Policy': `${policy}; frame-ancestors 'none'`,
      'Cross-Origin-Resource-Policy': 'same-origin',
      'X-Content-Type-Options': 'nosniff',
      'Cache-Control': 'no-store',
    });
    response.end(body);
  });

  await new Promise<void>((resolve, reject) => {
    server.once('error', (error: NodeJS.ErrnoException) => {
      const cause = error.code === 'EADDRINUSE' ? 'it is in use' : error.message;
      reject(new PinwaveError(`Cannot serve on port ${port}: ${cause}`));
    });
    server.listen(port, LOOPBACK, resolve);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
