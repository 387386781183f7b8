import { expect, test } from "../support/fixtures";
import { Workspace } from "../support/workspace";

test.beforeEach(async ({ app, demo }) => {
  expect(demo.url).not.toBe("");
  await app.signIn("ims");
});

test("a search keeps its order, page and scroll position, and has an address", async ({ app, page }) => {
  await page.setViewportSize({ width: 1440, height: 600 });
  await app.open("Users");
  await app.press("LMID");
  await expect(app.row("").first()).toContainText("1000001");
  await app.press("Next page");
  await expect(app.panel.locator(".pager")).toContainText("26–50 of");
  const scrolled = await app.panel.evaluate((panel) => panel.scrollTop);
  expect(scrolled).toBeGreaterThan(100);
  await expect(page).toHaveURL(/\/users\?offset=25&order=lmid$/);

  await app.open("Roles");
  await page.goBack();
  await expect(app.heading).toHaveText("Users");
  expect(await app.panel.evaluate((panel) => panel.scrollTop)).toBe(scrolled);
  await page.goForward();
  await expect(app.heading).toHaveText("Roles");

  await page.reload();
  await app.tab("Users").click();
  await expect(app.row("").first()).toContainText("1000026");
});

test("search ignores case, accents and the order of words", async ({ app }) => {
  await app.open("Users");
  for (const text of ["muller anna", "ANNA MÜLLER", "anna mueller", "anna mül"]) {
    await app.field("Search").fill("nobody at all");
    await expect(app.panel).toContainText("Nothing matches “nobody at all”");
    await app.field("Search").fill(text);
    await expect(app.row("")).toHaveText([/^Anna Müller/]);
  }
});

test("an object has one tab, and closing it with unsaved work asks", async ({ app, page }) => {
  await app.find("Users", "Anna Müller");
  await app.fill({ Title: "Prof." });
  await page.keyboard.press("Control+k");
  await app.dialog.getByRole("combobox").fill("anna müller");
  await page.keyboard.press("Enter");
  await expect(app.dialog).toHaveCount(0);
  await expect(page.getByRole("tab")).toHaveCount(2);

  const tab = app.tab("Unsaved changes Anna Müller");
  await tab.press("Delete");
  await app.press("Cancel");
  await expect(app.field("Title")).toHaveValue("Prof.");
  await tab.press("Delete");
  await app.press("Discard and close");
  await expect(page.getByRole("tab")).toHaveCount(1);
});

test("a late answer never replaces a newer one in a picker", async ({ app, page }) => {
  let release = (): void => undefined;
  const held = new Promise<void>((resolve) => (release = resolve));
  const asked = page.waitForRequest((request) => request.postData()?.includes('"ware"') ?? false);
  await page.route("**/api/pickers/choices", async (route) => {
    if (route.request().postData()?.includes('"ware"')) await held;
    await route.continue();
  });
  await app.open("Users");
  await app.field("Organization").fill("ware");
  const late = await asked;
  await app.field("Organization").fill("0100");
  await expect(app.option("Treasury")).toContainText("266010002 · Larkspur Group › Larkspur Logistics › Finance");
  release();
  await (await late.response())?.finished();
  await page.keyboard.press("Enter");
  await expect(app.field("Organization")).toHaveValue("Accounts Payable");
});

test("a save from an outdated form shows the other change, and loses neither", async ({ app, server, browser }) => {
  const colleague = new Workspace(await browser.newPage(), server);
  await colleague.signIn("support");
  for (const one of [app, colleague]) await one.find("Users", "Anna Müller");
  await app.fill({ Title: "Prof." });
  await colleague.fill({ Telephone: "040 1234" });
  await colleague.save();

  app.expectRefusal(409, "users/update");
  await app.press(/^Save/);
  await expect(app.panel.getByRole("alert")).toContainText("040 1234");
  await app.press("Put my changes on top");
  await app.save();
  await expect(app.field("Title")).toHaveValue("Prof.");
  await expect(app.field("Telephone")).toHaveValue("040 1234");
  expect(colleague.complaints).toEqual([]);
});

test("a narrow window folds the menu away and turns the actions into a bar", async ({ app, page }) => {
  await page.setViewportSize({ width: 390, height: 760 });
  await expect(page.getByRole("navigation")).toBeHidden();
  await page.getByRole("button", { name: "Menu" }).click();
  await app.find("Users", "Anna Müller");
  await expect(app.button("Save")).toBeInViewport();
  expect(await app.panel.evaluate((panel) => panel.scrollWidth - panel.clientWidth)).toBe(0);
});
