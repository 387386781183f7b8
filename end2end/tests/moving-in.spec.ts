import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { inspectBothSizes } from "../support/accessibility";
import { expect, inTemporaryFolder, test } from "../support/fixtures";
import { Server } from "../support/server";
import { LdapServer } from "../support/target-servers";
import { Workspace } from "../support/workspace";

const file = (name: string, text: string): { name: string; mimeType: string; buffer: Buffer } => ({
  name,
  mimeType: "text/plain",
  buffer: Buffer.from(text),
});

test("a matrix of existing access is previewed, creates its unknown role, and is undone", async ({
  app,
  demo,
  page,
}) => {
  expect(demo.url).toBeTruthy();
  await app.signIn("admin");
  await app.call("sources/create", { details: { name: "Old system" } });
  await app.find("Sources", "Old system");
  const matrix = "User;Plan routes;Fleet:Drive\nmember;x;x\nnobody;x;\n";
  await app.card("Import").getByLabel("Choose a file").setInputFiles(file("access.csv", matrix));
  const report = app.card("Import").locator(".report");
  await expect(report).toContainText(/1 granted.*2 rejected.*Unknown role: Fleet:Drive/s);
  await app.field("Create unknown roles").check();
  await expect(report).toContainText(/1 new roles.*2 granted.*1 rejected.*New role: Fleet:Drive.*nobody: Nobody has/s);
  await inspectBothSizes(page, "assignments-preview");
  await app.press("Apply import");
  await expect(app.card("Import")).toContainText("The import is done.");
  const holders = async (): Promise<number> =>
    (await app.call<{ total: number }>("users/search", { query: "HAS_ROLE('fleet:drive')" })).total;
  expect(await holders()).toBe(1);

  await app.press("Undo");
  await app.press("Undo");
  await expect.poll(async () => (await app.call<{ total: number }>("roles/search", { text: "Drive" })).total).toBe(0);
});

test("a realm in two files is previewed with its groups as units, and a person signs in with their old password", async ({
  app,
  demo,
  page,
}) => {
  expect(demo.url).toBeTruthy();
  const { users, ...realm } = JSON.parse(await readFile("../samples/keycloak-realm.json", "utf8")) as {
    users: object[];
  };
  await app.signIn("admin");
  await app.call("sources/create", { details: { name: "Keycloak" } });
  await app.find("Sources", "Keycloak");
  const [chooser, further] = [
    app.card("Import").getByLabel("Choose a file"),
    file("sample-users-0.json", JSON.stringify({ realm: "sample", users })),
  ];
  await chooser.setInputFiles(further);
  await expect(app.card("Import")).toContainText("This file has only users.");
  await chooser.setInputFiles([further, file("sample-realm.json", JSON.stringify(realm))]);
  const report = app.card("Import").locator(".report").first();
  await expect(report).toContainText(/3 created.*New clients: 1.*administers nothing here/s);
  await app.select("Groups become", "Organizational units");
  await app.field("Take passwords").check();
  await expect(app.card("Import").locator(".unit-tree")).toContainText(/Finance.*Payables/s);
  await expect(report).not.toContainText("were not asked for");
  await inspectBothSizes(page, "realm-preview");
  await app.press("Apply import");
  await expect(app.dialog).toContainText("The application “erp” exists already");
  await app.press("Confirm and apply");
  await expect(app.card("Import")).toContainText("The import is done.");
  await app.call("session/sign-in", { name: "bjarne", password: "old keycloak password" });
  await page.goto(`${demo.url}/profile`);
  await expect(page.locator("main")).toContainText("Bjarne");
});

test("a directory is set up, previewed and fetched, and checks a password", async ({ app, demo, page }) => {
  await inTemporaryFolder(async (folder) => {
    const ldap = new LdapServer(folder);
    try {
      await ldap.start();
      const person = "objectClass: inetOrgPerson\ncn: Ida Sample\nsn: Sample\nuserPassword: her own password\n";
      await ldap.change(`dn: uid=ida,${ldap.base}\nchangetype: add\n${person}`);
      await app.signIn("admin");
      await app.open("Sources");
      await app.press("Create source");
      await app.select("Kind", "LDAP or Active Directory");
      await app.fill({ Name: "Staff", Address: ldap.url, Login: ldap.login, "Base of the people": ldap.base });
      await app.field("The directory checks its people’s passwords").check();
      await app.save();
      const enter = async (password: string): Promise<void> => {
        await app.press("Enter credentials");
        await app.fill({ Password: password });
        await app.press("Save");
        await expect(app.dialog).toBeHidden();
        await app.press("Fetch now");
      };
      app.expectRefusal(409, "sources/preview-fetch");
      await enter("wrong");
      await expect(app.card("Import")).toContainText("The credentials were not accepted.");
      await enter(ldap.password);
      await expect(app.card("Import").locator(".report").first()).toContainText("1 created");
      await inspectBothSizes(page, "directory-preview");
      await app.button("Apply import").dblclick();
      await expect(app.card("Import")).toContainText("The import is done.");
      await expect(app.panel).toContainText("Last fetched");
      await expect(app.row("", app.card("Past runs"))).toHaveCount(1);
      await app.call("session/sign-in", { name: "ida", password: "her own password" });
      await page.goto(`${demo.url}/profile`);
      await expect(page.locator("main")).toContainText("Ida");
    } finally {
      ldap.stop();
    }
  });
});

test("a change goes from a test copy to the original as a file", async ({ app, demo, page, browser }) => {
  await inTemporaryFolder(async (folder) => {
    const [copy, backup] = [new Server(join(folder, "copy")), join(folder, "backup.gz")];
    await demo.command("backup", backup);
    await copy.command("restore", backup, "--as-test");
    await copy.start();
    const tester = new Workspace(await browser.newPage(), copy);
    await tester.signIn("admin", "/applications");
    await expect(tester.page.locator(".strips")).toContainText("This is a test copy.");
    await inspectBothSizes(tester.page, "test-copy");
    const [download] = await Promise.all([tester.page.waitForEvent("download"), tester.press("Export definitions")]);
    const model = await readFile(await download.path(), "utf8");
    await tester.page.close();
    await copy.stop();

    await app.signIn("admin", "/applications");
    await expect(page.locator(".strips")).toHaveText("");
    await app.press("Apply definitions");
    const chooser = app.dialog.getByLabel("Choose a file");
    app.expectRefusal(400, "definitions/preview");
    await chooser.setInputFiles(file("staff.csv", "Name,Role\n"));
    await expect(app.dialog).toContainText("Line 1 is no valid TOML");
    await chooser.setInputFiles(file("model.toml", model));
    await expect(app.dialog).toContainText("Everything is as the file has it.");
    await expect(app.button("Apply plan")).toBeDisabled();
    const changed = model.replace('name = "Finance staff"', "$&\nactive = false") + '\n[[tenant]]\nname = "Guests"\n';
    await chooser.setInputFiles(file("model.toml", changed));
    await expect(app.row("")).toHaveText([/Guests.*Create/, /Finance staff.*Change.*People who lose access: \d+/]);
    await inspectBothSizes(page, "definitions-plan");
    await app.button("Apply plan").dblclick();
    await expect(app.notice).toContainText("The definitions are applied.");
    await app.find("Tenants", "Guests");
  });
});
