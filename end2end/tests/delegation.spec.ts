import { expect, test } from "../support/fixtures";
import { KeyboardWorkspace } from "../support/keyboard";
import { PASSWORD } from "../support/server";
import type { Workspace } from "../support/workspace";

async function createOrganization(app: Workspace, type: string, name: string, id: string, parent?: string) {
  await app.open("Organizations");
  await app.press("Create a new organization");
  await app.select("Type", type);
  if (parent) await app.pick(parent, "Parent");
  await expect(app.field("ID")).not.toHaveValue("");
  await app.fill({ ID: id, Name: name });
  await app.save();
  await expect(app.heading).toHaveText(name);
}

async function createUser(app: Workspace, firstName: string, lastName: string, unit: string) {
  await app.open("Users");
  await app.press("Create a new user");
  await app.fill({ "First name": firstName, "Last name": lastName, Username: firstName.toLowerCase() });
  await app.pick(unit, "Organization");
  await app.fill({ Password: PASSWORD, "Confirm password": PASSWORD });
  await app.save();
  await expect(app.heading).toHaveText(`${firstName} ${lastName}`);
}

async function createRole(app: Workspace, name: string, securityClass: string) {
  await app.open("Roles");
  await app.press("Create a new role");
  await app.fill({ Name: name, "Technical name": name.replace(" ", "_"), "Security class": securityClass });
  await app.pick("Ledger", "Application");
  await app.save();
  await expect(app.heading).toHaveText(name);
}

async function delegate(app: Workspace): Promise<void> {
  const { page, server } = app;
  test.slow();
  await app.signIn("admin");

  await test.step("create corporations, companies and a unit", async () => {
    await createOrganization(app, "Corporation", "Alder Group", "100");
    await createOrganization(app, "Company", "Alder Freight", "266", "Alder Group");
    await createOrganization(app, "Company", "Alder Retail", "031", "Alder Group");
    await createOrganization(app, "Organizational unit", "Payables", "266010001", "Alder Freight");
    await expect(app.panel.locator(".subtitle")).toHaveText("ID 266010001 · Alder Group › Alder Freight");
    await createOrganization(app, "Corporation", "Birch Holding", "200");
  });

  await test.step("leave a half-filled form, and return to it", async () => {
    await app.open("Users");
    await app.press("Create a new user");
    await app.fill({ "First name": "Anna", "Mobile number": "0171 555 0142" });
    await app.open("Organizations");
    await expect(app.panel.getByRole("link", { name: "Birch Holding" }).last()).toBeVisible();
    await app.showTab("Unsaved changes New user");
    await expect(app.field("First name")).toHaveValue("Anna");
    await expect(app.field("Mobile number")).toHaveValue("0171 555 0142");
    await expect(app.field("Mobile number")).toHaveAccessibleDescription("Start with the country code, like +49.");

    await app.fill({ "Last name": "Müller", Email: "anna@example.org", "Mobile number": "+49 (171) 555-01 42" });
    await app.pick("Payables", "Organization");
    await app.save();
    await expect(app.tab("Anna Müller")).toHaveAttribute("aria-selected", "true");
    await expect(page).toHaveURL(/\/users\/\d+$/);
    await expect(app.field("Mobile number")).toHaveValue("+491715550142");
  });

  await test.step("define an application and its roles", async () => {
    await app.open("Applications");
    await app.press("Create a new application");
    await app.fill({ Name: "Ledger", "Technical name": "ledger" });
    await app.save();
    await createRole(app, "Read books", "10");
    await createRole(app, "Close books", "40");
  });

  await test.step("appoint a corporate and a company administrator", async () => {
    await createUser(app, "Rita", "Retail", "Alder Retail");
    await createUser(app, "Boris", "Birch", "Birch Holding");
    await createUser(app, "Cora", "Corporate", "Alder Group");
    await app.grant("Corporate admin");
    await expect(app.panel.locator(".heading")).toContainText("Class 50");
    await app.grant("Corporate user administration", () => app.pick("Alder Group", "Corporation"));

    await createUser(app, "Colin", "Company", "Alder Freight");
    await app.grant("Company admin");
    await app.grant("Company user administration", () => app.pick("Alder Freight", "Company"));
    await expect(app.row("Company user administration")).toContainText(/Alder Freight.*In force/);
  });

  const names = app.panel.locator("tbody tr td:first-child");

  await test.step("the corporate administrator sees and serves one corporation", async () => {
    await app.switchTo("cora");
    await expect(page.getByRole("tab")).toHaveCount(0);
    await expect(app.menuEntries).toHaveText([
      "Home",
      "Users",
      "Organizations",
      "Tasks",
      "Upcoming",
      "Requests",
      "MyProfile",
    ]);
    await app.open("Users");
    await expect(names).toHaveText(["Colin Company", "Cora Corporate", "Anna Müller", "Rita Retail"]);
    await app.open("Organizations");
    await expect(app.panel.locator(".tree a")).toHaveText(["Alder Group", "Alder Freight", "Alder Retail"]);

    await app.find("Users", "Colin Company");
    await app.grant("Close books");
    await app.find("Users", "Anna Müller");
    await app.press("Add role");
    await expect(app.option("Close books")).toContainText("Needs class 40; this person has 10.");
    await expect(app.option("Close books")).toBeDisabled();
    await app.press("Close");
  });

  await test.step("the company administrator sees and serves one company", async () => {
    await app.switchTo("colin");
    await app.open("Users");
    await expect(names).toHaveText(["Colin Company", "Anna Müller"]);
    await app.find("Users", "Anna Müller");
    await app.grant("Read books");
    await expect(app.row("Read books")).toContainText(/Granted by Colin Company.*In force/);

    await app.press("Add role");
    await expect(app.option("Close books")).toContainText("Needs an administrator above class 40; you have 40.");
    await expect(app.option("Corporate admin")).toHaveCount(0);
    await app.choose(app.option("Close books"));
    await expect(app.dialog.getByRole("heading")).toHaveText("Add a role for Anna Müller");

    app.expectRefusal(404, "organizations/get");
    await page.goto(`${server.url}/organizations/031`);
    await expect(app.panel).toHaveText("This does not exist, or you have no access to it.");
  });
}

test("a tree is built and delegated, and each administrator is held to their part", async ({ app, server }) => {
  await server.start();
  await delegate(app);
});

test("the same can be done with the keyboard alone", async ({ page, server }) => {
  test.skip(!process.env.FULL_SIZE, "part of scripts/test slow");
  await server.start();
  const app = new KeyboardWorkspace(page, server);
  await delegate(app);
  expect(app.complaints).toEqual([]);
});
