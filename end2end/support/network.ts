import { once } from "node:events";
import { type IncomingMessage, type ServerResponse, createServer, request } from "node:http";
import type { AddressInfo } from "node:net";

/** The line between a browser and the server. Cutting it closes real sockets, those of the service worker too. */
export class Network {
  url = "";
  /** The path of each request that reached the server. */
  readonly delivered: string[] = [];
  /** Stands in for a newer release, by changing what the server answers. */
  rewrite: ((path: string, body: Buffer) => Buffer) | undefined;
  rewritePath: (path: string) => string = (path) => path;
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

  /** The next such request is carried out, and the line goes down before its answer is back. */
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
        const body = Buffer.concat(chunks);
        outgoing.writeHead(answer.statusCode ?? 502, answer.headers).end(this.rewrite?.(path, body) ?? body);
      });
    });
    onward.on("error", () => outgoing.destroy());
    incoming.pipe(onward);
  }
}
