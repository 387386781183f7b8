import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { inspect, inspectBothSizes } from "../support/accessibility";
import { test as base, expect } from "../support/fixtures";
import { type Person, Records } from "../support/records";
import { ScimServer } from "../support/target-servers";
import { Workspace } from "../support/workspace";

/** MyProfile on a phone, for people who have no administration role. */
class Phone extends Workspace {
  override get front(): Locator {
    return this.page.locator("dialog[open], body:not(:has(dialog[open])) main");
  }

  async visit(name: string, path: string): Promise<void> {
    await this.page.context().clearCookies();
    await this.signIn(name, path);
  }

  item(text: string | RegExp): Locator {
    return this.page.locator(".items > li").filter({ hasText: text });
  }

  async pressIn(item: string, name: string): Promise<void> {
    await this.item(item).getByRole("button", { name, exact: true }).click();
  }
}

const test = base.extend<{ scim: ScimServer; phone: Phone }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  scim: async ({}, use) => {
    const scim = new ScimServer();
    await scim.start();
    await use(scim);
    scim.stop();
  },
  phone: async ({ browser, server }, use) => {
    const phone = new Phone(await browser.newPage({ viewport: { width: 375, height: 740 } }), server);
    await use(phone);
    expect(phone.complaints).toEqual([]);
  },
});

const STAFF = "Employee ID,Username,First name,Last name,Department\n7,ida,Ida,Brandt,Finance\n";

async function importStaff(app: Workspace, text: string): Promise<void> {
  await app.find("Sources", "HR");
  const file = { name: "staff.csv", mimeType: "text/csv", buffer: Buffer.from(text) };
  await app.card("Import").getByLabel("Choose a file").setInputFiles(file);
  await expect(app.card("Import").locator(".preview")).toHaveAttribute("aria-busy", "false");
  await app.press("Apply import");
  await expect(app.card("Import")).toContainText("The import is done.");
}

test("a manager’s deputy and an owner approve on their phones, and a review takes access away for good", async ({
  app,
  server,
  page,
  phone,
  scim,
}) => {
  test.slow();
  await server.start();
  await app.signIn("admin");
  const records = new Records(app);
  const created = async (area: string, details: object, more: object = {}): Promise<number> =>
    (await app.call<{ id: number }>(`${area}/create`, { details, ...more })).id;
  const application = await created("applications", { name: "ERP", technical_name: "erp" });
  await created("sources", { name: "HR" });
  await importStaff(app, STAFF);
  const { id: unit } = await records.first<{ id: string }>("organizations", "Finance");
  const people: Person[] = [];
  for (const name of ["Max", "Dora", "Olga", "Anna"]) people.push(await records.createMember(name, unit));
  for (const name of ["Anna", "Ida"]) await records.editPerson(name, { manager: people[0]?.lmid });
  const parameters = [{ name: "Limit", value_type: "integer", mandatory: true }];
  const ledger = await records.createRole("Ledger", { description: "Books entries up to a limit.", parameters });
  const [news, travel] = [await records.createRole("News"), await records.createRole("Travel")];
  await created("catalogues", { name: "Shop", roles: [ledger, travel], on_request: [ledger, travel] }, { unit });
  const details = { name: "Finance staff", filter: `IN_UNIT('${unit}')`, roles: [{ role: news }] };
  await app.call("business-roles/change", { change: { create: { details } } });
  const target = await created(
    "targets",
    { name: "Cloud", kind: "scim", url: scim.url, application },
    { secret: scim.token },
  );
  await app.call("targets/activate", { id: target });

  await test.step("an administrator names the owner and the stages", async () => {
    await app.find("Roles", "Ledger");
    await app.press("Edit policy");
    await app.pick("Olga Sample", "Owners");
    await app.select("Risk", "High risk");
    await app.press("Add stage");
    await app.press("Add stage");
    await inspectBothSizes(page, "policy-dialog");
    await app.press("Save");
    await expect(app.card("Owners and approval")).toContainText(/Olga Sample.*Manager.*Owners/);
    await inspectBothSizes(page, "policy");
  });

  await test.step("two roles go in one request, and the requester sees who has each", async () => {
    await phone.visit("Anna", "/profile/shop");
    await phone.pressIn("Ledger", "Request");
    await phone.fill({ Reason: "I take over the month end.", Limit: "5000" });
    await phone.dialog.getByText("Add more roles").click();
    await phone.field("ERP: Travel").check();
    await inspect(phone.page, "request-dialog");
    await phone.press("Request");
    await expect(phone.item("now with Max Sample")).toContainText("Ledger");
    await expect(phone.item(/Administrators.*deciding now/)).toContainText("Travel");
    await inspect(phone.page, "request-stands");
  });

  await test.step("the manager’s deputy approves, and then the owner", async () => {
    await phone.visit("Max", "/profile/decisions");
    await phone.press("Name a deputy");
    await phone.pick("Dora Sample", "Deputy");
    await phone.fill({ "Last day": "2099-01-31" });
    await inspect(phone.page, "deputy-dialog");
    await phone.press("Save");
    await expect(phone.item("31 Jan 2099")).toContainText("Dora Sample");

    await phone.visit("Dora", "/profile/decisions");
    await expect(phone.item("Ledger for Anna Sample")).toContainText(/Limit: 5000.*News.*month end.*in place of Max/);
    await inspect(phone.page, "to-decide");
    await phone.press("Approve");
    await inspect(phone.page, "approve-dialog");
    await phone.button("Approve").dblclick();
    await expect(phone.front).toContainText("Nothing waits for your decision.");
    expect(await scim.members("ledger")).toEqual([]);

    await phone.visit("Olga", "/profile/decisions");
    await expect(phone.item("Ledger")).toContainText("approved by Dora Sample in place of Max Sample");
    await phone.press("Approve");
    await phone.press("Approve");
    await expect.poll(() => scim.members("ledger")).toEqual(["Anna"]);
  });

  await test.step("a review starts after a preview", async () => {
    await app.open("Reviews");
    await app.press("New review");
    await app.fill({ Name: "Spring review" });
    await app.pick("ERP", "Applications");
    await inspectBothSizes(page, "review-new");
    await app.press("Preview and start");
    await expect(app.row("")).toHaveText([/Review managers.*3/, /Max Sample.*3/]);
    await inspectBothSizes(page, "review-preview");
    await app.press("Start review");
    await expect(app.heading).toHaveText("Spring review");
  });

  await test.step("the manager revokes a direct role and one from a rule, and keeps one by keyboard", async () => {
    await expect.poll(() => scim.members("news")).toContain("ida");
    await phone.visit("Max", "/profile/decisions");
    await phone.pressIn("Spring review", "Review");
    await phone.select("Group by", "Role");
    await expect(phone.page.locator(".group")).toHaveText([/Ledger/, /News/]);
    await phone.select("Group by", "Person");
    await phone.field("Select Ledger for Anna Sample").check();
    await phone.field("Select News for Ida Brandt").check();
    await inspect(phone.page, "reviewing");
    await phone.press("Revoke 2");
    await phone.fill({ "Reason or ticket": "Other duties" });
    await phone.press("Revoke");
    await expect(phone.page.locator("[data-item]")).toHaveCount(1);
    await phone.page.reload();
    await phone.page.locator("[data-item]").press("k");
    await expect(phone.front).toContainText("Nothing more waits for you in this review.");
    await phone.page.goBack();
    await expect(phone.front).toContainText("Nothing waits for your decision.");
  });

  await test.step("both are gone at the target, also after the next import, and the evidence says when", async () => {
    await expect.poll(() => scim.members("ledger")).toEqual([]);
    await importStaff(app, `${STAFF.replace("Brandt", "Falk")}8,eva,Eva,Lind,Finance\n`);
    await expect.poll(async () => (await scim.members("news")).sort()).toEqual(["Anna", "Dora", "Max", "Olga", "eva"]);
    await app.find("Users", "Ida Falk");
    await expect(app.row("Spring review")).toContainText(/News.*Finance staff/);
    await inspectBothSizes(page, "exclusion");

    await app.showTab("Spring review");
    await inspectBothSizes(page, "review");
    await app.press("Close review");
    await expect(app.dialog).toContainText("will be kept: 3");
    await app.press("Close review");
    await expect(app.panel.locator("header").first()).toContainText("Closed");
    const [file] = await Promise.all([page.waitForEvent("download"), app.press("Evidence as CSV")]);
    const rows = (await readFile(await file.path(), "utf8")).split("\n").filter((row) => row.includes(",revoked,"));
    expect(rows).toEqual(Array(2).fill(expect.stringMatching(/Max Sample,.*Other duties,closed,.*Cloud: 20/)));
    await app.press("Evidence to print");
    await expect(app.row("Other duties")).toHaveCount(2);
    await page.emulateMedia({ media: "print" });
    await expect(page.getByRole("navigation")).toBeHidden();
    await inspect(page, "evidence");
  });
});

test("a super administrator allows a conflict for a time, and gives a review to someone else", async ({
  app,
  demo,
  page,
}) => {
  const records = new Records(app);
  await app.signIn("admin");
  const anna = await records.createMember("anna", "266010002");
  await records.createRole("Print");
  await records.grant(anna, await records.createRole("Void", { segregation_filter: "HAS_ROLE('erp:print')" }));
  await app.find("Users", "anna Sample");
  await app.press("Allow a conflict");
  await app.pick("Print");
  await app.press("Approve");
  await expect(app.field("Reason")).toHaveAttribute("aria-invalid", "true");
  await app.fill({ Reason: "Holiday cover" });
  await app.fill({ "Valid until": new Date(Date.now() + 5e8).toISOString().slice(0, 10) });
  await inspectBothSizes(page, "exception-dialog");
  await app.press("Approve");
  await expect(app.row("Holiday cover").first()).toContainText("Print");
  await expect(app.row(/^ERP\s*Print/, app.card("Roles"))).toContainText("Ends in");

  await app.switchTo("member");
  await page.getByRole("link", { name: "To decide 1" }).click();
  await app.press("Review");
  const [items, keep] = [page.locator("[data-item]"), page.getByRole("button", { name: "Keep", exact: true }).first()];
  await keep.hover();
  const count = await items.count();
  // The two halves of a slow double click, between which the next item has moved under the pointer.
  for (const clickCount of [1, 2]) {
    await page.mouse.down({ clickCount });
    await page.mouse.up({ clickCount });
    await expect(items).toHaveCount(count - 1);
  }
  await app.switchTo("admin");

  await page.goto(`${demo.url}/reviews`);
  await app.find("Reviews", "Treasury access");
  await app.press(/^Reassign the open items/);
  await app.pick("anna Sample");
  await expect(app.row("", app.card("Reviewers"))).toHaveText([/anna Sample/, /100\s*%\s*0\s*1\s*0$/]);
});
