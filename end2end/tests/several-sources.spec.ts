import { inspect } from "../support/accessibility";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";
import type { Workspace } from "../support/workspace";

const HR = `Employee ID,First name,Last name,Email,Department,Status,Contract End
7,Ida,Brandt,ida@example.org,Finance,Active,
8,Omar,Reyes,omar@example.org,Finance,Future Start,
9,Lena,Falk,lena@example.org,Sales,Active,2021-03-31
`;
const account = (name: string): string =>
  `dn: uid=${name},ou=people,dc=test\nobjectClass: inetOrgPerson\nuid: ${name}\nsn: Ldap\nmail: ${name}@example.org\n\n`;
const DIRECTORY = `${account("ida")}${account("oreyes")}dn: cn=finance,dc=test\nobjectClass: posixGroup\nmemberUid: ida\nmemberUid: oreyes\n`;

async function createSource(app: Workspace, fields: Record<string, string>): Promise<void> {
  await app.open("Sources");
  await app.press("Create source");
  await app.fill(fields);
  await app.save();
}

async function upload(app: Workspace, text: string): Promise<void> {
  const file = { name: "export.txt", mimeType: "text/plain", buffer: Buffer.from(text) };
  await app.card("Import").getByLabel("Choose a file").setInputFiles(file);
}

async function apply(app: Workspace): Promise<void> {
  await expect(app.card("Import").locator(".preview")).toHaveAttribute("aria-busy", "false");
  await app.press("Apply import");
  await expect(app.card("Import")).toContainText("The import is done.");
}

test("an HR file and an LDIF become one set of people, with HR’s names and the directory’s groups", async ({
  app,
  server,
  page,
}) => {
  await server.start();
  await app.signIn("admin");
  await createSource(app, { Name: "HR" });
  await upload(app, HR);
  await expect(app.card("Import")).toContainText("2 rejected");
  await app.card("Import").locator(".question").scrollIntoViewIfNeeded();
  await inspect(page, "import-questions");
  await apply(app);
  await app.open("Status");
  await expect(app.card("Sources")).toContainText("Rows rejected or waiting: 2");

  await app.activate(app.card("Sources").getByRole("link", { name: "HR" }));
  await upload(app, HR);
  await app.select("Meaning of “Future Start”", "Active");
  await app.press("Yes");
  await expect(app.card("Import")).toContainText("0 rejected");
  await apply(app);
  await expect(app.row("Future Start", app.card("Saved mapping"))).toContainText("Active");

  await createSource(app, { Name: "Directory", "Recognise people by": "email" });
  await upload(app, DIRECTORY);
  await app.press("1 with a change of Username");
  await expect(app.row("Ida Brandt", app.card("Import"))).toContainText("ida");
  await app.button("Apply import").scrollIntoViewIfNeeded();
  await inspect(page, "import-effects");
  await page.setViewportSize({ width: 360, height: 740 });
  await app.button("1 recognised as existing").scrollIntoViewIfNeeded();
  await inspect(page, "import-effects-narrow");
  await page.setViewportSize({ width: 1440, height: 900 });
  await apply(app);

  await app.find("Users", "Omar Reyes");
  await app.press("Merge a duplicate");
  await app.pick("Ldap", "Duplicate");
  await app.field("I know that this cannot be undone").check();
  await inspect(page, "merge");
  // The dialog's picker may ask for the name once more after the duplicate is gone.
  app.expectRefusal(404, "pickers/name");
  await app.press("Merge");
  for (const name of ["Omar Reyes", "Ida Brandt"]) {
    await app.find("Users", name);
    await expect(app.row("finance", app.card("Roles"))).toContainText("Directory");
    await expect(app.row("", app.card("Sources"))).toHaveText([/HR.*Leads.*Last name/, /Directory.*Username/]);
  }
  await expect(app.field("Username")).toHaveAccessibleDescription("From Directory");
  await app.card("Sources").scrollIntoViewIfNeeded();
  await inspect(page, "person-sources");
});

test("what is not saved, a change of kind and a purge each ask first, and a tick does not carry over", async ({
  app,
  server,
}) => {
  await server.start();
  await app.signIn("admin");
  await createSource(app, { Name: "HR" });
  await upload(app, "Login,Name,Door\nida,Ida Brandt,tulip\n");
  const partial = app.card("Import").getByLabel(/only some/);
  await partial.check();
  await app.fill({ Description: "Payroll" });
  await expect(app.card("Import").locator(".preview")).toHaveAttribute("aria-busy", "false");
  await app.press("Apply import");
  await expect(app.dialog).toContainText("are not saved");
  await app.press("Confirm and apply");
  await expect(app.card("Import")).toContainText("The import is done.");
  await upload(app, "Login,Name\nida,Ida Brandt\n");
  await expect(partial).not.toBeChecked();

  await app.select("Kind", "SCIM");
  await app.press(/^Save/);
  await expect(app.dialog).toContainText("takes no more files");
  await app.press("Cancel");

  await app.open("Sources");
  await app.press("Purge an extension");
  await app.fill({ Name: "door" });
  await app.field("I know that this cannot be undone").check();
  await app.press("Purge for good");
  await expect(app.notice).toContainText("People who had it: 1.");
});

test("switching a role off says how many lose it, and a filter is limited and warns of a typing error", async ({
  app,
  demo,
  page,
}) => {
  await app.signIn("admin");
  await app.find("Roles", "View payments");
  await app.field("Active").uncheck();
  await app.press(/^Save/);
  await expect(app.dialog).toContainText(/People who lose “View payments”: \d+\./);
  await app.press("Save");
  await expect(app.notice).toHaveText("Saved.");

  await page.goto(`${demo.url}/business-roles`);
  await app.find("Business roles", "Finance staff");
  await new Records(app).editPerson("Imre Halász", { extensions: { licence: "E3" } });
  await app.fill({ "Assignment filter": "PRESENT(extensions.license)" });
  await expect(app.panel).toContainText("The nearest name is “licence”.");
  await app.fill({ "Assignment filter": "PRESENT(extensions.licence)" });
  await app.press("Limit to an organization");
  await app.pick("Fleet");
  await expect(app.panel.locator(".chip")).toContainText(["Fleet"]);
  await inspect(page, "business-role-limits");
  await app.press(/^Save/);
  await expect(app.dialog.getByRole("button", { name: "1 gaining" })).toBeVisible();
});
