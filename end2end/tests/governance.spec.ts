import { readFile } from "node:fs/promises";
import type { Locator } from "@playwright/test";
import { expect, test } from "../support/fixtures";
import type { Workspace } from "../support/workspace";

test.beforeEach(async ({ app, demo }) => {
  expect(demo.url).not.toBe("");
  await app.signIn("ims");
});

function figure(app: Workspace, label: string): Locator {
  return app.front.locator(".figure").filter({ hasText: label }).locator("strong");
}

async function exported(app: Workspace): Promise<string> {
  const download = app.page.waitForEvent("download");
  await app.press("Export as CSV");
  return readFile(await (await download).path(), "utf8");
}

function daysAgo(days: number): string {
  return new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
}

test("a query is checked, completed and counted as one types", async ({ app, page }) => {
  await app.open("Users");
  await app.panel.getByText("Advanced search").click();
  await app.field("Query").fill("EQUAL(surname='Müller')");
  await expect(app.panel.locator(".verdict")).toContainText("Column 7: there is no attribute “surname”.");
  await expect(app.panel.locator(".verdict mark")).toHaveText("s");

  await app.field("Query").fill("");
  await page.keyboard.type("eq");
  await page.keyboard.press("Enter");
  await page.keyboard.type("last");
  await app.press("lastName");
  await page.keyboard.type("Müller')");
  await expect(app.field("Query")).toHaveValue("EQUAL(lastName='Müller')");
  await expect(app.panel.locator(".verdict")).toHaveText("Matches: 6");
  await expect(app.row("")).toHaveCount(6);

  await app.press("Insert organization");
  await app.pick("Finance");
  await expect(app.field("Query")).toHaveValue("AND(EQUAL(lastName='Müller'), IN_UNIT('266010000'))");
  await expect(app.row("")).toHaveText([/^Anna Müller/]);
  await expect(page).toHaveURL(/query=AND/);
  await page.reload();
  await expect(app.row("")).toHaveText([/^Anna Müller/]);
});

test("a key that follows a completion at once lands behind it", async ({ app, page }) => {
  await app.open("Users");
  await app.panel.getByText("Advanced search").click();
  await app.field("Query").pressSequentially("eq");
  await app.field("Query").evaluate(async (field: HTMLTextAreaElement) => {
    field.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true, cancelable: true }));
    field.setRangeText("l", field.selectionStart, field.selectionEnd, "end");
    field.dispatchEvent(new InputEvent("input", { bubbles: true }));
    await new Promise((resolve) => setTimeout(resolve));
  });
  await page.keyboard.type("ast");
  await expect(app.field("Query")).toHaveValue("EQUAL(last");
});

test("a business role is previewed, applied, changed and deleted", async ({ app }) => {
  await app.open("Business roles");
  await app.field("Search").fill("everyone active");
  await expect(app.row("")).toHaveText([/^Finance staff/]);
  await app.press("Create a new business role");
  await app.fill({ Name: "Treasurers", "Assignment filter": "IN_UNIT('266010002')" });
  await expect(app.panel.locator(".verdict")).toHaveText(/^Matches: 9\s*266010002 Treasury$/);
  await app.press("Add role");
  await app.pick("Enter payments");
  await app.fill({ Limit: "5000" });
  await app.press("Apply");
  await app.press("Create a new role");
  await app.fill({ Name: "View liquidity", "Technical name": "view_liquidity" });
  await app.pick("ERP", "Application");
  await app.press("Create and add");
  await expect(app.row("", app.card("Roles"))).toHaveText([/Enter payments.*5000/, /View liquidity/]);

  await app.press(/^Save/);
  await expect(figure(app, "gaining")).toHaveText("9");
  await figure(app, "blocked").click();
  await expect(app.row("")).toHaveText([/Enter payments: Conflicts with “Approve payments”/]);
  await app.press("Save and apply");
  await expect(app.heading).toHaveText("Treasurers");
  await expect(app.row("", app.card("Holders"))).toHaveCount(9);
  await expect(app.panel.getByRole("progressbar")).toHaveCount(0);

  await app.row("", app.card("Blocked people")).getByRole("link").first().click();
  await expect(app.row("View liquidity", app.card("Roles"))).toContainText(
    /Rule Treasurers.*While they match.*In force/,
  );
  await expect(app.card("Roles held back")).toContainText(/Enter payments.*Treasurers.*segregation of duties/);

  await app.tab("Treasurers").click();
  await app.press("Take out “View liquidity”");
  await app.press(/^Save/);
  await expect(figure(app, "losing")).toHaveText("9");
  await app.field("The roles that you took out").selectOption({ index: 1 });
  await expect(figure(app, "keeping")).toHaveText("9");
  await app.press("Save and apply");
  await expect(app.panel.locator(".subtitle")).toHaveText("Roles: 1 · Holders: 8");

  await app.press("Delete business role");
  await expect(figure(app, "losing")).toHaveText("8");
  await app.press("Delete");
  await expect(app.row("View liquidity", app.card("Roles"))).toContainText("Granted by Meera Kulkarni");
  await app.open("Business roles");
  await app.field("Search").fill("Treasurers");
  await expect(app.panel).toContainText("Nothing matches");
});

test("a business role is granted by hand, and defeats a demotion", async ({ app }) => {
  await app.find("Users", "Zoë van der Berg");
  await app.press("Add role");
  await app.pick("Payment approver");
  await app.press("Assign role");
  await expect(app.row("Approve payments", app.card("Roles"))).toContainText("Business role Payment approver");
  await expect(app.panel.locator(".heading")).toContainText("Class 30");

  await app.press("Add role");
  await app.pick("Registered user");
  await expect(app.dialog).toContainText("The class will be 30, not 10");
  await app.press("Cancel");
  await app.press("Withdraw “Payment approver”");
  await app.press("Withdraw");
  await expect(app.panel.locator(".heading")).toContainText("Class 10");
});

test("a catalogue made from a unit's tab steers the role picker", async ({ app }) => {
  const offer = async (): Promise<Locator> => {
    await app.find("Users", "Anna Müller");
    await app.press("Add role");
    await app.dialog.getByRole("combobox").fill("View staff");
    return app.option("View staff records");
  };
  await app.switchTo("unit");
  await expect(await offer()).toContainText("No catalogue of this person’s organizations offers this role.");
  await app.press("Close");

  await app.switchTo("ims");
  await app.find("Organizations", "Accounts Payable");
  await expect(app.row("", app.card("Catalogues"))).toHaveText([/Logistics.*Standard.*Inherited/, /Finance desk/]);
  await app.press("Create a new catalogue");
  await app.fill({ Name: "Staff desk" });
  await app.press("Add role");
  await app.pick("View staff records");
  await app.select("“View staff records” in the role shop", "On request");
  await app.press(/^Save/);
  await expect(app.heading).toHaveText("Accounts Payable");
  await expect(app.row("Staff desk")).toContainText(/Customer-specific.*This organization/);

  await app.switchTo("unit");
  await expect(await offer()).toContainText("Staff desk");
  await app.pick("View staff records");
  await app.press("Assign role");
  await expect(app.row("View staff records")).toContainText("In force");
  await app.page.getByRole("link", { name: "MyProfile" }).click();
  await app.open("Role shop");
  await expect(app.card("On offer")).toContainText(/View staff records.*Request/);
});

test("a catalogue role assigner finds people and grants, and nothing else", async ({ app }) => {
  await app.switchTo("assigner");
  await expect(app.menuEntries).toHaveText(["Home", "Requests", "Catalogue grants", "MyProfile"]);
  await app.open("Catalogue grants");
  await app.field("Search").fill("lindqvist");
  await expect(app.row("")).toHaveCount(1);
  await app.press("Add role");
  await expect(app.dialog.locator(".name")).toHaveText(["Book stock", "Count stock", "Give discounts"]);
  await app.pick("Count stock");
  await app.pick("Store München", "Site");
  await app.press("Assign role");
  await expect(app.row("")).toContainText("Count stock");
});

test("“conflicts with” writes the filter, lists violations, and refuses grants", async ({ app }) => {
  await app.find("Roles", "Count stock");
  await app.press("Conflicts with");
  await app.pick("Enter payments");
  await app.press("Conflicts with");
  await app.pick("Book stock");
  await expect(app.field("Segregation filter")).toHaveValue(
    "OR(HAS_ROLE('erp:enter_payments'), HAS_ROLE('depot:book_stock'))",
  );
  await app.save();
  await app.row("", app.card("Existing violations")).first().getByRole("link").first().click();
  await expect(app.row(/^Depot Count stock/)).toContainText("Conflicts with “Book stock”");

  await app.find("Users", "Anna Müller");
  await app.press("Add role");
  await app.dialog.getByRole("combobox").fill("count");
  await expect(app.option("Count stock")).toContainText("Conflicts with “Enter payments” (segregation of duties).");
  await expect(app.option("Count stock")).toBeDisabled();
});

test("a tenant is created, and given to a unit and a person", async ({ app }) => {
  await app.switchTo("admin");
  await app.open("Tenants");
  await app.press("Create a new tenant");
  await app.fill({ Name: "Contractors" });
  await app.field("Self-registration is open").check();
  await app.save();
  for (const [area, name] of [
    ["Organizations", "Finance"],
    ["Users", "Anna Müller"],
  ] as const) {
    await app.find(area, name);
    await app.pick("Contractors", "Tenant");
    await app.save();
  }
  await app.tab("Contractors").click();
  await expect(app.field("Self-registration is open")).toBeChecked();
  await expect(app.row("", app.card("Organizations"))).toHaveText([/^Accounts Payable/, /^Finance/, /^Treasury/]);
  await expect(app.row("", app.card("People"))).toHaveText([/^Anna Müller/]);
});

test("the history shows changes by field, exports safely, and answers for past dates", async ({ app }) => {
  await app.find("Users", "Anna Müller");
  await app.fill({ "First name": "=Anne" });
  await app.save();
  await app.press("Withdraw “Enter payments”");
  await app.press("Withdraw");
  await expect(app.row("Enter payments")).toHaveCount(0);
  const past = app.card("Roles on another date");
  await app.fill({ "As of": daysAgo(2) });
  await expect(app.row("Enter payments", past)).toContainText("In force");
  await expect(app.row("Finance staff", past)).toHaveCount(2);
  await app.fill({ "As of": daysAgo(15) });
  await expect(app.row("Finance staff", past)).toHaveCount(0);
  await expect(app.row("Enter payments", past)).toHaveCount(1);

  await app.panel.getByRole("link", { name: "Show all" }).click();
  await expect(app.heading).toHaveText("History");
  await expect(app.row("Meera Kulkarni").first()).toContainText(/Withdrawn.*Enter payments/);
  await expect(app.row("Sample accounting service").first()).toContainText("Groups − Enter payments");
  await app.field("Event").selectOption("Changed");
  await expect(app.row("").first()).toContainText("First name Anna → =Anne");
  expect(await exported(app)).toContain(",'=Anne Müller,");

  await app.press("New search");
  await app.field("Event").selectOption("Locked by its end date");
  await expect(app.row("")).toHaveText([/System.*Job.*Warehouse Malmö/]);
  await app.find("Roles", "Enter payments");
  await app.fill({ "As of": daysAgo(2) });
  await expect(app.row("Anna Müller", app.card("Holders on another date"))).toContainText("In force");
});

test("the status counts, charts, and links to what needs attention", async ({ app }) => {
  await app.open("Status");
  await expect(figure(app, "Users")).toHaveText("274");
  await expect(app.card("Installation")).toContainText("SurrealDB 3.3.5");
  await expect(app.card("Jobs")).toContainText("No job is running");
  await expect(app.card("This installation still lacks")).toHaveCount(0);
  for (const label of ["In violation", "held back", "ends within", "In no organization"]) {
    const count = await figure(app, label).innerText();
    expect(Number(count)).toBeGreaterThan(0);
    await figure(app, label).click();
    await expect(app.panel.locator(".pager")).toContainText(`of ${count}`);
    await app.tab("Status").click();
  }
  await app.card("Changes per day").getByRole("link").first().click();
  await expect(app.heading).toHaveText("History");
  await expect(app.row("").first()).toBeVisible();
});

test("the entity browser filters, and follows edges both ways", async ({ app }) => {
  await app.open("Entity browser");
  await app.field("Entity type").selectOption("Organization");
  await app.field("Query").fill("STRING(name='*payable')");
  await expect(app.row("")).toHaveCount(1);
  await app.row("").getByRole("link").click();
  await expect(app.row("level", app.card("Stored fields"))).toContainText("unit");
  await app.row("parent", app.card("Points to")).getByRole("link").click();
  await expect(app.heading).toHaveText("Finance");
  await app.card("Pointed to by").getByRole("link", { name: "Finance staff" }).click();
  await expect(app.row("filter", app.card("Stored fields"))).toContainText("IN_UNIT('266010000')");
});

test("bulk actions preview, report for each person, and export", async ({ app }) => {
  await app.open("Users");
  await app.pick("Treasury", "Organization");
  await expect(app.panel).toContainText("For all results (9)");
  await app.press("Grant a role");
  await app.pick("Enter payments");
  await app.fill({ Limit: "100" });
  await app.press("Preview");
  await expect(app.row("").first()).toContainText(/Left out.*Conflicts with “Approve payments”/);
  await app.row("").last().getByRole("checkbox").uncheck();
  await app.press("Apply to 7");
  await expect(app.dialog).toContainText("Done for 7 of 7.");
  await app.press("Done");

  const run = async (count: number): Promise<void> => {
    await app.press(`Apply to ${String(count)}`);
    await expect(app.row("Done")).toHaveCount(count);
    await app.press("Done");
  };
  await app.press("Withdraw a role");
  await app.pick("Enter payments");
  await run(7);
  await app.press("Add to organization");
  await app.pick("Fleet");
  await run(9);
  await app.press("Disable");
  await run(9);
  await expect(app.row(/Fleet.*Disabled/)).toHaveCount(9);
  expect((await exported(app)).trimEnd().split("\n")).toHaveLength(10);
});
