import { type ChildProcess, execFile, spawn } from "node:child_process";
import { readFile, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect } from "@playwright/test";
import PostalMime, { type Email } from "postal-mime";
import { freePort } from "./ports";

/** The mail server aiosmtpd, on loopback. It accepts mail only after STARTTLS, and stores it in a maildir. */
export class MailServer {
  /** The environment variables that make Rolebook use this mail server and trust its certificate. */
  environment: Record<string, string> = {};
  private child: ChildProcess | undefined;

  constructor(private readonly folder: string) {}

  async start(): Promise<void> {
    const [certificate, key] = [join(this.folder, "certificate.pem"), join(this.folder, "key.pem")];
    const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=mail".split(" ");
    const extensions = ["subjectAltName=IP:127.0.0.1", "basicConstraints=critical,CA:FALSE"].flatMap((line) => [
      "-addext",
      line,
    ]);
    await promisify(execFile)("openssl", [...request, ...extensions, "-keyout", key, "-out", certificate]);

    const address = `127.0.0.1:${String(await freePort())}`;
    const options = ["--nosetuid", "--debug", "--listen", address, "--tlscert", certificate, "--tlskey", key];
    const handler = ["--class", "aiosmtpd.handlers.Mailbox", join(this.folder, "maildir")];
    const child = spawn("python3", ["-m", "aiosmtpd", ...options, ...handler], {
      env: { ...process.env, PYTHONPATH: process.env.PYTHON_TOOLS },
    });
    this.child = child;
    let log = "";
    child.stderr.on("data", (chunk: Buffer) => (log += chunk.toString()));
    await expect.poll(() => log).toContain("Server is listening");
    this.environment = { ROLEBOOK_SMTP_URL: `smtp://${address}?tls=required`, SSL_CERT_FILE: certificate };
  }

  stop(): void {
    this.child?.kill();
  }

  /** Waits for a mail, and takes it out of the mailbox. */
  async take(to: string, subject: string): Promise<Email> {
    const inbox = join(this.folder, "maildir", "new");
    const found: Email[] = [];
    const look = async (): Promise<number> => {
      for (const name of await readdir(inbox)) {
        const mail = await PostalMime.parse(await readFile(join(inbox, name)));
        if (mail.to?.[0]?.address === to && mail.subject?.includes(subject)) {
          await rm(join(inbox, name));
          return found.push(mail);
        }
      }
      return 0;
    };
    await expect.poll(look, { message: `a mail “${subject}” to ${to}`, timeout: 60_000 }).toBe(1);
    return found[0] as Email;
  }
}

/** Returns the link in a mail's HTML part, and checks that the text part has the same link. */
export function linkIn(mail: Email): string {
  const link = /href="([^"]+)"/.exec(mail.html ?? "")?.[1] ?? "no link";
  expect(mail.text).toContain(link);
  return link;
}
