import { readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { inspect } from "../support/accessibility";
import { expect, test } from "../support/fixtures";

const example = resolve(process.env.SAMPLE_FILES ?? "", "ldif/389ds-Example.ldif");

test("the example directory of 389 Directory Server can be searched", async ({ app, server }) => {
  test.skip(!process.env.SAMPLE_FILES, "needs SAMPLE_FILES");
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
  await expect(app.field("Roomnumber")).toHaveValue("12");
  await app.fill({ Title: "Dr." });
  await app.save();
  await expect(app.panel.locator(".recent")).toContainText("Title Dr.");
});

test("a file is uploaded, corrected, previewed and applied, and its leavers need confirming", async ({
  app,
  server,
  page,
}) => {
  await server.start();
  await app.signIn("admin", "/sources");
  await app.press("Create source");
  await app.fill({ Name: "Payroll" });
  await app.save();
  const card = app.card("Import");
  const upload = async (rows: string[]): Promise<void> => {
    const text = ["Stand 1.3.;;", "Ausweis;Vorname;Name;Geboren;Abteilung;Raum;Kennwort", ...rows].join("\r\n");
    await card
      .getByLabel("Choose a file")
      .setInputFiles({ name: "march.csv", mimeType: "text/csv", buffer: Buffer.from(text, "latin1") });
  };
  const staff = Array.from(
    { length: 7 },
    (_, number) => `00${String(number)};Jörg;Müller ${String(number)};03/04/1990;Einkauf;12;geheim`,
  );

  await upload([...staff, ";Eva;Groß;03/04/1990;Einkauf;13;geheim"]);
  await expect(card.getByRole("alert")).toContainText("No column is a key");
  await expect(app.row("Vorname", card)).toContainText("Jörg");
  await expect(card).not.toContainText("geheim");
  await app.select("Key", "Ausweis");
  await expect(card.getByRole("alert")).toContainText("ambiguous");
  await card.getByLabel("Date order").selectOption({ label: "Day first (31/03)" });
  await app.select("Take “Raum” for", "Nothing");
  await expect(card.locator(".preview")).toHaveAttribute("aria-busy", "false");
  const figures = ["7 created", "0 updated", "0 unchanged", "0 disabled", "1 rejected"];
  await expect(card.locator(".totals .figure")).toHaveText(figures);
  await card.locator(".preview").scrollIntoViewIfNeeded();
  await inspect(page, "import-preview");
  await page.setViewportSize({ width: 360, height: 740 });
  await card.locator(".columns").scrollIntoViewIfNeeded();
  await inspect(page, "import-preview-narrow");
  await page.setViewportSize({ width: 1440, height: 900 });

  await app.press("Apply import");
  await expect(card).toContainText("The import is done.");
  await expect(card.locator(".totals .figure")).toHaveText(figures);
  const download = page.waitForEvent("download");
  await app.press("Download rejected rows");
  expect(await readFile(await (await download).path(), "utf8")).toMatch(
    /\n10,.*is missing.*,,Eva,Groß,'03\/04\/1990,Einkauf,13,\n$/,
  );
  await expect(app.row("Müller", app.card("People"))).toHaveCount(7);
  await expect(app.field("Key column")).toHaveValue("Ausweis");
  await expect(app.row("Raum", app.card("Saved mapping"))).toContainText("Nothing");
  await inspect(page, "import-done");

  await upload(staff.slice(0, 1));
  await expect(card.getByRole("alert")).toContainText("would disable 6 of the source’s 7 active people");
  await app.press("Apply import");
  await app.press("Confirm and apply");
  await expect(app.row("", app.card("Past runs"))).toHaveText([/6 disabled, 1 unchanged/, /7 created/]);
  await app.row("7 created").getByRole("button", { name: "Report" }).click();
  await expect(app.row("is missing", app.dialog)).toContainText("10");
  await inspect(page, "import-report");
});
