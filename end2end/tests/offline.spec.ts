import { behind, expect, test } from "../support/behind-network";
import type { Network } from "../support/network";
import { PASSWORD } from "../support/server";
import { Workspace } from "../support/workspace";

async function keptOnDevice(app: Workspace, text: string): Promise<void> {
  await expect.poll(() => app.stored()).toContain(text);
}

async function countOf(app: Workspace, call: string, search: object): Promise<number> {
  return (await app.call<{ total: number }>(call, search)).total;
}

async function saveOffline(app: Workspace, waiting = 1): Promise<void> {
  await app.press(/^Save/);
  await expect(app.connection).toHaveText(`Offline · ${String(waiting)} waiting`);
}

/**
 * Saves, and ends the session just before the write reaches the server. If the session ended any earlier, a read
 * that the screen still has under way could be refused first, and the sign-in dialog would cover the form.
 */
async function saveAsSessionEnds(app: Workspace, network: Network): Promise<void> {
  network.before("/api/users/update", () => app.call("session/sign-out", {}));
  await app.press(/^Save/);
  await expect(app.dialog).toContainText("Your session has ended");
}

async function startUser(app: Workspace, firstName: string): Promise<void> {
  await app.open("Users");
  await app.press("Create a new user");
  await app.fill({ "First name": firstName, "Last name": "Traveller", Username: firstName });
  await app.pick("Treasury", "Organization");
}

test("edits outlast a reload offline, wait in the queue, and are stored once", async ({
  traveller: app,
  network,
  colleague,
  page,
}) => {
  await app.fill({ Title: "Prof.", "Date of birth": "31.0" });
  await startUser(app, "Tilda");
  await keptOnDevice(app, "266010002");
  network.cut();
  await page.reload();

  await expect(app.connection).toContainText("Offline");
  await expect(app.field("First name")).toHaveValue("Tilda");
  await expect(app.field("Organization")).toHaveValue("Treasury");
  await app.field("Organization").fill("payable");
  await expect(app.panel).toContainText("Offline: only what you have seen earlier.");
  await page.keyboard.press("Escape");
  await saveOffline(app);

  await app.tab("Unsaved changes Anna Müller").click();
  await expect(app.field("Title")).toHaveValue("Prof.");
  await app.press(/^Save/);
  await expect(app.field("Date of birth")).toHaveAccessibleDescription(/Enter a date/);
  await app.fill({ "Date of birth": "31.03.1990" });
  await saveOffline(app, 2);
  await app.fill({ Title: "Prof. Dr." });
  await saveOffline(app, 3);
  await page.reload();
  await expect(app.field("Title")).toHaveValue("Prof. Dr.");
  await app.connection.click();
  await expect(app.row("")).toHaveText([/^Tilda Traveller/, /^Anna Müller.*Prof\./, /^Anna Müller.*Prof\. Dr\./]);
  await app.press("Close");

  app.expectRefusal(409, "users/update");
  await network.connect();
  await expect(app.connection).toHaveText("Online · drafts kept");
  await expect(app.tab("Tilda Traveller")).toBeVisible();
  await expect(page.getByRole("tab").getByRole("img")).toHaveCount(0);
  expect(await countOf(colleague, "users/search", { text: "tilda traveller" })).toBe(1);
  await colleague.find("Users", "Anna Müller");
  await expect(colleague.panel.locator(".recent li").filter({ hasText: "Title" })).toHaveText([
    /Prof\. → Prof\. Dr\./,
    /1990/,
  ]);
  const cached = await page.evaluate(async () => {
    const stores = await Promise.all((await caches.keys()).map((name) => caches.open(name)));
    return (await Promise.all(stores.map((store) => store.keys()))).flat().map(({ url }) => url);
  });
  expect(cached.filter((url) => !url.includes("/assets/"))).toEqual([]);
});

test("an answer that is dropped after the commit makes nothing twice", async ({
  traveller: app,
  network,
  colleague,
}) => {
  await startUser(app, "Tilda");
  network.cutAfter("/api/users/create");
  await saveOffline(app);
  await expect(app.panel).toContainText("it may have arrived");
  await expect(app.button("Take back")).toHaveCount(0);
  expect(await countOf(colleague, "users/search", { text: "tilda traveller" })).toBe(1);
  await network.connect();
  await expect(app.heading).toHaveText("Tilda Traveller");

  await app.press("Add role");
  await app.pick("Org admin");
  network.cutAfter("/api/assignments/grant");
  await app.press("Assign role");
  await expect(app.row("Org admin", app.card("Role changes not yet in effect"))).toBeVisible();
  await network.connect();
  await expect(app.row("Org admin", app.card("Roles"))).toHaveCount(1);
  await expect(app.connection).toHaveText("Online · drafts kept");
  expect([network.count("/api/users/create"), network.count("/api/assignments/grant")]).toEqual([2, 2]);
  expect(await countOf(colleague, "history/search", { text: "tilda traveller", object: "role:11" })).toBe(1);
});

test("edits to other fields merge, and for the same field one chooses", async ({
  traveller: app,
  network,
  colleague,
}) => {
  app.expectRefusal(409, "users/update");
  await colleague.find("Users", "Anna Müller");
  const meanwhile = async (mine: Record<string, string>, theirs: Record<string, string>): Promise<void> => {
    network.cut();
    await app.fill(mine);
    await saveOffline(app);
    await colleague.page.reload();
    await colleague.fill(theirs);
    await colleague.save();
    await network.connect();
  };

  await meanwhile({ Title: "Prof." }, { Telephone: "040 1234" });
  await expect(app.connection).toHaveText("Online · drafts kept");
  await expect(app.field("Telephone")).toHaveValue("040 1234");
  await expect(app.field("Title")).toHaveValue("Prof.");

  await meanwhile({ Title: "Dr.", Telephone: "040 1", "First name": "Anne" }, { Title: "Dame", Telephone: "040 2" });
  const conflict = (field: string) => app.panel.getByRole("group", { name: field });
  await expect(conflict("Title")).toContainText(/Yours\s*Dr\..*Theirs\s*Dame.*\d\d:\d\d/);
  await conflict("Title").getByRole("button", { name: "Keep yours" }).click();
  await conflict("Telephone").getByRole("button", { name: "Take theirs" }).click();
  await app.save();
  await colleague.page.reload();
  await expect(colleague.heading).toHaveText("Anne Müller");
  await expect(colleague.field("Title")).toHaveValue("Dr.");
  await expect(colleague.field("Telephone")).toHaveValue("040 2");

  await colleague.fill({ Title: "Sir" });
  await app.fill({ Title: "Rev." });
  await app.save();
  colleague.expectRefusal(409, "users/update");
  await colleague.press(/^Save/);
  await expect(colleague.panel.getByRole("group", { name: "Title" })).toContainText(/Rev\..*Ruben Quiñones/);
});

test("a right that is withdrawn while writes wait brings them back with the reason", async ({
  traveller: app,
  network,
  colleague,
  page,
}) => {
  await app.press("Add role");
  await expect(app.option("Org admin")).toBeVisible();
  await app.press("Close");
  network.cut();
  await app.fill({ Title: "Prof." });
  await saveOffline(app);
  await app.press("Add role");
  await app.pick("Org admin");
  await app.press("Assign role");
  await app.press("Withdraw “Enter payments”");
  await app.press("Withdraw");
  const pending = app.row("", app.card("Role changes not yet in effect"));
  await expect(pending).toHaveText([/Grant “Org admin”.*Waiting/, /Withdraw “Enter payments”.*Waiting/]);
  await expect(app.row("Enter payments", app.card("Roles"))).toContainText("In force");

  await colleague.find("Users", "Ruben Quiñones");
  await colleague.press("Switch off “Company user administration”");
  await expect(colleague.row("Company user administration")).toContainText("Switched off");
  app.expectRefusal(403);
  await network.connect();
  await expect(pending).toHaveText([/Refused.*needs one of these roles/, /Refused/]);
  await expect(app.tab("Unsaved changes Anna Müller")).toBeVisible();
  await page.reload();
  await expect(app.field("Title")).toHaveValue("Prof.");
  await expect(app.panel.locator(".banner.failure")).toContainText("needs one of these roles");
  expect(await countOf(colleague, "users/search", { query: "EQUAL(title='Prof.')" })).toBe(0);

  await colleague.press("Switch on “Company user administration”");
  await expect(colleague.row("Company user administration")).toContainText("In force");
  await app.save();
  await app.press("Edit again");
  await app.press("Assign role");
  await expect(app.row("Org admin", app.card("Roles"))).toContainText("In force");
});

test("an ended session asks for the password over the work, and then sends it", async ({
  traveller: app,
  network,
  page,
}) => {
  app.expectRefusal(401);
  await app.fill({ Title: "Prof." });
  await saveAsSessionEnds(app, network);
  await app.enterCredentials("company");
  await expect(app.panel.locator(".connection, .banner")).toHaveCount(0);
  await expect(app.notice).toContainText("Sent and saved: Anna Müller");

  await app.fill({ Telephone: "040 1234" });
  await keptOnDevice(app, "040 1234");
  await app.call("session/sign-out", {});
  await page.reload();
  await app.enterCredentials("company");
  await expect(app.field("Telephone")).toHaveValue("040 1234");
  await expect(app.field("Title")).toHaveValue("Prof.");
  expect(network.count("/api/users/update")).toBe(2);
});

test("someone else who signs in sees and sends nothing of it, and logging out clears it", async ({
  traveller: app,
  network,
  colleague,
  page,
}) => {
  app.expectRefusal(401);
  await app.fill({ Title: "Prof." });
  await saveAsSessionEnds(app, network);
  await app.enterCredentials("ims");
  await expect(page.getByRole("heading", { name: "Welcome, Meera Kulkarni" })).toBeVisible();
  await expect(page.getByRole("tab")).toHaveCount(0);
  await expect(app.connection).toHaveText("Online · drafts kept");

  await startUser(app, "Tilda");
  await app.fill({ Password: "never on the disk", "Confirm password": "never on the disk", Title: "Dame" });
  await keptOnDevice(app, "Dame");
  network.cut();
  await app.press(/^Save/);
  await expect(app.panel.getByRole("alert")).toContainText("a password is never stored");
  expect(await app.stored()).not.toMatch(new RegExp(`never on the disk|${PASSWORD}`));

  await page.getByRole("button", { name: "Log out" }).click();
  await expect(app.dialog).toContainText("New user");
  await app.press("Discard and log out");
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  expect(await app.stored()).not.toMatch(/Tilda|Meera/);
  await network.connect();
  await page.reload();
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  expect(await countOf(colleague, "users/search", { query: "EQUAL(title='Prof.')" })).toBe(0);

  await app.enterCredentials("company");
  await expect.poll(() => countOf(colleague, "users/search", { query: "EQUAL(title='Prof.')" })).toBe(1);
});

test("of two windows one sends, and the tabs of a crashed one come back", async ({
  traveller: app,
  network,
  context,
  page,
}) => {
  const second = behind(network, await context.newPage());
  await second.page.goto(network.url);
  await startUser(second, "Tilda");
  network.cut();
  await app.fill({ Title: "Prof." });
  await saveOffline(app);
  await expect(second.connection).toContainText("1 waiting");
  await network.connect();
  await expect(second.connection).toHaveText("Online · drafts kept");
  expect(network.count("/api/users/update")).toBe(1);

  const crashed = second.page.waitForEvent("crash");
  (await context.newCDPSession(second.page)).send("Page.crash").catch(() => undefined);
  await crashed;
  await page.reload();
  await app.tab("Unsaved changes New user").click();
  await expect(app.field("First name")).toHaveValue("Tilda");
  expect(second.complaints).toEqual([]);
});

test("a new release is offered, and keeps the drafts", async ({ traveller: app, network, demo, page }) => {
  await app.fill({ Title: "Prof." });
  const running = /assets\/\w{16}/.exec(await page.content())?.[0] ?? "";
  const newer = "assets/0123456789abcdef";
  network.rewritePath = (path) => path.replace(newer, running);
  network.rewriteText = (text) => text.replaceAll(running, newer);
  await demo.stop();
  await demo.start();
  await page.evaluate(() => window.dispatchEvent(new Event("online")));

  await expect(page.locator(".strips")).toContainText("A new release of Rolebook is ready.");
  await page.getByRole("button", { name: "Reload" }).click();
  await expect(page.locator(`script[src*="${newer}"]`)).toHaveCount(1);
  await expect(app.field("Title")).toHaveValue("Prof.");
  await expect(page.locator(".strips")).toBeEmpty();
});

test("a refused edit keeps a later value, and half a date meets a colleague’s change", async ({
  traveller: app,
  network,
  colleague,
  page,
}) => {
  app.expectRefusal(409, "users/update");
  network.cut();
  await app.fill({ Title: "One", Username: "ims" });
  await saveOffline(app);
  await app.fill({ Title: "Two" });
  await saveOffline(app, 2);
  await page.keyboard.press("Alt+w");
  await network.connect();
  await expect(app.field("Username")).toHaveAccessibleDescription("Someone already signs in with this name.");
  await expect(app.field("Title")).toHaveValue("Two");
  await expect(app.panel.locator(".conflict")).toHaveCount(0);

  await app.fill({ "Date of birth": "31.0" });
  await keptOnDevice(app, "31.0");
  await colleague.find("Users", "Anna Müller");
  await colleague.fill({ "Date of birth": "01.01.1980" });
  await colleague.save();
  await page.reload();
  await expect(app.panel.getByRole("group", { name: "Date of birth" })).toContainText(/31\.0.*1 Jan 1980/);
});

test("another person’s sign-in covers the windows of the one before", async ({ traveller: app, network, context }) => {
  await app.call("session/sign-out", {});
  const second = behind(network, await context.newPage());
  await second.signIn("unit");
  await expect(app.dialog).toContainText("Your session has ended");
});
