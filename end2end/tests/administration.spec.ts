import { expect, test } from "../support/fixtures";

test.beforeEach(async ({ app, demo }) => {
  expect(demo.url).not.toBe("");
  await app.signIn("ims");
});

test("a person is edited, given a password, moved and disabled", async ({ app, page }) => {
  await app.find("Users", "Anna Müller");
  await app.fill({ "Last name": "Schmidt", "Date of birth": "1990-03-31", Username: "SUPPORT" });
  app.expectRefusal(409, "users/update");
  await page.keyboard.press("Control+s");
  await expect(app.field("Username")).toHaveAccessibleDescription("Someone already signs in with this name.");
  await app.fill({ Username: "anna" });
  await app.save();
  await expect(app.panel.locator(".recent")).toContainText("Last name Müller → Schmidt");

  await app.press("Set password");
  await app.fill({ Password: "another long one", "Confirm password": "another long one" });
  await app.press("Set password");
  await expect(app.notice).toContainText("The password is set.");

  await app.press("Add to organization");
  await app.dialog.getByRole("combobox").fill("malmo");
  await expect(app.option("Warehouse Malmö")).toContainText("The organization is locked");
  await app.pick("Treasury");
  await app.press("Remove Anna Schmidt from Accounts Payable");
  await app.press("Remove");
  await expect(app.row("", app.card("Organizations"))).toHaveText([/^Treasury/]);

  await app.press("Disable user");
  await app.press("Disable");
  await expect(app.row("Enter payments", app.card("Roles"))).toContainText("Person not active");
  await app.press("Enable user");
  await expect(app.row("Enter payments", app.card("Roles"))).toContainText("In force");
});

test("an organization picks up a person, is locked, and is deleted once empty", async ({ app }) => {
  await app.find("Organizations", "Treasury");
  await app.press("Create organization below");
  await expect(app.field("ID")).toHaveValue("266000001");
  await app.fill({ Name: "Cash Desk" });
  await app.pick("Anna Müller", "Manager");
  await app.save();

  await app.press("Pick up a person");
  await app.dialog.getByRole("option").first().click();
  await expect(app.row("", app.card("Direct members"))).toHaveCount(1);
  await expect(app.button("Delete organization")).toBeDisabled();
  await app.press("Lock organization");
  await expect(app.field("Name")).not.toBeEditable();
  await expect(app.button("Add member")).toBeDisabled();
  await app.press("Unlock organization");

  await app.press(/^Remove .* from Cash Desk/);
  await app.press("Remove");
  await app.press("Delete organization");
  await app.press("Delete");
  await expect(app.notice).toContainText("“Cash Desk” was deleted.");
});

test("a role with every type of parameter is defined, granted, switched off and withdrawn", async ({ app }) => {
  test.slow();
  await app.find("Applications", "Depot");
  await app.press("Create a new role");
  await app.fill({ Name: "Audit stock", "Technical name": "audit_stock" });
  const types = { Code: "Text", Notes: "Long text", Count: "Whole number", Rate: "Decimal number" };
  for (const [name, type] of Object.entries({ ...types, Urgent: "Yes or no", Due: "Date", Site: "Entity" })) {
    await app.press("Add parameter");
    await app.fill({ Name: name });
    await app.field("Type").selectOption({ label: type });
    if (name === "Site") await app.field("Entity type").selectOption({ label: "Organization" });
    if (name === "Code") {
      await app.fill({ "Format pattern": "[A-Z]{2}" });
      await app.field("Mandatory").check();
      await app.field("Multiple").check();
    }
    await app.press("Apply");
  }
  await app.save();

  await app.find("Users", "Anna Müller");
  app.expectRefusal(400, "assignments/grant");
  await app.grant("Audit stock", async () => {
    await app.fill({ Count: "many" });
    await app.press("Assign role");
    await expect(app.field("Code")).toHaveAccessibleDescription("This is required.");
    await expect(app.field("Count")).toHaveAccessibleDescription("Enter a whole number.");
    await app.fill({ Code: "ABC", Count: "7", Rate: "1.5", Notes: "Aisle 4", Due: "2099-01-02" });
    await app.field("Urgent").selectOption("Yes");
    await app.pick("Fleet", "Site");
    await app.fill({ "Valid until": "2099-03-31" });
    await app.press("Assign role");
    await expect(app.field("Code")).toHaveAccessibleDescription("The value must match [A-Z]{2}.");
    await app.press("Add another Code");
    await app.fill({ Code: "AB", "Code 2": "CD" });
  });
  const row = app.row("Audit stock", app.card("Roles"));
  await expect(row).toContainText("Code AB, CD · Notes Aisle 4 · Count 7 · Rate 1.5 · Urgent Yes · Due 2 Jan 2099");
  await expect(row).toContainText(/Site Fleet.*31 Mar 2099/);

  await app.press("Edit “Audit stock”");
  await expect(app.field("Valid until")).toHaveValue("31/03/2099");
  await app.fill({ Count: "8" });
  await app.press("Save");
  await expect(row).toContainText("Count 8");
  await app.press("Switch off “Audit stock”");
  await expect(row).toContainText("Switched off");

  await app.tab("Audit stock").click();
  await expect(app.row("", app.card("Holders"))).toHaveText([/^Anna Müller/]);
  await expect(app.button("Delete role")).toBeDisabled();
  await app.tab(/^Anna Müller/).click();
  await app.press("Withdraw “Audit stock”");
  await app.press("Withdraw");
  await expect(row).toHaveCount(0);
  await app.tab("Audit stock").click();
  await app.press("Delete role");
  await app.press("Delete");
  await expect(app.notice).toContainText("“Audit stock” was deleted.");
});

test("a person of a higher class is shown read-only, with the reason", async ({ app }) => {
  await app.switchTo("support");
  await app.find("Users", "Meera Kulkarni");
  await expect(app.panel.getByRole("note")).toContainText("a security class above yours (70)");
  await expect(app.field("Last name")).not.toBeEditable();
  await expect(app.button("Set password")).toBeDisabled();
});
