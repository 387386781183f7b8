import { readFile } from "node:fs/promises";
import { inspect, inspectBothSizes } from "../support/accessibility";
import { checkChain } from "../support/chain";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";
import type { Workspace } from "../support/workspace";

const [SYSTEM_ADMIN_TAG, AUDIT_READER] = ["System admin", "Audit reader"];

async function download(app: Workspace, button: string): Promise<Buffer> {
  const [file] = await Promise.all([app.page.waitForEvent("download"), app.press(button)]);
  return readFile(await file.path());
}

test("an auditor reads everything, proves who held what, and changes nothing", async ({ app, demo, page }) => {
  test.slow();
  const records = new Records(app);
  await app.signIn("admin");
  const [auditor, anna] = [
    await records.createMember("auditor", "420030000"),
    await records.createMember("anna", "266010002"),
  ];
  for (const name of [SYSTEM_ADMIN_TAG, AUDIT_READER]) await records.grant(auditor, await records.role(name));

  await test.step("a copied role requires a reason", async () => {
    await app.find("Roles", "View payments");
    await app.press("Copy role");
    await expect(app.field("Technical name")).toHaveValue("VIEW_PAYMENTS_COPY");
    await app.fill({ Name: "Void cheques" });
    await expect(app.field("Technical name")).toHaveValue("VOID_CHEQUES");
    await app.field("Requires a reason or ticket").check();
    await app.save();
    await app.find("Users", "anna Sample");
    await app.grant("Void cheques", async () => {
      await app.press("Assign role");
      await expect(app.field("Reason or ticket")).toHaveAttribute("aria-invalid", "true");
      await app.fill({ "Reason or ticket": "CHG-1001" });
    });
    await expect(app.row("Void cheques", app.card("Roles"))).toContainText("CHG-1001");
    await inspectBothSizes(page, "person");
  });

  const [role, held] = [await records.role("Void cheques"), new Date().toISOString()];
  await app.press("Withdraw “Void cheques”");
  await app.fill({ "Reason or ticket": "CHG-1002" });
  await app.press("Withdraw");
  await expect(app.row("Void cheques", app.card("Roles"))).toHaveCount(0);
  await app.call("roles/delete", { id: role });
  await app.switchTo("auditor");

  await test.step("every area opens, with nothing to change", async () => {
    await inspectBothSizes(page, "auditor-home");
    const areas = ["Users", "Tenants", "Applications", "Roles", "Business roles", "Catalogues", "Targets", "Sources"];
    for (const area of areas) {
      await app.open(area);
      await expect(app.panel.getByRole("button", { name: /^Create/ })).toHaveCount(0);
      await app.panel.locator("tbody tr").last().getByRole("link").first().click();
      await expect(app.heading).not.toHaveText(area);
      await inspect(page, `auditor-${area}`);
      await expect(app.panel.getByRole("button", { name: /^(Save|Delete|Add|Remove|Disable|Pause)/ })).toHaveCount(0);
    }
    await app.find("Organizations", "Finance");
    await expect(app.field("Name")).not.toBeEditable();
    await expect(app.row("Ottilie Brückner", app.card("Administrators"))).toBeVisible();
  });

  await test.step("the history filters by its own words, and leads to the deleted role", async () => {
    await app.open("History");
    await app.select("Event", "Withdrawn");
    await expect(app.row("Granted")).toHaveCount(0);
    await expect(app.row("Void cheques")).toContainText("CHG-1002");
    await expect(app.panel.getByRole("button", { name: /^Undo/ })).toHaveCount(0);
    await app.select("Event", "Granted");
    await expect(app.row("Void cheques")).toContainText("CHG-1001");
    await app.select("Event", "Deleted");
    await app.row("Void cheques").first().getByRole("link", { name: "Void cheques" }).click();
    await expect(app.card("As it was last")).toContainText("VOID_CHEQUES");
    await inspectBothSizes(page, "deleted-role");
  });

  await test.step("a report for a past instant names the holder", async () => {
    await page.goto(`${demo.url}/reports?role=${String(role)}&at=${held}`);
    await expect(app.row("anna Sample")).toContainText("Void cheques");
    const [stamp, columns, row] = (await download(app, "Download as CSV")).toString().split(/\r?\n/);
    expect(stamp).toMatch(/As of: .*Role: Void cheques.*Created: .*Author: auditor Sample/);
    expect(columns).toContain("source_key,status,unit_id,unit_path");
    expect(row).toContain("Larkspur Group / Larkspur Logistics / Finance / Treasury");
    expect((await download(app, "Download for Excel")).subarray(0, 2).toString()).toBe("PK");
  });

  await test.step("each kind of report has rows, and one is scheduled", async () => {
    await app.press("New search");
    await inspectBothSizes(page, "report");
    for (const [kind, column] of [
      ["Leavers", "Seconds until gone"],
      ["Without a second factor", "Last sign-in"],
      ["Conflicts", "Conflicts with"],
      ["Administrators", "Scope"],
    ] as const) {
      await app.select("Report", kind);
      await expect(app.panel.getByRole("columnheader", { name: column })).toBeVisible();
      await inspect(page, `report-${kind}`);
    }
    await app.press("Save or schedule");
    await app.select("Mail it to me", "Every quarter");
    await inspectBothSizes(page, "saving-report");
    await app.press("Save");
    await expect(app.row("Administrators", app.card("Your saved reports"))).toContainText("Every quarter");
  });

  await test.step("the rest is refused", async () => {
    const [id, existing] = [anna.lmid, await records.role("Print payslips")];
    for (const [route, request] of [
      ["users/disable", { id }],
      ["users/unlock", { id }],
      ["users/erase", { id }],
      ["assignments/grant", { person: id, role: existing }],
      ["roles/delete", { id: existing }],
      ["organizations/lock", { id: "266010002" }],
      ["bulk/apply", { people: [id], action: "disable" }],
    ] as const) {
      expect(await app.refusal(route, request), route).toBe("missing_right");
    }
  });
});

test("a proof from the browser holds for an independent checker, also after an erasure", async ({
  app,
  demo,
  page,
}) => {
  await app.signIn("admin");
  await app.open("History");
  const proof = (await download(app, "Download a proof")).toString();
  await expect(page.getByRole("status").filter({ hasText: "Keep the file outside Rolebook." })).toBeVisible();
  await inspectBothSizes(page, "history-proof");
  await app.call("users/erase", { id: 1000043 });

  const chain = await demo.command("export", "chain");
  expect(checkChain(proof, chain)).toBeGreaterThan(0);
  expect(() => checkChain(proof, chain.replace("Larkspur Logistics", "Larkspur Trucks"))).toThrow("was changed");
  expect(() => checkChain(proof, chain.slice(chain.indexOf("\n")))).toThrow("the chain differs");
  expect(() => checkChain(proof.replace('"revision": ', '"revision": 1'), chain)).toThrow("not signed");
});
