import type { Page } from "@playwright/test";
import { inspect } from "../support/accessibility";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";
import { RelyingParty } from "../support/relying-party";
import { PASSWORD } from "../support/server";
import { Upstream } from "../support/upstream";

async function claims(page: Page): Promise<unknown> {
  return JSON.parse(await page.locator("pre").innerText());
}

test("an application gets a role with its parameter, and loses it at the next refresh", async ({
  app,
  demo,
  browser,
}) => {
  const party = new RelyingParty();
  await party.start();
  await app.signIn("admin");
  await app.open("Sign-on clients");
  await app.activate(app.panel.getByRole("link", { name: "Create client" }).or(app.button("Create client")).first());
  await app.fill({
    Name: "Shop till",
    "Redirect URIs": `${party.url}/callback`,
    "Addresses after logging out": `${party.url}/goodbye`,
  });
  await app.pick("CRM", "Application");
  await app.pick("Staff", "Tenant");
  await app.save();
  await app.press("Create secret");
  const secret = await app.dialog.getByText(/^rolebook_client_/).innerText();
  await app.page.keyboard.press("Escape");
  const [issuer = "", , id = ""] = await app.card("Values for the application").locator("code").allInnerTexts();
  expect(issuer).toBe(demo.url);
  await party.connect(issuer, id, secret);

  await app.find("Users", "Meera Kulkarni");
  await app.grant("Give discounts", () => app.fill({ Percent: "12.5" }));
  const granted = { roles: ["give_discounts"], role_parameters: { give_discounts: [{ Percent: ["12.5"] }] } };
  await app.showTab("Shop till");
  await app.pick("Meera Kulkarni", "Person");
  await expect(app.card("Preview of the claims")).toContainText("give_discounts");

  const visitor = await (await browser.newContext({ viewport: { width: 360, height: 740 } })).newPage();
  const fetched: string[] = [];
  visitor.on("request", (request) => fetched.push(request.url()));
  await visitor.goto(`${party.url}/sign-in`);
  await expect(visitor.getByRole("heading")).toHaveText("Sign in to Shop till");
  // The page appears at once, since it loads nothing of the app.
  const scripts = fetched.flatMap((address) => /[^/]+\.(?:wasm|js)$/.exec(address) ?? []);
  expect(scripts.sort()).toEqual(["passkeys.js", "sign-in.js", "theme.js"]);
  await inspect(visitor, "sign-on");
  await visitor.getByLabel("Username or email").fill("ims");
  await visitor.getByLabel("Password").fill(PASSWORD);
  await visitor.getByRole("button", { name: "Sign in" }).click();
  expect(await claims(visitor)).toMatchObject({ name: "Meera Kulkarni", ...granted });
  await visitor.goto(`${party.url}/userinfo`);
  expect(await claims(visitor)).toMatchObject(granted);

  await app.page.getByRole("tab", { name: "Meera Kulkarni", exact: true }).click();
  await app.press("Withdraw “Give discounts”");
  await app.press("Withdraw");
  await expect(app.row("Give discounts", app.card("Roles"))).toHaveCount(0);
  await app.open("Sign-on clients");
  await app.press("Rotate");
  await app.press("Rotate");
  await expect(app.card("Signing keys")).toContainText("Published until");
  await visitor.goto(`${party.url}/refresh`);
  expect(await claims(visitor)).toMatchObject({ roles: [] });

  await visitor.goto(`${party.url}/log-out`);
  await expect(visitor).toHaveURL(`${party.url}/goodbye`);
  await visitor.goto(`${party.url}/sign-in`);
  await expect(visitor.getByRole("heading")).toHaveText("Sign in to Shop till");
  party.stop();
});

test("people sign in through the company’s provider, and an administrator links first", async ({
  app,
  demo,
  page,
  context,
}) => {
  const upstream = new Upstream();
  await demo.stop();
  Object.assign(demo.environment, await upstream.start(demo.url), { ROLEBOOK_PROVIDER_LINKS_BY_EMAIL: "true" });
  await demo.start();
  const arrive = async (subject: string, email: string, verified: boolean): Promise<void> => {
    upstream.account = { subject, email: `${email}@larkspur.example`, email_verified: verified };
    await context.clearCookies();
    await page.goto(demo.url);
    await page.getByRole("link", { name: "Sign in with Central" }).click();
  };

  app.expectRefusedPage(403, "/sign-on/callback");
  await arrive("1", "anna.mueller", false);
  await expect(page.getByRole("alert")).toContainText("link");
  await arrive("2", "meera.kulkarni", true);
  await expect(page.getByRole("alert")).toContainText("link");
  await inspect(page, "sign-on-refused");

  await app.signIn("ims", "/profile/security");
  await page.getByRole("button", { name: "Link", exact: true }).click();
  await app.dialog.locator("[type=password]").fill(PASSWORD);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Unlink" })).toBeVisible();
  await inspect(page, "sign-on-linked");

  await demo.stop();
  demo.environment.ROLEBOOK_PASSWORD_SIGN_IN = "false";
  app.expectNetworkFailures();
  await demo.start();
  await arrive("2", "renamed", false);
  await expect(page.locator(".workspace")).toContainText("Meera Kulkarni");
  await app.activate(page.getByRole("button", { name: "Log out" }));
  await expect(page.getByRole("link", { name: "Sign in with Central" })).toBeVisible();
  await expect(page.getByLabel("Password")).toHaveCount(0);
  await inspect(page, "sign-on-only");
  await arrive("1", "anna.mueller", true);
  await expect(page.locator(".profile")).toContainText("Dr. Müller");

  // This provider reports when the person signed in only if Rolebook asks for it, so they must sign in again.
  await page.goto(`${demo.url}/profile/security`);
  await page.getByRole("button", { name: "Set up" }).click();
  await inspect(page, "sign-on-again");
  await app.dialog.getByRole("link", { name: "Sign in again" }).click();
  await expect(app.dialog).toHaveCount(0);
  await page.getByRole("button", { name: "Set up" }).click();
  await app.dialog.locator("[type=submit]").click();
  await expect(app.dialog.getByRole("img")).toBeVisible();
  upstream.stop();
});

test("an application’s sign-in leads to registering and back, and answers by form_post", async ({
  app,
  demo,
  browser,
}) => {
  const party = new RelyingParty();
  await party.start();
  await app.signIn("admin");
  const records = new Records(app);
  const open = (await app.call<{ tenants: { id: string }[] }>("account/options", {})).tenants[0];
  const { id, version, details } = await app.call<{ id: number; version: number; details: object }>("tenants/get", {
    id: Number(open?.id),
  });
  await app.call("tenants/update", { id, version, details: { ...details, admits_others: true } });
  const application = (await records.first<{ id: number }>("applications", "crm")).id;
  const client = await app.call<{ id: number; public_id: string }>("clients/create", {
    details: { name: "Till", tenant: id, application, redirect_uris: [`${party.url}/callback`] },
  });
  await party.connect(demo.url, client.public_id, await app.call("clients/new-secret", { id: client.id }));

  const visitor = await browser.newPage();
  await visitor.goto(`${party.url}/sign-in?response_mode=form_post`);
  for (const [link, heading] of [
    ["Create an account", /Register|account/],
    ["Forgotten your password?", /password/],
  ] as const) {
    await visitor.getByRole("link", { name: link }).click();
    await expect(visitor.getByRole("heading")).toHaveText(heading);
    await visitor.locator(".ways a").click();
    await expect(visitor.getByRole("heading")).toHaveText("Sign in to Till");
  }
  await visitor.getByLabel("Username or email").fill("member");
  await visitor.getByLabel("Password").fill(PASSWORD);
  await visitor.getByRole("button", { name: "Sign in" }).click();
  expect(await claims(visitor)).toMatchObject({ name: "Imre Halász", groups: [] });
  party.stop();
});
