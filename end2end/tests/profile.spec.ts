import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Locator } from "@playwright/test";
import jsQR from "jsqr";
import { TOTP, URI } from "otpauth";
import { inspect } from "../support/accessibility";
import { test as base, expect, inTemporaryFolder } from "../support/fixtures";
import { MailServer, linkIn } from "../support/mail-server";
import { PASSWORD } from "../support/server";
import { Workspace } from "../support/workspace";

const test = base.extend<{ mail: MailServer; administrator: Workspace }>({
  mail: async ({ demo }, use) => {
    await inTemporaryFolder(async (folder) => {
      const [mail, policy] = [new MailServer(folder), join(folder, "policy.txt")];
      await mail.start();
      await writeFile(policy, "Sample policy.\r\nWe keep <your> data safe.\r\n");
      await demo.stop();
      demo.environment = { ...demo.environment, ...mail.environment, ROLEBOOK_POLICY_FILE: policy };
      await demo.start();
      await use(mail);
      mail.stop();
    });
  },
  administrator: async ({ browser, demo, mail }, use) => {
    expect(demo.environment).toMatchObject(mail.environment);
    const app = new Workspace(await browser.newPage({ viewport: { width: 1440, height: 900 } }), demo);
    await app.signIn("ims");
    await use(app);
    expect(app.complaints).toEqual([]);
    await app.page.close();
  },
});

test.use({ viewport: { width: 360, height: 740 }, hasTouch: true });

function item(app: Workspace, text: string): Locator {
  return app.front.getByRole("listitem").filter({ hasText: text }).first();
}

async function pressAt(app: Workspace, text: string, button: string): Promise<void> {
  await item(app, text).getByRole("button", { name: button, exact: true }).click();
}

async function choosePassword(app: Workspace, password: string): Promise<void> {
  await app.fill({ Password: password, "Confirm password": password });
  await app.press("Set password");
}

async function givePassword(app: Workspace, button = "Continue"): Promise<void> {
  await app.fill({ "Your present password": PASSWORD });
  await app.press(button);
}

/** Reads the QR code from its picture, as an authenticator app would. */
async function scan(app: Workspace): Promise<TOTP> {
  const picture = await app.dialog.getByRole("img", { name: "QR code" }).screenshot();
  const { pixels, width, height } = await app.page.evaluate(
    async (bytes) => {
      const bitmap = await createImageBitmap(new Blob([new Uint8Array(bytes)]));
      const { width, height } = bitmap;
      const canvas = new OffscreenCanvas(width, height).getContext("2d");
      canvas?.drawImage(bitmap, 0, 0);
      return { pixels: (canvas?.getImageData(0, 0, width, height).data ?? []).join(), width, height };
    },
    [...picture],
  );
  const read = jsQR(Uint8ClampedArray.from(pixels.split(",").map(Number)), width, height);
  const generator = URI.parse(read?.data ?? "");
  if (!(generator instanceof TOTP)) throw new Error("The QR code is not one for time-based codes");
  return generator;
}

test("someone registers, secures the account, gets a role, resets the password and takes their data", async ({
  app,
  demo,
  mail,
  administrator,
  page,
}) => {
  test.slow();
  const address = "nora@partner.example";
  const check = (name: string): Promise<void> => inspect(page, `profile-${name}`);

  await test.step("register and confirm", async () => {
    await page.goto(demo.url);
    await page.getByRole("link", { name: "Create an account" }).click();
    await app.fill({ Title: "Dr.", "First name": "Nora", "Last name": "Neuling", Email: address });
    await app.select("Salutation", "Mrs.");
    await app.press("Register");
    await expect(app.field("I accept this policy")).toHaveAccessibleDescription("Accept the policy to go on.");
    await expect(page.getByRole("region", { name: "Policy" })).toContainText("We keep <your> data safe.");
    await check("register");
    await app.field("I accept this policy").check();
    await app.press("Register");
    await expect(page.getByRole("heading")).toHaveText("Check your mail");

    const letter = await mail.take(address, "Confirm your registration");
    expect(letter.text).toMatch(/^Dear Dr\. Neuling,/);
    // Imitate a mail scanner, which opens the link and runs its scripts before the person does.
    await page.goto(linkIn(letter));
    await expect(page.getByRole("heading")).toHaveText("Finish registering");
    await page.reload();
    app.expectRefusal(400, "account/use-link");
    await choosePassword(app, "password123");
    await expect(app.field("Password")).toHaveAccessibleDescription(/among the most common/);
    await check("link");
    await choosePassword(app, PASSWORD);
    await expect(page.getByRole("status")).toContainText("Your password is set.");

    app.expectRefusal(403, "account/inspect-link");
    await page.goto(linkIn(letter));
    await expect(page.getByRole("status")).toContainText("already used");
  });

  await test.step("sign in, and land in MyProfile", async () => {
    await app.signIn(address, "/users");
    await expect(page).toHaveURL(`${demo.url}/profile`);
    await expect(app.menuEntries).toHaveText(["My access", "Role shop", "To decide", "My data", "Security"]);
    await expect(page.getByRole("link", { name: "Administration" })).toHaveCount(0);
  });

  let generator = new TOTP();
  let recoveryCodes: string[] = [];
  await test.step("set up a second factor", async () => {
    await app.open("Security");
    await app.press("Set up");
    await givePassword(app);
    generator = await scan(app);
    await check("enrol");
    const used = generator.generate();
    await app.fill({ "The code that the app shows": used });
    await app.press("Turn on");
    await expect(app.dialog.getByRole("listitem")).toHaveCount(10);
    recoveryCodes = await app.dialog.getByRole("listitem").allInnerTexts();
    await check("recovery-codes");
    await app.press("Done");
    await expect(item(app, "Recovery codes")).toContainText("Unused: 10");
    await check("security");

    app.expectRefusedPage(403, "/sign-on/code");
    await page.getByRole("button", { name: "Log out" }).click();
    await app.enterCredentials(address);
    await app.fill({ Code: used });
    await app.press("Sign in");
    await expect(page.getByRole("alert")).toHaveText("This code is wrong, or was already used.");
    await check("code");
    await app.fill({ Code: generator.generate({ timestamp: Date.now() + 30_000 }) });
    await app.press("Sign in");
  });

  await test.step("book one role, and have another approved", async () => {
    await app.open("Role shop");
    await pressAt(app, "View contacts", "Book");
    await app.press("Book");
    await expect(item(app, "View contacts")).toContainText("You already have this role.");
    await pressAt(app, "Plan routes", "Request");
    await app.fill({ Reason: "I drive the northern tour.", "Valid until": "31.03.2099" });
    await check("request");
    await app.press("Request");
    await expect(app.card("My requests")).toContainText(/Plan routes.*Open/s);
    await check("shop");

    await administrator.page.goto(
      linkIn(await mail.take("meera.kulkarni@larkspur.example", "Request for “Plan routes”")),
    );
    const request = administrator.row("Nora Neuling");
    await expect(request).toContainText(/Until 31 Mar 2099.*I drive the northern tour\./);
    await inspect(administrator.page, "requests");
    await request.getByRole("button", { name: "Approve" }).click();
    await administrator.press("Approve");
    await expect(request).toHaveCount(0);

    await mail.take(address, "Request approved: Plan routes");
    await app.open("My access");
    await expect(item(app, "Plan routes")).toContainText("On your request · Until 31 Mar 2099");
    await check("access");
    await pressAt(app, "View contacts", "Give back");
    await expect(app.dialog).toContainText("You lose the role at once.");
    await app.press("Give back");
    await expect(item(app, "View contacts")).toHaveCount(0);
  });

  await test.step("reset the password", async () => {
    await page.getByRole("button", { name: "Log out" }).click();
    await page.getByRole("link", { name: "Forgotten your password?" }).click();
    await expect(page.getByRole("heading")).toHaveText("Forgotten your password?");
    await app.fill({ "Username or email": address });
    await check("forgotten");
    await app.press("Send link");
    await page.goto(linkIn(await mail.take(address, "Choose a new password")));
    await choosePassword(app, "a wholly new passphrase");
    await expect(page.getByRole("status")).toContainText("Your password is set.");
    await page.getByRole("link", { name: "Go to sign-in" }).click();
    await app.enterCredentials(address, "a wholly new passphrase");
    await app.fill({ Code: recoveryCodes[0] ?? "" });
    await app.press("Sign in");
  });

  await test.step("download the data", async () => {
    await app.open("My data");
    await check("data");
    const download = page.waitForEvent("download");
    await app.press("Download");
    expect(JSON.parse(await readFile(await (await download).path(), "utf8"))).toMatchObject({
      person: { details: { email: address, last_name: "Neuling" }, has_second_factor: true },
      accepted_policy: "Sample policy.\nWe keep <your> data safe.",
      requests: [{ state: "approved" }, { state: "booked" }],
    });
  });
});

test("someone who was invited manages their account, and is erased on asking", async ({
  app,
  mail,
  administrator,
  page,
}) => {
  test.slow();
  await page.emulateMedia({ colorScheme: "dark" });
  await administrator.open("Users");
  await administrator.press("Create a new user");
  await administrator.fill({ "First name": "Ida", "Last name": "Eingeladen", Email: "ida@larkspur.example" });
  await administrator.save();
  await page.goto(linkIn(await mail.take("ida@larkspur.example", "Your new account")));
  await app.field("I accept this policy").check();
  await choosePassword(app, PASSWORD);
  await expect(page.getByRole("status")).toContainText("Your password is set.");
  await app.signIn("ida@larkspur.example", "/profile/security");

  await app.press("Create token");
  await app.fill({ Name: "Reports" });
  await givePassword(app, "Create token");
  await expect(app.dialog.getByRole("listitem")).toHaveText(/^rolebook_/);
  await inspect(page, "profile-dark-token");
  await app.press("Done");
  await pressAt(app, "Reports", "Revoke");
  await app.press("Revoke");
  await expect(app.card("API tokens")).toContainText("You have no tokens.");

  await pressAt(app, "Password", "Change");
  app.expectRefusal(403, "profile/change-password");
  await app.fill({ "Your present password": "a guess", Password: PASSWORD, "Confirm password": PASSWORD });
  await app.press("Change password");
  await expect(app.field("Your present password")).toHaveAccessibleDescription("This is not your password.");
  await givePassword(app, "Change password");
  await mail.take("ida@larkspur.example", "Your sign-in details were changed");

  await app.open("My data");
  await pressAt(app, "Email", "Change");
  await app.fill({ "New email address": "ida@private.example" });
  await givePassword(app, "Send link");
  await expect(item(app, "Email")).toContainText("Not confirmed yet: ida@private.example");
  await mail.take("ida@larkspur.example", "A new email address was entered");
  await page.goto(linkIn(await mail.take("ida@private.example", "Confirm your new address")));
  await app.press("Confirm");
  await expect(page.getByRole("status")).toContainText("is now ida@private.example");

  await page.goto(`${app.server.url}/profile/data`);
  await pressAt(app, "Erasure", "Request");
  await givePassword(app);
  await expect(item(app, "Erasure")).toContainText("You asked for this on");
  await app.fill({ "Mobile number": "0049 171 1234567" });
  await app.select("Language", "Deutsch");
  await app.press("Save");
  await expect(app.field("Mobilnummer")).toHaveValue("+491711234567");
  for (const title of ["Meine Daten", "Sicherheit", "Rollen-Shop", "Mein Zugriff"]) {
    await app.open(title);
    await inspect(page, `profile-dark-${title.replace(" ", "-")}`);
  }

  await administrator.page.goto(linkIn(await mail.take("meera.kulkarni@larkspur.example", "Request for erasure")));
  await expect(administrator.panel).toContainText("to be erased");
  await administrator.press("Erase person");
  await administrator.press("Erase for good");
  await expect(administrator.notice).toContainText("The person was erased.");
  await administrator.open("History");
  await expect(administrator.row("").first()).toContainText(/Meera Kulkarni.*Erased person \d+/);
  expect(await administrator.stored()).not.toContain("Eingeladen");
  await page.reload();
  await expect(page.getByRole("heading")).toHaveText("Sign in");
});

test("an administrator whose class requires a second factor sets one up first", async ({ app, demo, page }) => {
  await demo.stop();
  await demo.start("--second-factor-class", "30");
  await app.signIn("unit");
  await expect(app.menuEntries).toHaveCount(0);
  await inspect(page, "profile-required");
  await app.press("Set up");
  await givePassword(app);
  await app.fill({ "The code that the app shows": (await scan(app)).generate() });
  await app.press("Turn on");
  await expect(app.dialog.getByRole("listitem")).toHaveCount(10);
  await page.evaluate(() => window.dispatchEvent(new Event("focus")));
  await app.press("Done");
  await expect(page.getByRole("heading", { name: "Welcome, Ottilie Brückner" })).toBeVisible();

  await page.getByRole("button", { name: "Menu" }).click();
  await page.getByRole("link", { name: "MyProfile" }).click();
  await expect(item(app, "Unit user administration")).toContainText("Organization: Finance");
  await page.getByRole("link", { name: "Administration" }).click();
  await expect(page.locator(".workspace")).toBeVisible();
});
