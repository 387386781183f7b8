import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";

export const PASSWORD = "correct horse battery";

function binary(): string {
  const path = process.env.SERVER_BINARY;
  if (!path) throw new Error("SERVER_BINARY is not set; run the journeys with scripts/test browser");
  return path;
}

/** Runs the real binary with its own data directory. */
export class Server {
  url = "";
  /** What the server printed on stdout while it started. */
  greeting = "";
  environment: Record<string, string> = { ROLEBOOK_ADMIN_PASSWORD: PASSWORD };
  private child: ChildProcess | undefined;

  constructor(readonly data: string) {}

  async command(...words: string[]): Promise<string> {
    const options = { env: { ...this.environment, ROLEBOOK_DATA: this.data }, maxBuffer: Infinity };
    return (await promisify(execFile)(binary(), words, options)).stdout;
  }

  /** A restart keeps the port, so that an open page finds the server again. */
  async start(...options: string[]): Promise<void> {
    const listen = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const child = spawn(binary(), ["serve", "--data", this.data, "--listen", listen, ...options], {
      env: this.environment,
    });
    this.child = child;
    this.greeting = "";
    let messages = "";
    child.stderr.on("data", (chunk: Buffer) => (messages += chunk.toString()));
    this.url = await new Promise<string>((resolve, reject) => {
      child.stdout.on("data", (chunk: Buffer) => {
        this.greeting += chunk.toString();
        const url = /running at (\S+)\/\n/.exec(this.greeting)?.[1];
        if (url) resolve(url);
      });
      child.on("exit", () => {
        reject(new Error(`The server ended: ${messages}`));
      });
    });
  }

  async stop(): Promise<void> {
    const child = this.child;
    this.child = undefined;
    if (child?.exitCode === null) {
      child.kill("SIGTERM");
      await once(child, "exit");
    }
  }
}
