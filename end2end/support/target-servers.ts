import { type ChildProcess, execFile, spawn } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "@playwright/test";
import { freePort } from "./ports";

interface ScimResource {
  id: string;
  userName?: string;
  displayName?: string;
  active?: boolean;
  name?: { familyName: string };
  members?: { value: string }[];
}

async function answers(probe: () => Promise<unknown>): Promise<void> {
  await expect(probe).toPass({ intervals: [100] });
}

/** The SCIM service scim2-server, on loopback. */
export class ScimServer {
  readonly token = "sample-bearer-token";
  url = "";
  private child: ChildProcess | undefined;

  async start(): Promise<void> {
    const [port, tools] = [String(await freePort()), process.env.PYTHON_TOOLS ?? ""];
    const options = ["--hostname", "127.0.0.1", "--port", port, "--bearer-token", this.token];
    this.child = spawn("python3", [join(tools, "bin", "scim2-server"), ...options], {
      env: { ...process.env, PYTHONPATH: tools },
      stdio: "ignore",
    });
    this.url = `http://127.0.0.1:${port}/v2`;
    await answers(() => this.all("Users"));
  }

  stop(): void {
    this.child?.kill();
  }

  async call<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    const headers = { authorization: `Bearer ${this.token}`, "content-type": "application/scim+json" };
    const answer = await fetch(`${this.url}/${path}`, { method, headers, body: body ? JSON.stringify(body) : null });
    const text = await answer.text();
    expect(answer.ok, text).toBe(true);
    return JSON.parse(text || "null") as Answer;
  }

  async all(resources: "Users" | "Groups"): Promise<ScimResource[]> {
    return (await this.call<{ Resources?: ScimResource[] }>("GET", resources)).Resources ?? [];
  }

  /** The names of a group's members. */
  async members(group: string): Promise<string[]> {
    const members = (await this.all("Groups")).find((own) => own.displayName === group)?.members ?? [];
    const users = await this.all("Users");
    return members.map((member) => users.find((user) => user.id === member.value)?.userName ?? member.value);
  }
}

/** OpenLDAP, on loopback, with an empty tree. */
export class LdapServer {
  readonly base = "dc=example,dc=org";
  readonly login = `cn=admin,${this.base}`;
  readonly password = "sample-password";
  url = "";
  private child: ChildProcess | undefined;

  constructor(private readonly folder: string) {}

  async start(): Promise<void> {
    const settings = [
      ...["core", "cosine", "inetorgperson"].map((name) => `include /etc/ldap/schema/${name}.schema`),
      "modulepath /usr/lib/ldap\nmoduleload back_mdb\ndatabase mdb",
      `suffix ${this.base}\nrootdn ${this.login}\nrootpw ${this.password}\ndirectory ${this.folder}\n`,
    ];
    const file = join(this.folder, "slapd.conf");
    await writeFile(file, settings.join("\n"));
    this.url = `ldap://127.0.0.1:${String(await freePort())}`;
    this.child = spawn("/usr/sbin/slapd", ["-d", "0", "-h", this.url, "-f", file], { stdio: "ignore" });
    await answers(() => this.change(`dn: ${this.base}\nchangetype: add\nobjectClass: domain\n`));
  }

  stop(): void {
    this.child?.kill();
  }

  async change(ldif: string): Promise<void> {
    const file = join(this.folder, "change.ldif");
    await writeFile(file, ldif);
    await this.run("ldapmodify", "-f", file);
  }

  /** The entries that match, as LDIF. */
  async search(filter: string): Promise<string> {
    return this.run("ldapsearch", "-LLL", "-o", "ldif-wrap=no", "-b", this.base, filter);
  }

  private async run(program: string, ...options: string[]): Promise<string> {
    const login = ["-x", "-H", this.url, "-D", this.login, "-w", this.password];
    return (await promisify(execFile)(program, [...login, ...options])).stdout;
  }
}
