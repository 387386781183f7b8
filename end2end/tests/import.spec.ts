import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { expect, test } from "../support/fixtures";

const example = resolve(process.env.SAMPLE_FILES ?? "../../shared/data", "ldif/389ds-Example.ldif");

test("the example directory of 389 Directory Server can be searched", async ({ app, server }) => {
  test.skip(!existsSync(example), "SAMPLE_FILES has no ldif/389ds-Example.ldif");
  expect(JSON.parse(await server.command("import", example, "--json"))).toMatchObject({ created: 150, rejected: [] });
  await server.start();
  await app.signIn("admin", "/users");
  await expect(app.panel.locator(".pager")).toContainText("1–25 of 151");
  await app.field("Search").fill("sam carter");
  await expect(app.row("")).toHaveText([/Sam Carter.*scarter@example.com/]);
});

test("what a source delivers is read-only and stays text, and the rest can be edited", async ({ app, server }) => {
  const file = join(server.data, "staff.ldif");
  const lines = ["dn: uid=ada,ou=Research,dc=test", "uid: ada", "givenName: Ada", "sn: <b>Quill</b>", "roomNumber: 12"];
  await writeFile(file, lines.join("\r\n"));
  await server.command("import", file);
  await server.start();
  await app.signIn("admin");
  await app.find("Users", "Ada <b>Quill</b>");
  await expect(app.field("Last name")).not.toBeEditable();
  await expect(app.field("Last name")).toHaveAccessibleDescription("From staff");
  await expect(app.field("roomnumber")).toHaveValue("12");
  await app.fill({ Title: "Dr." });
  await app.save();
  await expect(app.panel.locator(".recent")).toContainText("Title Dr.");
});
