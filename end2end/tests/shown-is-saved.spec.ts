import { expect, test } from "../support/behind-network";
import { Records } from "../support/records";

test("a picker saves what it shows, or says why not", async ({ admin: app, colleague, page }) => {
  const records = new Records(colleague);
  await app.open("Users");
  await app.press("Create a new user");
  await app.fill({ "First name": "Pia", "Last name": "Sample", Username: "pia", Organization: "Treasury" });
  await page.keyboard.press("Tab");
  await app.press(/^Save/);
  await expect(app.field("Organization")).toHaveValue("Treasury");
  await expect(app.panel).toContainText("Choose an entry from the list, or empty the field.");

  await colleague.call("organizations/create", {
    placement: { level: "unit", parent: "266" },
    details: { name: "Warehouse Malmö 2" },
  });
  await app.fill({ Organization: "Warehouse Malmö" });
  await expect(app.option("Warehouse Malmö 2")).toBeVisible();
  await page.keyboard.press("Enter");
  await expect(app.field("Organization")).toHaveValue("Warehouse Malmö");
  await app.pick("Treasury", "Organization");
  await app.pick("Staff", "Tenant");
  await app.save();
  await expect(app.heading).toHaveText("Pia Sample");
  await expect(app.panel).toBeFocused();

  await expect(app.field("Tenant")).toHaveValue("Staff");
  await app.fill({ Tenant: "" });
  await page.keyboard.press("Control+s");
  await expect.poll(async () => (await records.person("Pia Sample")).details.tenant).toBeNull();
});

test("unreadable criteria show no results, and a running bulk action cannot be cancelled", async ({
  admin: app,
  network,
  page,
}) => {
  await app.open("Users");
  await app.activate(app.panel.getByText("Advanced search"));
  for (const [label, text] of [
    ["Query", "EQUAL(lastName="],
    ["Organization", "Finance"],
  ] as const) {
    await expect(app.row("").first()).toBeVisible();
    await app.fill({ [label]: text });
    await expect(app.panel).toContainText("Complete or correct the search above");
    await expect(app.row("")).toHaveCount(0);
    for (const name of ["Export as CSV", "Grant a role"]) await expect(app.button(name)).toBeDisabled();
    await app.fill({ [label]: "" });
  }
  await app.pick("Finance", "Organization");
  await expect(app.field("With sub-units")).toBeChecked();
  await expect(app.row("Accounts Payable").first()).toBeVisible();

  await app.press("Grant a role");
  await app.pick("View staff records");
  await app.press("Preview");
  network.before("/api/bulk/apply", async () => {
    await expect(app.button("Cancel")).toBeDisabled();
    await page.keyboard.press("Escape");
  });
  await app.press(/^Apply to/);
  await expect(app.button("Done")).toBeVisible();
});

test("a grant’s values are checked one by one, and stored as typed", async ({ admin: app, colleague }) => {
  const records = new Records(colleague);
  const parameters = [
    { name: "Day", value_type: "date", multiple: true },
    { name: "Rate", value_type: "float", format_pattern: String.raw`\d+\.\d{2}`, multiple: true },
  ];
  await records.createRole("Billing", { parameters, validity_days: 30 });
  const lastDay = new Date(Date.now() + 30 * 86_400_000).toLocaleDateString("en-GB", { timeZone: "Europe/Berlin" });
  app.expectRefusal(400, "assignments/grant");
  await app.find("Users", "Imre Halász");
  await app.grant("Billing", async () => {
    await app.press("Add another Day");
    await app.press("Add another Rate");
    await app.fill({ Day: "01/02/2031", "Day 2": "soon", Rate: "12.50", "Rate 2": "1 2", "Valid until": lastDay });
    await app.activate(app.dialog.getByRole("button", { name: "Remove this value" }).nth(1));
    for (const wrong of ["1 2", "1.5"]) {
      await app.fill({ "Rate 2": wrong });
      await app.press("Assign role");
      await expect(app.field("Rate 2")).toBeFocused();
      await expect(app.dialog.locator("[aria-invalid=true]")).toHaveCount(1);
    }
    await app.fill({ "Rate 2": "1.55" });
  });
  const [held] = await records.held("Imre Halász", "Billing");
  expect(held?.details.parameters).toEqual({ Day: ["2031-02-01"], Rate: ["1.55", "12.50"] });
});

test("two edits of one assignment merge, and an end in the past has to be confirmed", async ({
  admin: app,
  colleague,
}) => {
  const records = new Records(colleague);
  const imre = await records.person("Imre Halász");
  const { id, details } = await records.grant(imre, await records.role("Enter payments"), {
    parameters: { Limit: ["5"] },
  });
  const theirs = async (version: number, limit: string): Promise<void> => {
    const [now] = await records.held("Imre Halász", "Enter payments");
    await colleague.call("assignments/update", {
      person: imre.lmid,
      id,
      version,
      details: { ...(now?.details ?? details), parameters: { Limit: [limit] } },
    });
  };
  app.expectRefusal(409, "assignments/update");
  await app.find("Users", "Imre Halász");
  await app.press("Edit “Enter payments”");
  await app.fill({ "Valid until": "31/03/2099" });
  await theirs(1, "7");
  await app.press("Save");
  await expect(app.row("Enter payments")).toContainText(/Limit 7.*2099/);

  await app.press("Edit “Enter payments”");
  await app.fill({ Limit: "8", "Valid until": "31/03/2001" });
  await app.press("Save");
  await expect(app.dialog).toContainText("Tick this to go on.");
  await app.field("The end lies in the past. End the role now").check();
  await theirs(3, "9");
  await app.press("Save");
  await app.press("Take theirs");
  await app.press("Save");
  await expect(app.row("Enter payments")).toContainText(/Limit 9.*2001/);
});

test("a new organization with a typed ID is saved after a reload", async ({ admin: app, page }) => {
  await page.goto(`${app.server.url}/organizations/new?parent=266`);
  await expect(app.field("ID")).toHaveValue(/^266/);
  await app.fill({ ID: "266777777", Name: "Typed" });
  await expect.poll(() => app.stored()).toContain("Typed");
  await page.reload();
  await app.save();
  await expect(page).toHaveURL(/266777777/);
});

test("a business role is saved after a colleague’s edit, and created once if the answer is lost", async ({
  admin: app,
  colleague,
  network,
}) => {
  await app.open("Business roles");
  await app.press("Create a new business role");
  await app.fill({ Name: "Nightshift" });
  await app.press(/^Save/);
  network.cutAfter("/api/business-roles/change");
  await expect(app.button(/^Save and apply/)).toBeEnabled();
  await app.press(/^Save and apply/);
  await expect(app.panel).toContainText("cannot be reached");
  await network.connect();
  await app.save();
  await expect(app.heading).toHaveText("Nightshift");

  app.expectRefusal(409, "business-roles/");
  await app.fill({ Description: "Mine" });
  const { id, version, details } = await new Records(colleague).first<{ id: number; version: number; details: object }>(
    "business-roles",
    "Nightshift",
  );
  network.before("/api/business-roles/change", () =>
    colleague.call("business-roles/change", {
      change: { update: { id, version, details: { ...details, name: "Theirs" } } },
    }),
  );
  await app.save();
  await expect(app.heading).toHaveText("Theirs");
  await expect(app.field("Description")).toHaveValue("Mine");
});

test("a double click makes one secret, which can be copied, and is not destroyed unasked", async ({
  admin: app,
  colleague,
  context,
  page,
}) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  const { details } = await new Records(colleague).first<{ details: object }>("clients", "erp");
  const { id } = await colleague.call<{ id: number }>("clients/create", {
    details: { ...details, name: "Till", confidential: true },
  });
  await app.find("Sign-on clients", "Till");
  await app.button("Create secret").evaluate((button: HTMLElement) => {
    button.click();
    button.click();
  });
  const secret = await app.dialog.getByText(/^rolebook_client_/).innerText();
  await app.press("Copy");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(secret);
  // A notice that lies under the dialog could not be clicked.
  await app.activate(app.notice.getByRole("button"));
  await app.press("Done");
  const set = await colleague.call<{ total: number }>("history/search", {
    object: `client:${String(id)}`,
    action: "secret_set",
  });
  expect(set.total).toBe(1);

  await app.select("Type", "Public");
  await app.press(/^Save/);
  await expect(app.dialog).toContainText("secret is destroyed");
});

test("a number on the status page opens a list of just that many", async ({ admin: app }) => {
  await app.open("Users");
  await app.fill({ Search: "Imre" });
  await expect(app.page).toHaveURL(/text=Imre/);
  for (const link of [app.panel.getByRole("link", { name: /^\d+ Users$/ }), app.panel.locator("a.bar[href]").last()]) {
    await app.open("Status");
    const count = /(\d+)\D*$/.exec((await link.getAttribute("title")) ?? (await link.innerText()))?.[1] ?? "none";
    await app.activate(link);
    await expect(app.panel.locator(".pager")).toContainText(new RegExp(`of ${count}$`));
  }
});
