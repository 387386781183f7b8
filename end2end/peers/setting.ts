import { type ChildProcess, execFile, spawn } from "node:child_process";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { inTemporaryFolder, test as base } from "../support/fixtures";
import { freePort } from "../support/ports";
import { type Person, Records } from "../support/records";
import { PASSWORD, type Server } from "../support/server";
import { Workspace } from "../support/workspace";

/** An application with the roles `admin` and `reader`, both held by ida, and a place for the program under test. */
export class Setting {
  private readonly children: ChildProcess[] = [];
  private readonly values: Record<string, string> = { COOKIE_SECRET: "0123456789abcdef0123456789abcdef" };
  private readonly held = new Map<string, number>();
  private ida: Person | undefined;
  log = "";

  constructor(
    readonly folder: string,
    readonly port: number,
    private readonly rolebook: Server,
    private readonly admin: Workspace,
  ) {}

  get url(): string {
    return `http://127.0.0.1:${String(this.port)}`;
  }

  async register(more: object): Promise<void> {
    const [admin, records] = [this.admin, new Records(this.admin)];
    await admin.call("session/sign-in", { name: "admin", password: PASSWORD });
    const create = async (area: string, details: object) =>
      admin.call<{ id: number; public_id: string }>(`${area}/create`, { details });
    const { id: application } = await create("applications", { name: "Peer", technical_name: "peer" });
    const { id: tenant } = await create("tenants", { name: "Peers", admits_others: true });
    const client = await create("clients", { name: "Peer", tenant, application, requires_role: true, ...more });
    this.ida = await records.createMember("ida", "266010002");
    for (const name of ["admin", "reader"]) {
      this.held.set(name, (await records.grant(this.ida, await records.createRole(name, { application }))).id);
    }
    const ldapPort = /ldap:\S+:(\d+)/.exec(this.rolebook.greeting)?.[1] ?? "";
    Object.assign(this.values, {
      CLIENT_ID: client.public_id,
      CLIENT_SECRET: await admin.call<string>("clients/new-secret", { id: client.id }),
      "https://ims.example.org": this.rolebook.url,
      "https://app.example.org": this.url,
      "ldaps://ims.example.org:636": `ldap://127.0.0.1:${ldapPort}`,
      "ldaps --host ims.example.org --port 636": `unencrypted --host 127.0.0.1 --port ${ldapPort}`,
    });
  }

  async withdraw(role: string): Promise<void> {
    await this.admin.call("assignments/delete", { person: this.ida?.lmid, id: this.held.get(role) });
  }

  /** The blocks of code under a heading of docs/recipes.md, with this setting's values. */
  async recipe(heading: string): Promise<string[]> {
    const page = await readFile(join(process.cwd(), "../docs/recipes.md"), "utf8");
    const section = page.split("\n## ").find((part) => part.startsWith(heading)) ?? "";
    const filled = Object.entries(this.values).reduce((text, [name, value]) => text.replaceAll(name, value), section);
    return [...filled.matchAll(/```\w+\n([^`]+)```/g)].map((block) => block[1] ?? "");
  }

  async write(name: string, content: string): Promise<void> {
    await writeFile(join(this.folder, name), content, { mode: 0o600 });
  }

  private get options(): { cwd: string; env: NodeJS.ProcessEnv } {
    const own = {
      HOME: this.folder,
      GITEA_WORK_DIR: this.folder,
      GITEA_CUSTOM: this.folder,
      GITEA_I_AM_BEING_UNSAFE_RUNNING_AS_ROOT: "true",
    };
    return {
      cwd: this.folder,
      env: { PATH: process.env.PEERS_PATH, LD_LIBRARY_PATH: process.env.PEERS_LIBRARIES, ...own },
    };
  }

  async run(script: string): Promise<string> {
    return (await promisify(execFile)("bash", ["-ec", script], this.options)).stdout;
  }

  /** Returns the process's ID. */
  start(script: string): string {
    const child = spawn("bash", ["-ec", script], this.options);
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (chunk: Buffer) => (this.log += chunk.toString()));
    this.children.push(child);
    return String(child.pid);
  }

  async stop(): Promise<void> {
    const running = this.children.filter((child) => child.exitCode === null && child.kill());
    await Promise.all(running.map((child) => new Promise((resolve) => child.once("exit", resolve))));
  }
}

export const test = base.extend<{ setting: Setting }>({
  setting: async ({ demo, browser }, use, info) => {
    await demo.stop();
    await demo.start("--ldap-listen", "127.0.0.1:0");
    const admin = await browser.newPage();
    await inTemporaryFolder(async (folder) => {
      const setting = new Setting(folder, await freePort(), demo, new Workspace(admin, demo));
      await use(setting);
      await setting.stop();
      if (info.status !== "passed") console.error(setting.log.slice(-4000));
    });
    await admin.close();
  },
});
