import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { inspect } from "../support/accessibility";
import { test as base, expect, inTemporaryFolder } from "../support/fixtures";
import { LdapServer, ScimServer } from "../support/target-servers";
import type { Workspace } from "../support/workspace";

const test = base.extend<{ peers: { scim: ScimServer; ldap: LdapServer } }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
  peers: async ({}, use) => {
    await inTemporaryFolder(async (folder) => {
      const [scim, ldap] = [new ScimServer(), new LdapServer(folder)];
      await Promise.all([scim.start(), ldap.start()]);
      await use({ scim, ldap });
      scim.stop();
      ldap.stop();
    });
  },
});

async function importRow(app: Workspace, row: string): Promise<void> {
  await app.find("Sources", "HR");
  const text = `Employee ID,Username,First name,Last name,Email,Department,Status\n7,${row}\n`;
  const file = { name: "staff.csv", mimeType: "text/csv", buffer: Buffer.from(text) };
  await app.card("Import").getByLabel("Choose a file").setInputFiles(file);
  await expect(app.card("Import").locator(".preview")).toHaveAttribute("aria-busy", "false");
  await app.press("Apply import");
  await expect(app.card("Import")).toContainText("The import is done.");
}

async function createTarget(app: Workspace, kind: string, fields: Record<string, string>): Promise<void> {
  await app.open("Targets");
  await app.press("Create target");
  await app.select("Kind", kind);
  await app.fill(fields);
  await app.pick("ERP", "Application");
  await app.save();
}

async function enterSecret(app: Workspace, label: string, secret: string, outcome: string): Promise<void> {
  await app.press("Enter credentials");
  await app.fill({ [label]: secret });
  await app.press("Save and test");
  await expect(app.card("1. Connection")).toContainText(outcome);
}

async function previewAndSwitchOn(app: Workspace): Promise<void> {
  await expect(app.button("Switch on")).toBeDisabled();
  await app.press("Read the preview");
  await app.press("1 Missing accounts");
  await expect(app.row("Ida Brandt", app.card("4. Preview"))).toBeVisible();
  await inspect(app.page, "target-preview");
  await app.press("Switch on");
  await expect(app.dialog).toContainText("Accounts to create: 1.");
  await app.press("Switch on");
  await expect(app.card("Delivery")).toContainText("1 Enabled accounts");
}

test("a joiner from an HR file gets accounts in scim2-server and OpenLDAP, is renamed and moved, and loses both", async ({
  app,
  server,
  page,
  peers: { scim, ldap },
}) => {
  test.slow();
  await server.start();
  await app.signIn("admin");
  const { id: application } = await app.call<{ id: number }>("applications/create", {
    details: { name: "ERP", technical_name: "erp" },
  });
  const createRole = (name: string): Promise<{ role: { id: number } }> =>
    app.call("roles/create", { details: { name, technical_name: name, application } });
  const clerk = (await createRole("clerk")).role.id;
  await createRole("auditor");
  await app.call("sources/create", { details: { name: "HR" } });
  await importRow(app, "ida,Ida,Brandt,ida@example.org,Finance,Active");
  await app.call("assignments/grant", { person: 1_000_002, role: clerk });

  await test.step("the screen leads through connecting, mapping and the preview", async () => {
    await createTarget(app, "SCIM service", { Name: "Cloud", Address: scim.url });
    app.expectRefusal(409, "targets/test");
    await enterSecret(app, "Bearer token", "wrong", "The credentials were not accepted.");
    await enterSecret(app, "Bearer token", scim.token, "The connection works.");
    await inspect(page, "target-connection");
    await app.pick("Ida Brandt", "Show the values of");
    await app.press("Add attribute");
    const added = app
      .card("2. Mapping")
      .getByRole("group")
      .filter({ has: page.getByLabel("Template") })
      .last();
    await added.getByLabel("Attribute", { exact: true }).fill("title");
    await added.getByLabel("Template").fill("{unit|upper}");
    await expect(added).toContainText("→ FINANCE");
    await inspect(page, "target-mapping");
    await app.save();
    await previewAndSwitchOn(app);

    const fields = { Name: "Directory", Address: ldap.url, "Base of the accounts": ldap.base, Login: ldap.login };
    await createTarget(app, "LDAP directory", fields);
    await enterSecret(app, "Password", ldap.password, "The connection works.");
    await app.field("Containers follow the organization tree").check();
    await app.save();
    await previewAndSwitchOn(app);
    const stored = await app.stored();
    expect([scim.token, ldap.password].filter((secret) => stored.includes(secret))).toEqual([]);
    await expect.poll(() => scim.members("clerk")).toEqual(["ida"]);
    await expect.poll(() => ldap.search("(cn=clerk)")).toContain("member: uid=ida,ou=Finance,");
  });

  await test.step("a new name and another department arrive in both", async () => {
    await importRow(app, "ida.falk,Ida,Falk,ida.falk@example.org,Sales,Active");
    const renamed = { userName: "ida.falk", name: { familyName: "Falk" }, title: "SALES" };
    await expect.poll(() => scim.all("Users")).toMatchObject([renamed]);
    await expect.poll(() => ldap.search("(cn=clerk)")).toContain("member: uid=ida.falk,ou=Sales,");
    expect(await ldap.search("(objectClass=*)")).not.toContain("uid=ida,");
  });

  await test.step("a membership that was added behind Rolebook’s back is found and removed", async () => {
    const name = /^dn: (.*)/.exec(await ldap.search("(uid=ida.falk)"))?.[1] ?? "";
    await ldap.change(`dn: cn=auditor,${ldap.base}\nchangetype: modify\nadd: member\nmember: ${name}\n`);
    const [user] = await scim.all("Users");
    const group = (await scim.all("Groups")).find((own) => own.displayName === "auditor");
    await scim.call("PATCH", `Groups/${group?.id ?? ""}`, {
      schemas: ["urn:ietf:params:scim:api:messages:2.0:PatchOp"],
      Operations: [{ op: "add", path: "members", value: [{ value: user?.id }] }],
    });
    for (const target of ["Cloud", "Directory"]) {
      await app.find("Targets", target);
      await app.press("Reconcile now");
      await app.press("1 Unknown memberships");
      await expect(app.row("Ida Falk", app.card("Reconciliation"))).toContainText("auditor");
      await inspect(page, "target-findings");
      await app.press("Remove there");
      await expect(app.row("Ida Falk", app.card("Reconciliation"))).toContainText("Resolved");
    }
    expect(await scim.members("auditor")).toEqual([]);
    expect(await ldap.search("(cn=auditor)")).not.toContain("ida.falk");
  });

  await test.step("the leaver is disabled in both, and their tab says so", async () => {
    await importRow(app, "ida.falk,Ida,Falk,ida.falk@example.org,Sales,Terminated");
    await app.find("Users", "Ida Falk");
    await expect(app.row("Disabled", app.card("Accounts"))).toHaveCount(2);
    await app.card("Accounts").scrollIntoViewIfNeeded();
    await inspect(page, "target-accounts");
    expect([await scim.all("Users"), await scim.members("clerk")]).toMatchObject([[{ active: false }], []]);
    expect(await ldap.search("(|(uid=ida.falk)(cn=clerk))")).not.toMatch(/userPassword|member: uid/);
    expect(await ldap.search("(uid=ida.falk)")).toContain(`dn: uid=ida.falk,ou=disabled,${ldap.base}`);
  });
});

test("removals that the sample target holds are confirmed, and a webhook is told", async ({ app, demo, page }) => {
  const received: string[] = [];
  const receiver = createServer((request, response) => {
    request.on("data", (chunk: Buffer) => received.push(chunk.toString())).on("end", () => response.end());
  });
  await once(receiver.listen(0, "127.0.0.1").unref(), "listening");
  await app.signIn("admin");
  await expect(page).toHaveURL(`${demo.url}/`);
  await app.open("Webhooks");
  await app.press("Create webhook");
  await app.fill({ Name: "Log", Address: `http://127.0.0.1:${String((receiver.address() as AddressInfo).port)}/` });
  await app.field("person.changed").uncheck();
  await app.press(/^Save/);
  await expect(app.dialog).toContainText("whsec_");
  await app.press("Done");
  expect(await app.stored()).not.toContain("whsec_");
  await app.press("Send a test event");
  await expect(app.row("webhook.test", app.card("Log"))).toContainText("Accepted");
  await inspect(page, "webhook");

  await app.find("Targets", "Sample accounting service");
  await expect(app.card("Delivery")).toContainText("0 Waiting");
  await app.find("Roles", "View payments");
  await app.field("Active").uncheck();
  await app.press(/^Save/);
  await expect(app.dialog).toContainText("People who lose");
  await app.save();
  await app.open("Status");
  await expect(async () => {
    await app.press("Refresh");
    await expect(app.card("Targets and webhooks")).toContainText("Held removals", { timeout: 1000 });
  }).toPass();
  await inspect(page, "target-status");
  await app.activate(app.card("Targets and webhooks").getByRole("link", { name: "Sample accounting service" }));
  await app.press(/^\d+ Held removals$/);
  await expect(app.row("Removal held").first()).toBeVisible();
  await inspect(page, "target-held");
  await app.press("Confirm removals");
  await app.press("Confirm removals");
  await expect(app.card("Delivery")).toContainText("0 Waiting0 Failed0 Held removals");
  await expect.poll(() => received.join()).toContain("role.out_of_force");
});
