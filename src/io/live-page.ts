import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname, networkInterfaces } from "node:os";
import { InputError, messageOf } from "../errors.js";

export interface ServeOptions {
  /** The address to listen on. Any but the default, 127.0.0.1, puts a random token in the page's address. */
  host?: string;
  /** A free one by default. */
  port?: number;
}

/** One page, and the server-sent events that it reads from `events` beside it. Nothing goes the other way. */
export interface LivePage {
  urls: string[];
  send(data: unknown): void;
  close(): Promise<void>;
}

const LOCAL = "127.0.0.1";
const MOST_CONNECTIONS = 64;
const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy":
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; " +
    "connect-src 'self'; frame-ancestors 'none'",
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
};

/** The addresses to give a user, who cannot open "every address". */
function addressesOf(host: string): string[] {
  if (host !== "0.0.0.0" && host !== "::") return [host];
  const own = Object.values(networkInterfaces())
    .flatMap((list) => list ?? [])
    .filter(
      ({ internal, family, scopeid }) => !internal && (family === "IPv4" || (host === "::" && !scopeid)),
    );
  return own.length > 0 ? own.map(({ address }) => address) : [LOCAL];
}

const isSame = (a: Buffer, b: Buffer): boolean => a.length === b.length && timingSafeEqual(a, b);

export async function servePage(page: string, { host = LOCAL, port = 0 }: ServeOptions): Promise<LivePage> {
  if (!(Number.isInteger(port) && port >= 0 && port <= 65_535))
    throw new InputError("bad-usage", "The port must be a whole number up to 65535, such as 8080.");
  // Node takes an empty host for every address.
  if (!/^[\w.:-]+$/.test(host))
    throw new InputError("bad-usage", "The host must be an address of this computer, or 0.0.0.0 for all.");
  const server = createServer();
  server.maxConnections = MOST_CONNECTIONS;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new InputError(
      "cannot-serve",
      `The page cannot be served on ${host}: ${messageOf(error)}. Give an address of this computer, and a free port or none.`,
    );
  }

  const bound = (server.address() as AddressInfo).port;
  const originOf = (name: string): URL => new URL(`http://${isIPv6(name) ? `[${name}]` : name}:${bound}`);
  const root = host === LOCAL ? "/" : `/${randomBytes(8).toString("hex")}/`;
  const addresses = addressesOf(host);
  const ownNames =
    host === LOCAL ? [] : [hostname(), `${hostname()}.local`].filter((n) => /^[\w.-]+$/.test(n));
  // Any other name that leads here is a web site's, rebound to this address.
  const hosts = [...addresses, LOCAL, "localhost", ...ownNames].map((name) => originOf(name).host);
  const listeners = new Set<ServerResponse>();
  let latest = "";

  server.on("request", ({ method, url = "", headers }, response: ServerResponse) => {
    const start = (status: number, type: string): ServerResponse =>
      response.writeHead(status, { ...HEADERS, Allow: "GET", "Content-Type": `${type}; charset=utf-8` });
    const asksFor = (path: string): boolean =>
      isSame(Buffer.from(url.split("?")[0]), Buffer.from(root + path));
    if (!hosts.includes(headers.host?.toLowerCase() ?? ""))
      start(403, "text/plain").end("Open the address that ambirig printed.");
    else if (method !== "GET") start(405, "text/plain").end("This page takes no commands.");
    else if (asksFor("")) start(200, "text/html").end(page);
    else if (asksFor("events")) {
      start(200, "text/event-stream").write(`retry: 1000\n\n${latest}`);
      listeners.add(response.on("close", () => listeners.delete(response)));
    } else start(404, "text/plain").end("Open the whole address that ambirig printed.");
  });

  return {
    urls: addresses.map((address) => originOf(address).origin + root),
    send(data) {
      latest = `data: ${JSON.stringify(data)}\n\n`;
      // A slow reader misses readings rather than falls behind.
      for (const listener of listeners) if (!listener.writableNeedDrain) listener.write(latest);
    },
    async close() {
      for (const listener of listeners) listener.end();
      server.close();
      // What was just written leaves in this turn; a reader that takes nothing cannot hold the command up.
      await new Promise((resolve) => setImmediate(resolve));
      server.closeAllConnections();
    },
  };
}
