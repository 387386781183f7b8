import { TOTP, URI } from "otpauth";
import { behind, expect, test } from "../support/behind-network";
import { Records } from "../support/records";
import { PASSWORD } from "../support/server";

test.use({ viewport: { width: 360, height: 740 }, hasTouch: true });

test("MyProfile follows an administrator’s changes, and saves over them", async ({ page, network, colleague }) => {
  const [app, records] = [behind(network, page), new Records(colleague)];
  app.expectRefusal(409, "profile/update");
  await app.signIn("member", "/profile");
  await expect(app.panel).toContainText("Fleet");
  await records.grant(await records.person("Imre Halász"), await records.role("View staff records"));
  await page.evaluate(() => dispatchEvent(new Event("focus")));
  await expect(app.panel).toContainText("View staff records");

  await app.activate(page.getByRole("link", { name: "My data" }));
  await expect(app.field("Telephone")).toHaveAttribute("inputmode", "tel");
  await app.fill({ Telephone: "040 1" });
  network.before("/api/profile/update", () => records.editPerson("Imre Halász", { title: "Dr." }));
  await app.press("Save");
  await expect(app.notice).toHaveText("Saved.");
  expect((await records.person("Imre Halász")).details).toMatchObject({ title: "Dr.", telephone: "040 1" });
});

test("the recovery codes are shown although the first answer was lost", async ({ page, network }) => {
  const app = behind(network, page);
  await app.signIn("member", "/profile/security");
  await app.press("Set up");
  await app.fill({ "Your present password": PASSWORD });
  await app.press("Continue");
  const generator = URI.parse((await app.dialog.getByRole("link").getAttribute("href")) ?? "");
  if (!(generator instanceof TOTP)) throw new Error("The link is not one for time-based codes");
  await app.fill({ "The code that the app shows": generator.generate() });
  network.cutAfter("/api/security/confirm-second-factor");
  await app.press("Turn on");
  await expect(app.dialog).toContainText("cannot be reached");

  await network.connect();
  await app.fill({ "The code that the app shows": generator.generate({ timestamp: Date.now() + 30_000 }) });
  await app.press("Turn on");
  await expect(app.dialog.getByRole("listitem")).toHaveCount(10);
});

test("giving back one of two assignments says that the role stays", async ({ page, network, colleague }) => {
  const [app, records] = [behind(network, page), new Records(colleague)];
  const role = await records.role("View contacts");
  await app.signIn("member", "/profile");
  await app.call("shop/order", { role });
  await records.grant(await records.person("Imre Halász"), role);
  await page.reload();
  await app.press("Give back");
  await expect(app.dialog).toContainText("You keep the role");
});

test("MyProfile loads without the admin screens, and links to them", async ({ app, demo, page }) => {
  const modules: string[] = [];
  page.on("request", (request) => modules.push(...(/[^/]+\.wasm$/.exec(request.url()) ?? [])));
  await page.goto(`${demo.url}/profile`);
  await app.enterCredentials("admin");
  await expect(page.getByRole("heading", { name: "My access" })).toBeVisible();
  expect(modules).toEqual(["profile_bg.wasm"]);
  await page.getByRole("link", { name: "Administration" }).click();
  await expect(page.getByRole("heading", { name: "Welcome, Rolebook Administrator" })).toBeVisible();
  expect(modules).toContain("app_bg.wasm");
});
