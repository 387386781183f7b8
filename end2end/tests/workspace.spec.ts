import { expect, test } from "../support/fixtures";

test.beforeEach(async ({ app, demo }) => {
  expect(demo.url).not.toBe("");
  await app.signIn("ims");
});

test("a search keeps its order, page and scroll position, and has an address", async ({ app, page }) => {
  await page.setViewportSize({ width: 1440, height: 600 });
  await app.open("Users");
  await app.press("User number");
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

test("a tab behind takes no focus, and a switch reaches the address and the history", async ({ app, page }) => {
  await app.open("Users");
  const search = await app.field("Search").elementHandle();
  await app.open("Roles");
  await search.focus();
  expect(await search.evaluate((field) => field === document.activeElement)).toBe(false);
  await expect(page.getByRole("tabpanel")).toHaveCount(1);

  await app.tab("Users").click();
  await expect(page).toHaveURL(/\/users$/);
  await page.goBack();
  await expect(app.heading).toHaveText("Roles");
});

test("a switch reaches the address even if the page is not painted", async ({ app, page }) => {
  await app.open("Users");
  await app.open("Roles");
  await app.tab("Users").evaluate((tab: HTMLElement) => {
    window.requestAnimationFrame = (): number => 0;
    tab.click();
  });
  await expect(page).toHaveURL(/\/users$/);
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

test("thirty tabs are switched, moved, closed and reopened from the keyboard", async ({ app, page }) => {
  await app.open("Users");
  await app.panel.locator("tbody").waitFor();
  const people = await app.call<{ items: { lmid: number; name: string }[] }>("users/search", { limit: 29 });
  for (const { lmid, name } of people.items) {
    await page.keyboard.press("Control+k");
    await page.keyboard.type(String(lmid));
    await page.keyboard.press("Enter");
    await expect(app.heading).toHaveText(name);
  }
  const [tabs, names] = [page.getByRole("tab"), people.items.map(({ name }) => name)];
  await expect(tabs).toHaveText(["Users", ...names]);
  await expect(tabs.last()).toBeInViewport({ ratio: 0.9 });

  await page.keyboard.press("Alt+PageDown");
  await expect(app.heading).toHaveText("Users");
  await expect(tabs.first()).toBeInViewport({ ratio: 0.9 });
  await page.keyboard.press("Alt+Shift+PageDown");
  await expect(tabs.nth(1)).toHaveText("Users");
  await page.keyboard.press("Alt+w");
  await expect(tabs).toHaveText(names);
  await page.keyboard.press("Alt+t");
  await expect(tabs).toHaveText([...names, "Users"]);

  await page.keyboard.press("Control+k");
  await page.keyboard.type("new role");
  await page.keyboard.press("Enter");
  await expect(app.heading).toHaveText("New role");
});

test("a time in Berlin is stored in UTC, and dates can be pasted in either form", async ({ app, page }) => {
  await app.find("Organizations", "Treasury");
  await app.fill({ "Valid from": "01.07.2020 12:00", "Valid until": "2099-03-31" });
  await app.save();
  await page.reload();
  await expect(app.field("Valid from")).toHaveValue("01/07/2020 12:00");
  await expect(app.field("Valid until")).toHaveValue("31/03/2099");
  await app.fill({ Description: "Cash", "Valid until": "31.03.2099" });
  await expect(app.button("Save 1 change")).toBeVisible();
  await app.save();

  const unit = await app.call<{ details: object }>("organizations/get", { id: "266010002" });
  expect(unit.details).toMatchObject({ valid_from: "2020-07-01T10:00:00Z", valid_until: "2099-03-31T22:00:00Z" });
});

test("the person’s language decides on texts, messages and formats", async ({ app, page }) => {
  await app.find("Users", "Meera Kulkarni");
  await app.fill({ "Date of birth": "1984-03-31" });
  await app.field("Language").selectOption("Deutsch");
  await app.press(/^Save/);
  await expect(app.field("Geburtsdatum")).toHaveValue("31.03.1984");
  await expect(page.locator("html")).toHaveAttribute("lang", "de");
  await expect(page.getByRole("tab")).toHaveText(["Benutzer: „Meera Kulkarni“", "Meera Kulkarni"]);

  await app.showTab("Benutzer: „Meera Kulkarni“");
  await app.fill({ Suche: "Anna Müller" });
  await app.panel.getByRole("link", { name: "Anna Müller", exact: true }).first().click();
  app.expectRefusal(409, "users/update");
  await app.fill({ Benutzername: "support" });
  await page.keyboard.press("Control+s");
  await expect(app.field("Benutzername")).toHaveAccessibleDescription(/meldet sich bereits jemand an/);
});

test("a narrow window folds the menu away and turns the actions into a bar", async ({ app, page }) => {
  await page.setViewportSize({ width: 360, height: 760 });
  await expect(page.getByRole("navigation")).toBeHidden();
  await page.getByRole("button", { name: "Menu" }).click();
  await app.find("Users", "Anna Müller");
  await expect(app.button("Save")).toBeInViewport();
  expect(await app.panel.evaluate((panel) => panel.scrollWidth - panel.clientWidth)).toBe(0);
});
