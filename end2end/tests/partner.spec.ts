import { inspectBothSizes } from "../support/accessibility";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";

test("a partner’s administrator stays within the terms that its host sets", async ({ app, demo, page }) => {
  test.slow();
  const records = new Records(app);
  await app.signIn("admin");
  const placement = { level: "corporation", id: "900" };
  await app.call("organizations/create", { placement, details: { name: "Sample Hauliers" } });
  const [pat, driver] = [await records.createMember("pat", "900"), await records.createMember("driver", "900")];
  const routes = await records.role("Plan routes");

  await test.step("the host marks the partner and appoints its administrator", async () => {
    await app.find("Organizations", "Sample Hauliers");
    await app.press("Mark as partner");
    await app.fill({ "Mail domains": "hauliers.example" });
    await inspectBothSizes(page, "marking-partner");
    await app.press("Preview");
    await app.press("Apply");
    await expect(app.card("Partner")).toContainText("hauliers.example");
    await app.press("Add administrator");
    await app.pick("pat Sample", "Person");
    await app.press("Add");
    await expect(app.row("pat Sample", app.card("Administrators"))).toContainText("In force");
    await inspectBothSizes(page, "partner");
  });

  await test.step("without a catalogue, nothing can be granted", async () => {
    await app.switchTo("pat");
    await app.find("Users", "driver Sample");
    await app.press("Add role");
    await expect(app.dialog.locator(".remark, [role=option]").first()).toBeVisible();
    await expect(app.dialog.locator("[role=option]:not([aria-disabled])")).toHaveCount(0);
    await page.keyboard.press("Escape");
    expect(await app.refusal("assignments/grant", { person: driver.lmid, role: routes })).toBe(
      "partner_grants_from_catalogue",
    );
  });

  await test.step("addresses stay in the partner’s domain", async () => {
    app.expectRefusal(400, "users/create");
    await app.open("Users");
    await app.press("Create a new user");
    await app.fill({ "First name": "Nia", "Last name": "Sample", Email: "nia@example.org" });
    await app.pick("Sample Hauliers", "Organization");
    await app.press("Save");
    await expect(app.field("Email")).toHaveAccessibleDescription(/only addresses at: hauliers.example/);
    await app.fill({ Email: "nia@hauliers.example" });
    await app.save();
    await expect(app.heading).toHaveText("Nia Sample");
  });

  await test.step("the terms cannot be changed from within", async () => {
    await app.find("Organizations", "Sample Hauliers");
    await expect(app.field("Valid until")).not.toBeEditable();
    await expect(app.button("Change mail domains")).toHaveCount(0);
    await inspectBothSizes(page, "partner-from-within");
    const { version, details } = await app.call<{ version: number; details: object }>("organizations/get", {
      id: "900",
    });
    const longer = { id: "900", version, details: { ...details, valid_until: "2099-01-01T00:00:00Z" } };
    expect(await app.refusal("organizations/update", longer)).toBe("partner_terms");
    expect(await app.refusal("organizations/lock", { id: "900" })).toBe("partner_terms");
    expect(await app.refusal("organizations/set-partner", { id: "900", partner: null })).toBe("partner_terms");
  });

  await test.step("a catalogue opens its roles", async () => {
    await app.switchTo("admin");
    const { id: catalogue } = await records.first<{ id: number }>("catalogues", "Partner services");
    await app.call("catalogues/attach", { catalogue, unit: "900" });
    await app.switchTo("pat");
    await app.find("Users", "driver Sample");
    await app.grant("Plan routes");
  });

  await test.step("the contract’s end suspends the partner’s people", async () => {
    await app.switchTo("admin");
    await app.find("Organizations", "Sample Hauliers");
    await app.fill({ "Valid until": "01/01/2020" });
    await app.save();
    await expect(app.row("Partner not valid", app.card("Direct members"))).toHaveCount(3);
    await page.goto(`${demo.url}/users/${String(pat.lmid)}`);
    await expect(app.row("In force", app.card("Roles"))).toHaveCount(0);
  });
});
