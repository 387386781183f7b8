import { behind, expect, test } from "../support/behind-network";
import { Records } from "../support/records";
import { PASSWORD } from "../support/server";

test("a dialog names its person, keeps the focus, and closes on Back", async ({ admin: app, page }) => {
  await app.find("Users", "Anna Müller");
  await app.find("Users", "Imre Halász");
  await app.press("Add role");
  await app.pick("View staff records");
  await expect(app.dialog).toContainText("For Imre Halász");
  await expect(app.field("Valid from")).toBeFocused();
  await page.goBack();
  await expect(app.dialog).toHaveCount(0);

  await app.find("Users", "Imre Halász");
  await app.grant("View staff records");
  await expect(app.button("Add role")).toBeFocused();
});

test("a log-out without a connection also ends the sign-on to applications", async ({
  admin: app,
  network,
  colleague,
  context,
}) => {
  const client = await new Records(colleague).first<{ public_id: string; details: { redirect_uris: string[] } }>(
    "clients",
    "erp",
  );
  network.cut();
  await expect(app.page.getByRole("button", { name: "Log out" })).toBeVisible();
  await app.activate(app.page.getByRole("button", { name: "Log out" }));
  await expect(app.front).toContainText("Signing in needs a connection");
  await app.page.close();

  await network.connect();
  const next = behind(network, await context.newPage());
  const request = {
    client_id: client.public_id,
    redirect_uri: client.details.redirect_uris[0] ?? "",
    response_type: "code",
    scope: "openid",
  };
  // Do not follow a redirect, which would lead to the application.
  const answer = await next.page.request.get(
    `${network.url}/oauth/authorize?${new URLSearchParams(request).toString()}`,
    { maxRedirects: 0 },
  );
  expect(await answer.text()).toContain("Sign in to");

  // The app still remembers the log-out, and must not apply it to whoever signs in next.
  await next.call("session/sign-in", { name: "company", password: PASSWORD });
  await next.page.goto(network.url);
  await expect(next.page.getByRole("navigation")).toContainText("Ruben Quiñones");
});

test("every way to a lower class warns first", async ({ admin: app, colleague }) => {
  const records = new Records(colleague);
  const lena = await records.createPerson("Lena");
  const tags = await colleague.call<{
    items: { role: { id: number; details: { name: string; class: number; tag: boolean } } }[];
  }>("roles/search", { limit: 100 });
  const tag = (level: number): { id: number; name: string } => {
    const role = tags.items.find(({ role }) => role.details.tag && role.details.class === level)?.role;
    return { id: role?.id ?? 0, name: role?.details.name ?? "" };
  };
  await records.grant(lena, tag(40).id);
  await records.grant(lena, tag(30).id, { enabled: false });

  await app.find("Users", "Lena Sample");
  await app.press(`Switch on “${tag(30).name}”`);
  await expect(app.dialog).toContainText("Lena Sample: This lowers the class from 40 to 30");
  await app.press("Cancel");

  await app.open("Users");
  await app.press("Grant a role");
  await app.pick(tag(30).name);
  await app.press("Preview");
  await expect(app.dialog).toContainText("People whose security class this lowers: 1.");
  await expect(app.row("Lena Sample")).toContainText("Class 40 → 30");
  expect((await records.person("Lena Sample")).security_class).toBe(40);
});

test("an erased person leaves a colleague’s tab title and storage", async ({ admin: app, colleague, page }) => {
  const gone = await new Records(colleague).createPerson("Vanishing");
  await page.goto(`${app.server.url}/users/${String(gone.lmid)}`);
  await expect(app.heading).toHaveText("Vanishing Sample");
  await expect(app.panel).toHaveCSS("outline-style", "none");
  await app.open("Status");
  await expect.poll(() => app.stored()).toContain("Vanishing");

  await colleague.call("users/erase", { id: gone.lmid });
  await page.evaluate(() => dispatchEvent(new Event("focus")));
  await expect(app.tab(/Vanishing/)).toHaveCount(0);
  await expect.poll(() => app.stored()).not.toContain("Vanishing");
});
