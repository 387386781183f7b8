import { execFile } from "node:child_process";
import { readFile, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import type { Page } from "@playwright/test";
import { inspectBothSizes } from "../support/accessibility";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";
import { PASSWORD, type Server } from "../support/server";

const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 40"><circle cx="20" cy="20" r="18" fill="orange"/></svg>`;

/** A passkey needs a host name. Returns a way to make the user's verification fail. */
async function withAuthenticator(page: Page, server: Server): Promise<(isUserVerified: boolean) => Promise<unknown>> {
  await server.stop();
  await server.start("--public-url", server.url.replace("127.0.0.1", "localhost"));
  const chromium = await page.context().newCDPSession(page);
  await chromium.send("WebAuthn.enable");
  const { authenticatorId } = await chromium.send("WebAuthn.addVirtualAuthenticator", {
    options: {
      protocol: "ctap2",
      transport: "internal",
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  return (isUserVerified) => chromium.send("WebAuthn.setUserVerified", { authenticatorId, isUserVerified });
}

test("a passkey is added, signs in alone and after a password, and is removed", async ({ app, demo, page }) => {
  const setVerified = await withAuthenticator(page, demo);
  const logOut = () => page.getByRole("button", { name: "Log out" }).click();
  await app.signIn("member", "/profile/security");
  await app.press("Add passkey");
  await app.fill({ Name: "Phone", "Your present password": PASSWORD });
  await app.button("Continue").dblclick();
  await expect(app.card("Passkeys")).toContainText("Phone");
  await inspectBothSizes(page, "passkeys");

  await logOut();
  await setVerified(false);
  await app.press("Sign in with a passkey");
  await expect(page.getByRole("alert")).toContainText("No passkey was used.");
  await inspectBothSizes(page, "sign-in-with-passkey");
  await setVerified(true);
  await app.press("Sign in with a passkey");
  await logOut();
  await app.enterCredentials("member");
  await expect(app.front).toContainText("Finish signing in with your passkey.");
  await app.press("Sign in with a passkey");
  await expect(page.locator(".profile")).toBeVisible();

  app.expectRefusal(401);
  await app.call("session/sign-out", {});
  await page.getByRole("link", { name: "Security" }).click();
  await app.dialog.getByRole("button", { name: "Sign in with a passkey" }).click();
  await app.card("Passkeys").getByRole("button", { name: "Remove" }).click();
  await app.fill({ "Your present password": PASSWORD });
  await app.press("Remove");
  await expect(app.notice).toContainText("The passkey was removed.");
  await logOut();
  app.expectRefusedPage(400, "/sign-on/passkey");
  await app.press("Sign in with a passkey");
  await expect(page.getByRole("alert")).toContainText("This passkey was not accepted.");
});

test("an invitation is taken up with a passkey", async ({ app, demo, page }) => {
  const policy = join(demo.data, "policy.txt");
  await writeFile(policy, "Sample policy.");
  demo.environment = { ...demo.environment, ROLEBOOK_POLICY_FILE: policy };
  await withAuthenticator(page, demo);
  await app.call("session/sign-in", { name: "admin", password: PASSWORD });
  const ida = await new Records(app).createPerson("ida", { email: "ida@example.org" });
  await app.call("users/invite", { id: ida.lmid });
  await app.call("session/sign-out", {});
  await expect(async () => {
    const folder = join(demo.data, "mail");
    const mails = await Promise.all((await readdir(folder)).map((name) => readFile(join(folder, name), "utf8")));
    const link = /http\S+\/profile\/link#[\w-]+/.exec(mails.join().replaceAll("=\r\n", ""));
    await page.goto(link?.[0] ?? "no link yet");
  }).toPass();
  await app.press("Use a passkey instead");
  await expect(app.front.getByRole("alert")).toContainText("policy");
  await page.getByRole("checkbox").check();
  await inspectBothSizes(page, "invitation-with-passkey");
  await app.press("Use a passkey instead");
  await expect(app.front).toContainText("You can now sign in with your passkey.");
  await app.front.getByRole("link").click();
  await app.press("Sign in with a passkey");
  await expect(page.locator(".profile")).toContainText("ida");
});

test("a client gets a machine, an overlapping secret, a tile, a logo and LDAP", async ({ app, demo, page }) => {
  await demo.stop();
  await demo.start("--ldap-listen", "127.0.0.1:0");
  const [records, url] = [new Records(app), /ldap:\S+\d/.exec(demo.greeting)?.[0] ?? ""];
  const bind = (name: string, password: string) =>
    promisify(execFile)("ldapwhoami", ["-x", "-H", url, "-D", name, "-w", password]);
  const shownSecret = async (): Promise<string> => {
    const secret = await app.dialog.getByRole("listitem").innerText();
    await app.press("Done");
    return secret;
  };
  await app.signIn("admin");
  const { id: tenant } = await app.call<{ id: number }>("tenants/create", {
    details: { name: "Harbour", admits_others: true },
  });
  const { id: application } = await records.first<{ id: number }>("applications", "erp");
  const details = { name: "Wiki", tenant, application, redirect_uris: ["https://wiki.example.org/back"] };
  const client = await app.call<{ public_id: string }>("clients/create", { details });
  await app.find("Tenants", "Harbour");
  const choose = (text: string) =>
    app
      .card("Logo")
      .locator("input")
      .setInputFiles({ name: "a.svg", mimeType: "image/svg+xml", buffer: Buffer.from(text) });
  app.expectRefusal(400, "tenants/set-logo");
  await choose("no picture");
  await expect(app.notice).toContainText("Choose a picture in PNG");
  await choose(LOGO);
  await expect(app.card("Logo").getByRole("img")).toBeVisible();

  await app.panel.getByRole("link", { name: "Wiki" }).click();
  await expect(app.heading).toContainText("Wiki");
  await app.fill({ "Start page": "https://wiki.example.org/" });
  await app.save();
  await app.press("Create secret");
  const first = await shownSecret();
  await app.press("Replace secret");
  await app.select("The present secret stops", "In a day");
  await app.press("Replace");
  const [second, login] = [
    await shownSecret(),
    await app.card("Connecting by LDAP").getByText("ou=clients").innerText(),
  ];
  await Promise.all([bind(login, first), bind(login, second)]);
  await app.button("Create machine account").click();
  await expect(app.card("Machine account")).toContainText("Open the machine account");
  await app.card("Connecting by LDAP").scrollIntoViewIfNeeded();
  await inspectBothSizes(page, "client-with-ldap");
  await app.press("Stop it now");
  await expect(app.notice).toContainText("The earlier secret no longer works.");
  await expect(bind(login, first)).rejects.toThrow("Invalid credentials");

  await records.createRole("Robots");
  await app.panel.getByRole("link", { name: "Open the machine account" }).click();
  await app.grant("Robots");
  await inspectBothSizes(page, "machine");
  const form = { grant_type: "client_credentials", client_id: client.public_id, client_secret: second };
  const answer = (await (await page.request.post(`${demo.url}/oauth/token`, { form })).json()) as {
    access_token: string;
  };
  expect(Buffer.from(answer.access_token.split(".")[1] ?? "", "base64url").toString()).toContain('"roles":["robots"]');

  await page.getByRole("button", { name: "Log out" }).click();
  await expect(page).toHaveURL(/sign-in/);
  await page.goto(
    `${demo.url}/oauth/authorize?client_id=${client.public_id}&response_type=code&scope=openid&redirect_uri=${details.redirect_uris.join()}`,
  );
  await expect(page.locator(".brand:has(img)")).toHaveText("Harbour");
  await inspectBothSizes(page, "branded-sign-in");

  await app.signIn("member", "/profile");
  await expect(app.card("My applications").getByRole("link")).toHaveAttribute("href", "https://wiki.example.org/");
  await inspectBothSizes(page, "my-applications");
  await page.getByRole("link", { name: "Security" }).click();
  await app.press("Create application password");
  await app.fill({ Name: "Mail", "Your present password": PASSWORD });
  await app.press("Continue");
  await bind("uid=member,ou=people,dc=rolebook", await shownSecret());
});
