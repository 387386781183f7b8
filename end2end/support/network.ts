import { once } from "node:events";
import { type IncomingMessage, type ServerResponse, createServer, request } from "node:http";
import type { AddressInfo } from "node:net";
import { brotliDecompressSync, gunzipSync } from "node:zlib";

function decompress(body: Buffer, encoding: string | undefined): Buffer {
  if (encoding === "br") return brotliDecompressSync(body);
  return encoding === "gzip" ? gunzipSync(body) : body;
}

/** A proxy between a browser and the server. Cutting it closes real sockets, including the service worker's. */
export class Network {
  url = "";
  /** The path of each request that reached the server. */
  readonly delivered: string[] = [];
  /** Changes each page, script and style sheet that the server sends. A test uses this to imitate a newer release. */
  rewriteText: ((text: string) => string) | undefined;
  rewritePath: (path: string) => string = (path) => path;
  /** The proxy answers these paths itself, with this status and a page of HTML. */
  readonly blocked = new Map<string, number>();
  private lastPath: string | undefined;
  private readonly actionsBefore = new Map<string | undefined, () => Promise<unknown>>();
  private readonly proxy = createServer((incoming, outgoing) => {
    const action = this.actionsBefore.get(incoming.url);
    this.actionsBefore.delete(incoming.url);
    void Promise.resolve(action?.()).then(() => {
      this.forward(incoming, outgoing);
    });
  });

  constructor(private readonly server: { url: string }) {}

  async connect(): Promise<void> {
    this.proxy.listen(this.url ? Number(new URL(this.url).port) : 0, "127.0.0.1");
    await once(this.proxy, "listening");
    this.url = `http://127.0.0.1:${String((this.proxy.address() as AddressInfo).port)}`;
  }

  cut(): void {
    if (this.proxy.listening) this.proxy.close();
    this.proxy.closeAllConnections();
  }

  /** Lets the next request for this path reach the server, then cuts the network before the response gets back. */
  cutAfter(path: string): void {
    this.lastPath = path;
  }

  /** Holds back the next request for this path until the action is done. */
  before(path: string, action: () => Promise<unknown>): void {
    this.actionsBefore.set(path, action);
  }

  count(path: string): number {
    return this.delivered.filter((delivered) => delivered === path).length;
  }

  private forward(incoming: IncomingMessage, outgoing: ServerResponse): void {
    const path = incoming.url ?? "/";
    const status = this.blocked.get(path);
    if (status !== undefined) {
      outgoing.writeHead(status, { "content-type": "text/html" }).end("<h1>Blocked</h1>");
      return;
    }
    const options = { method: incoming.method, headers: incoming.headers, agent: false };
    const onward = request(this.server.url + this.rewritePath(path), options, (answer) => {
      this.delivered.push(path);
      if (path === this.lastPath) {
        this.lastPath = undefined;
        answer.resume();
        this.cut();
        return;
      }
      const chunks: Buffer[] = [];
      answer.on("data", (chunk: Buffer) => chunks.push(chunk));
      answer.on("end", () => {
        const headers = { ...answer.headers };
        let body: Buffer = Buffer.concat(chunks);
        if (this.rewriteText && headers["content-type"]?.startsWith("text/")) {
          // A release build sends its assets compressed.
          body = Buffer.from(this.rewriteText(decompress(body, headers["content-encoding"]).toString()));
          delete headers["content-encoding"];
          headers["content-length"] = String(body.length);
        }
        outgoing.writeHead(answer.statusCode ?? 502, headers).end(body);
      });
    });
    onward.on("error", () => outgoing.destroy());
    incoming.pipe(onward);
  }
}
