import type { Browser, Page } from "@playwright/test";
import { inspect } from "../support/accessibility";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";
import { RelyingParty } from "../support/relying-party";
import { PASSWORD } from "../support/server";
import type { Workspace } from "../support/workspace";

const HOUR = 3_600_000;

async function importFile(app: Workspace, name: string, lines: string[]): Promise<void> {
  const card = app.card("Import");
  await card
    .getByLabel("Choose a file")
    .setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(lines.join("\n")) });
  await expect(card.locator(".preview")).toHaveAttribute("aria-busy", "false");
  await app.press("Apply import");
  await expect(card).toContainText("The import is done.");
}

async function signInAt(party: RelyingParty, browser: Browser, name: string): Promise<Page> {
  const page = await browser.newPage();
  await page.goto(`${party.url}/sign-in`);
  await page.getByLabel("Username or email").fill(name);
  await page.getByLabel("Password").fill(PASSWORD);
  await page.getByRole("button", { name: "Sign in" }).click();
  return page;
}

test("sign-in and tokens follow the first and last days of a file", async ({ app, demo, page, browser }) => {
  // Moving the server's time zone 24 hours east makes it the next day. It must not be near midnight in either zone.
  const west = new Date().getUTCHours() === 11 ? 11 : 12;
  const day = (days: number): string => new Date(Date.now() + (days * 24 - west) * HOUR).toISOString().slice(0, 10);
  const restartIn = async (zone: string): Promise<void> => {
    await demo.stop();
    demo.environment.ROLEBOOK_TIME_ZONE = zone;
    await demo.start();
  };
  await restartIn(`Etc/GMT+${String(west)}`);
  await app.signIn("admin");
  await app.find("Sources", "HR feed");
  await importFile(app, "staff.csv", [
    "Employee ID,Username,First Name,Last Name,Hire Date,Termination Date,Manager",
    `1,joiner,Jo,Sample,${day(1)},,3`,
    `2,leaver,Lea,Sample,2020-01-06,${day(0)},3`,
    "3,boss,Bo,Sample,2018-05-02,,",
  ]);
  const records = new Records(app);
  for (const name of ["joiner", "leaver", "boss"]) {
    const { lmid } = await records.person(`${name} sample`);
    await app.call("users/set-password", { id: lmid, password: PASSWORD });
  }
  await app.open("Upcoming");
  await expect(app.row("Sample")).toHaveText([/Lea Sample.*Last day/, /Jo Sample.*First day/]);
  await inspect(page, "upcoming");
  await app.activate(app.panel.getByRole("link", { name: "Jo Sample" }));
  await expect(app.field("First day")).toHaveValue(day(1).split("-").reverse().join("/"));
  await expect(app.panel).toContainText("Yet to start");
  await inspect(page, "joiner");

  const party = new RelyingParty();
  await party.start();
  const [application, tenant] = await Promise.all([
    records.first<{ id: number }>("applications", "erp"),
    records.first<{ id: number }>("tenants", "partners"),
  ]);
  const details = {
    name: "Till",
    application: application.id,
    tenant: tenant.id,
    redirect_uris: [`${party.url}/callback`],
  };
  const client = await app.call<{ id: number; public_id: string }>("clients/create", { details });
  await party.connect(demo.url, client.public_id, await app.call("clients/new-secret", { id: client.id }));
  await expect((await signInAt(party, browser, "joiner")).getByRole("alert")).toBeVisible();
  const leaver = await signInAt(party, browser, "leaver");
  await expect(leaver.locator("pre")).toContainText("Lea Sample");
  expect((await leaver.goto(`${party.url}/refresh`))?.status()).toBe(200);

  app.expectNetworkFailures();
  await restartIn(`Etc/GMT-${String(24 - west)}`);
  for (const path of ["/userinfo", "/refresh"]) expect((await leaver.goto(party.url + path))?.status()).toBe(500);
  await expect((await signInAt(party, browser, "leaver")).getByRole("alert")).toBeVisible();
  await expect((await signInAt(party, browser, "joiner")).locator("pre")).toContainText("Jo Sample");
  party.stop();

  await app.switchTo("boss");
  await app.activate(page.getByRole("link", { name: "My team" }));
  await expect(page.getByRole("main")).toContainText("Jo Sample");
  await expect(page.getByRole("main")).not.toContainText("Lea Sample");
  await page.setViewportSize({ width: 360, height: 740 });
  await inspect(page, "team");
});

test("business roles and scopes follow a unit that moves", async ({ app, demo, page, playwright }) => {
  await app.signIn("admin");
  const records = new Records(app);
  const { lmid } = await records.createPerson("mover");
  const company = await playwright.request.newContext({ baseURL: demo.url });
  await company.post("/api/session/sign-in", { data: { name: "company", password: PASSWORD } });
  const isInScope = async (): Promise<boolean> => (await company.post("/api/users/get", { data: { id: lmid } })).ok();
  expect([await isInScope(), (await records.held("mover", "View payments")).length]).toEqual([true, 1]);

  await app.find("Organizations", "Treasury");
  await app.press("Move organization");
  await app.pick("Internal Audit");
  await expect(app.dialog.getByRole("heading").first()).toHaveText("Move Treasury below Internal Audit");
  await expect(app.dialog.locator(".figure").first()).toHaveText("10 losing “View contacts”");
  await expect(app.row("Ruben Quiñones", app.dialog).getByRole("cell")).toHaveText([
    "Ruben Quiñones",
    "People lost: 10",
  ]);
  await inspect(page, "move-unit");
  await app.button(/^Move/).dblclick();
  await expect(app.notice).toContainText("Treasury has moved.");
  expect(await isInScope()).toBe(false);
  await expect
    .poll(async () => (await records.person("mover")).assignments.map(({ role }) => role.details.name))
    .toContain("View staff records");
  await expect.poll(() => records.held("mover", "View payments")).toEqual([]);
});

test("an administrator moves a person, and chooses which roles stay", async ({ app, demo, page }) => {
  expect(demo.url).not.toBe("");
  await app.signIn("company");
  await app.find("Users", "Anna Müller");
  await app.press("Move to another organization");
  await app.pick("Fleet", "To");
  await inspect(page, "move-person");
  await app.press("Move");
  await app.open("Tasks");
  await inspect(page, "tasks");
  await app.activate(app.panel.getByRole("link", { name: "Anna Müller" }));
  const card = app.card("Which roles stay?");
  await expect(app.row("Enter payments", card)).toContainText("Not offered in their organization");
  await inspect(page, "role-check");
  await app.row("View payments", card).getByRole("radio", { name: "Keep" }).check();
  await app.press("Keep 1, withdraw 1");
  await expect(card).toHaveCount(0);
  await expect(app.row("Enter payments", app.card("Roles"))).toHaveCount(0);
  await expect(app.row("View payments", app.card("Roles"))).toHaveCount(1);
});

test("a wrong import is undone, and an edit made since stays", async ({ app, server, page }) => {
  await server.start();
  await app.signIn("admin", "/sources");
  await app.press("Create source");
  await app.fill({ Name: "Payroll" });
  await app.save();
  const staff = (name: string, unit: string): string[] => [
    "Employee ID,First Name,Last Name,Department",
    ...["Ada", "Ben"].map((first, key) => `${String(key)},${first},${name},${unit}`),
  ];
  await importFile(app, "right.csv", [...staff("Right", "Sales"), "2,Cleo,Other,Depot"]);
  await importFile(app, "wrong.csv", [...staff("Wrong", "Stores"), "2,Cleo,Other,Depot", "3,Dora,Extra,Depot"]);
  await app.find("Users", "Ben Wrong");
  await app.press("Move to another organization");
  await app.pick("Depot", "To");
  await app.press("Move");
  await expect(app.notice).toContainText("has moved");

  await app.showTab("Payroll");
  await app.row("wrong.csv", app.card("Past runs")).getByRole("button", { name: "Report" }).click();
  await app.dialog.getByRole("button", { name: "Undo" }).click();
  await expect(app.row("changed again since", app.dialog)).toContainText("Ben");
  await inspect(page, "undo-preview");
  await app.press(/^Undo/);
  await expect(app.dialog).toContainText("It is undone.");
  await inspect(page, "undo-done");
  await app.press("Done");
  await app.open("Users");
  await app.fill({ Search: "" });
  for (const row of [/Ada Right.*Sales/, /Ben Right.*Depot/, /Dora Extra.*Disabled/])
    await expect(app.row(row)).toBeVisible();
});
