import { expect, test } from "../support/behind-network";
import { Records } from "../support/records";

test("a write that keeps failing holds up no other person, and can be discarded", async ({
  admin: app,
  colleague,
  network,
}) => {
  for (const status of [503, 403]) app.expectRefusal(status);
  network.blocked.set("/api/users/update", 503);
  await app.find("Users", "Anna Müller");
  await app.fill({ Title: "Sir" });
  await app.press(/^Save/);
  await app.find("Users", "Imre Halász");
  await app.grant("View staff records");

  await app.activate(app.connection);
  await expect(app.row("Anna Müller")).toContainText("HTTP 503");
  await app.press(/^Discard: Anna Müller/);
  await app.press("Discard");
  await expect(app.connection).not.toContainText("waiting");

  network.blocked.set("/api/users/update", 403);
  await app.fill({ Title: "Prof." });
  await app.press(/^Save/);
  await expect(app.panel).toContainText("A proxy or firewall in front of Rolebook refused this (HTTP 403).");
  await expect(app.field("Title")).toHaveValue("Prof.");
  expect((await new Records(colleague).person("Anna Müller")).details.title).not.toBe("Sir");
});

test("an edit that is refused after the session ended comes back as a draft, with one plain reason", async ({
  traveller: app,
  colleague,
  network,
  page,
}) => {
  for (const status of [401, 403]) app.expectRefusal(status);
  const records = new Records(colleague);
  await app.find("Users", "Imre Halász");
  await app.showTab(/^Anna Müller/);
  network.cut();
  await app.fill({ Title: "Sir" });
  await app.press(/^Save/);
  await expect(app.connection).toContainText("1 waiting");
  await page.goto("about:blank");

  const { lmid, assignments } = await records.person("Ruben Quiñones");
  await colleague.call("users/disable", { id: lmid });
  await colleague.call("users/enable", { id: lmid });
  await colleague.call("assignments/delete", {
    person: lmid,
    id: assignments.find((held) => "OUID" in held.details.parameters)?.id,
  });
  await network.connect();
  await page.goto(network.url);
  await expect(app.field("Username or email")).toBeVisible();
  expect(await app.stored()).toContain("Fleet");
  await app.enterCredentials("company");

  await expect(app.field("Title")).toHaveValue("Sir");
  await expect(app.notice).toContainText("Not saved: Anna Müller");
  await expect(page.getByText("This needs one of these roles").filter({ visible: true })).toHaveCount(1);
  await expect(app.panel).not.toContainText("USER_ADMIN");
});

test("a link to a new person finds the half-filled tab, and a reload keeps the scroll position", async ({
  admin: app,
  page,
}) => {
  await app.open("Users");
  await app.press("Create a new user");
  await app.fill({ "First name": "Halfway" });
  await expect.poll(() => app.stored()).toContain("Halfway");
  await app.open("Users");
  await expect(app.row("")).toHaveCount(25);
  await app.panel.evaluate((panel) => (panel.scrollTop = 300));
  await expect.poll(() => app.stored()).toContain('"300"');
  await page.reload();
  await expect(app.panel).toHaveJSProperty("scrollTop", 300);

  await page.goto(`${app.server.url}/users/new`);
  await expect(app.field("First name")).toHaveValue("Halfway");
  await expect(page.getByRole("tab")).toHaveCount(2);
});
