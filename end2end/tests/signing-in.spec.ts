import { expect, test } from "../support/fixtures";
import { PASSWORD } from "../support/server";

test("the first administrator chooses a password through the one-time link", async ({ app, server, page }) => {
  server.environment = {};
  await server.start();
  const link = /http\S+setup#\S+/.exec(server.greeting)?.[0] ?? "";
  const choose = async (confirmation: string) => {
    await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
    await page.getByLabel("Confirm password").fill(confirmation);
    await page.getByRole("button", { name: "Set password" }).click();
  };
  await page.goto(link);
  await choose("something else");
  await expect(page.getByText("The two passwords differ.")).toBeVisible();
  await choose(PASSWORD);
  await expect(page.getByRole("heading", { name: "Welcome, Rolebook Administrator" })).toBeVisible();
  await expect(page).toHaveURL(`${server.url}/`);

  await page.getByRole("button", { name: "Log out" }).click();
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  app.expectRefusal(403, "session/set-up");
  await page.goto(link);
  await choose(PASSWORD);
  await expect(page.getByRole("alert")).toContainText("This set-up link is used or outdated.");
});

test("the status tells a super administrator what the installation lacks", async ({ app, demo, page }) => {
  await app.signIn("admin", "/status");
  await expect(page).toHaveURL(`${demo.url}/status`);
  await expect(app.card("This installation still lacks")).toContainText(
    /public_url.*smtp_url.*backup_folder.*passkey/s,
  );
});

test("a wrong password is refused, and a link survives signing in", async ({ app, demo, page }) => {
  app.expectRefusedPage(403, "/sign-on/password");
  await page.goto(`${demo.url}/organizations/266010001`);
  await app.enterCredentials("unit", "not the password");
  await expect(page.getByRole("alert")).toHaveText("The sign-in name or the password is wrong.");
  await app.enterCredentials("OTTILIE.BRUECKNER@larkspur.example");
  await expect(app.heading).toHaveText("Accounts Payable");
});
