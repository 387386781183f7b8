import { inspect } from "../support/accessibility";
import { expect, test } from "../support/fixtures";

const LOOKS = [
  { locale: "en-GB", colorScheme: "light", viewport: { width: 1440, height: 900 } },
  { locale: "de-DE", colorScheme: "dark", viewport: { width: 360, height: 740 } },
  { locale: "de-DE", colorScheme: "dark", viewport: { width: 1440, height: 900 } },
  { locale: "de-DE", colorScheme: "light", viewport: { width: 360, height: 740 } },
  { locale: "en-GB", colorScheme: "dark", viewport: { width: 360, height: 740 } },
] as const;

/** For each area, a search text that finds one of its objects. */
const AREAS = {
  users: "anna müller",
  organizations: "payable",
  tenants: "staff",
  applications: "erp",
  roles: "approve payments",
  "business-roles": "auditors",
  catalogues: "finance",
  sources: "feed",
  clients: "erp",
  targets: "sample",
};

// The first two looks cover each language, theme and width once. The others are part of `scripts/test slow`.
for (const look of (process.env.SCREENSHOTS ?? process.env.FULL_SIZE) ? LOOKS : LOOKS.slice(0, 2)) {
  const title = `${look.locale}-${look.colorScheme}-${String(look.viewport.width)}`;

  test.describe(title, () => {
    test.use(look);

    test("every screen passes axe-core and fits the window", async ({ app, demo, page, context }) => {
      test.slow();
      const check = (name: string): Promise<void> => inspect(page, `${title}-${name}`);
      const say = (english: string, german: string): string => (look.locale === "de-DE" ? german : english);
      const visit = async (path: string): Promise<void> => {
        await page.evaluate((address) => {
          history.pushState(null, "", address);
          dispatchEvent(new PopStateEvent("popstate"));
        }, path);
        await expect(app.heading).toBeVisible();
      };
      const openFirst = async (path: string): Promise<void> => {
        await visit(path);
        await app.row("").first().getByRole("link").first().click();
        await expect(page).toHaveURL(/^[^?]*\d$/);
        await expect(app.heading).toBeVisible();
      };
      // axe-core walks hidden tabs too, so each tab that stays open makes all later checks slower.
      const checkAndClose = async (name: string): Promise<void> => {
        await check(name);
        const tabs = page.locator("[role=tab]");
        for (let count = await tabs.count(); count > 0; count--) {
          await page.keyboard.press("Alt+w");
          await expect(tabs).toHaveCount(count - 1);
        }
      };
      const checkDialog = async (name: string): Promise<void> => {
        await expect(app.dialog).toBeVisible();
        await check(name);
        await page.keyboard.press("Escape");
        await expect(app.dialog).toHaveCount(0);
      };

      await page.goto(`${demo.url}/setup#sample`);
      await page.getByRole("heading").waitFor();
      await check("set-up");
      await page.goto(demo.url);
      await page.getByRole("heading").waitFor();
      await check("sign-in");
      await app.signIn("admin");
      await check("welcome");

      for (const [area, text] of Object.entries(AREAS)) {
        await visit(`/${area}`);
        await checkAndClose(area);
        await visit(`/${area}/new`);
        await page.keyboard.press("Control+s");
        await checkAndClose(`${area}-new`);
        await openFirst(`/${area}?text=${text}`);
        await checkAndClose(`${area}-one`);
      }
      for (const area of [
        "tasks",
        "upcoming",
        "requests",
        "policies",
        "reviews",
        "reviews/new",
        "status",
        "webhooks",
        "webhooks/new",
        "history",
        "entities",
      ]) {
        await visit(`/${area}`);
        await checkAndClose(area.replace("/", "-"));
      }
      await openFirst("/entities?text=anna müller");
      await checkAndClose("entities-one");
      await openFirst("/tasks");
      await checkAndClose("role-check");
      await openFirst(`/organizations?text=${AREAS.organizations}`);
      await app.press(say("Move organization", "Organisation verschieben"));
      await app.pick("Internal Audit");
      await expect(app.dialog.getByRole("table")).toBeVisible();
      await checkDialog("move");
      await visit("/history?action=moved");
      await app.press(/^(Undo this change|Diese Änderung rückgängig)/);
      await expect(app.dialog.getByRole("table")).toBeVisible();
      await checkDialog("undo");

      await visit("/users?query=EQUAL(lastName='Müller')");
      await check("advanced-search");
      await app.press(say("Disable", "Deaktivieren"));
      await checkDialog("bulk");
      await openFirst(`/business-roles?text=${AREAS["business-roles"]}`);
      await app.press(say("Delete business role", "Geschäftsrolle löschen"));
      await checkDialog("preview");
      await openFirst(`/roles?text=${AREAS.roles}`);
      await app.press(say("Add parameter", "Parameter hinzufügen"));
      await checkDialog("parameter");
      await page.keyboard.press("Control+k");
      await checkDialog("jump");
      await page.getByRole("button", { name: say("All tabs", "Alle Tabs") }).click();
      await checkDialog("tabs");

      await openFirst(`/users?text=${AREAS.users}`);
      await app.press(say("Add role", "Rolle hinzufügen"));
      await check("role-picker");
      await app.pick("Book stock");
      await checkDialog("grant");
      await app.press(say("Set password", "Passwort setzen"));
      await checkDialog("password");
      await app.press(say("Disable user", "Benutzer deaktivieren"));
      await checkDialog("confirmation");

      app.expectNetworkFailures();
      app.expectRefusal(409, "users/update");
      const id = Number(page.url().split("/").pop());
      const { version, details } = await app.call<{ version: number; details: object }>("users/get", { id });
      await app.fill({ [say("Title", "Titel")]: "Prof." });
      await app.call("users/update", { id, version, details: { ...details, title: "Dame" } });
      await context.setOffline(true);
      await page.keyboard.press("Control+s");
      await expect(app.panel.locator(".banner.info")).toBeVisible();
      await check("offline");
      await app.connection.click();
      await checkDialog("queue");
      await context.setOffline(false);
      await expect(app.panel.locator(".conflict")).toBeVisible();
      await check("conflict");

      app.expectRefusal(401);
      await app.call("session/sign-out", {});
      await page.keyboard.press("Alt+PageUp");
      await expect(app.dialog).toBeVisible();
      await check("session-ended");
      await app.enterCredentials("assigner");
      await expect(page.getByRole("tab")).toHaveCount(0);
      await visit("/catalogue-grants");
      await check("catalogue-grants");
    });
  });
}
