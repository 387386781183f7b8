import { readFile, readdir } from "node:fs/promises";
import { join } from "node:path";
import { inspectBothSizes } from "../support/accessibility";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";
import { PASSWORD } from "../support/server";

const [FLEET, STORES] = ["266030000", "310010000"];

test("a help desk gets a person back in, explains their access, and can do no more", async ({
  app,
  demo,
  page,
  playwright,
}) => {
  test.slow();
  const records = new Records(app);
  await app.signIn("admin");
  await records.createMember("desk", STORES);
  const [anna, leaver, outsider] = [
    await records.createMember("anna", FLEET),
    await records.createMember("leo", FLEET),
    await records.createMember("otto", STORES),
  ];
  await records.editPerson("anna@", { last_name: "Neumann", extensions: { job_title: "Dispatcher" } });
  const role = await records.role("View payments");

  await test.step("one dialog appoints the help desk", async () => {
    await app.find("Organizations", "Larkspur Logistics");
    await app.press("Add administrator");
    await app.pick("desk Sample", "Person");
    await app.select("As", "Help desk: helps people to sign in");
    await inspectBothSizes(page, "appointing");
    await app.press("Add");
    await expect(app.row("desk Sample", app.card("Administrators"))).toContainText("Help desk");
  });

  await test.step("an administrator disables someone with a reason", async () => {
    await app.find("Users", "leo Sample");
    await app.press("Disable user");
    await app.fill({ "Reason or ticket": "HR-4711" });
    await page.keyboard.press("Enter");
    await expect(app.notice).toContainText("disabled");
  });

  const annasBrowser = await playwright.request.newContext({ baseURL: demo.url });
  const signIn = async (password: string) =>
    (await annasBrowser.post("/api/session/sign-in", { data: { name: "anna", password } })).status();
  await signIn(PASSWORD);
  for (let attempt = 0; attempt < 11; attempt++) await signIn("a wrong guess");
  expect(await signIn(PASSWORD)).toBe(429);

  await test.step("the home page leads to the locked-out person", async () => {
    await app.switchTo("desk");
    await expect(app.menuEntries).toHaveText(["Home", "Users", "Organizations", "Upcoming", "MyProfile"]);
    await inspectBothSizes(page, "help-desk-home");
    await page.getByRole("region", { name: "Locked out now" }).getByRole("link", { name: "anna Neumann" }).click();
    await expect(app.panel.locator(".heading")).toContainText("Locked out");
    await expect(app.card("Overview")).toContainText(/Job title.*Dispatcher.*Fleet.*anna@example.org/);
    await expect(app.card("Sign-in")).toContainText("Sign-in failed");
    await expect(app.panel.getByRole("group", { name: "Actions" }).getByRole("button")).toHaveText([
      "Why not?",
      "Unlock",
      "Send password link",
      "End sessions",
    ]);
    await expect(app.field("Last name")).not.toBeEditable();
    await inspectBothSizes(page, "help-desk-person");
  });

  await test.step("unlock, end sessions and send a link", async () => {
    await app.press("Unlock");
    await expect(app.card("Sign-in")).toContainText("Not locked out");
    expect(await signIn(PASSWORD)).toBe(200);
    await app.press("End sessions");
    await app.press("End sessions");
    await expect(app.card("Sign-in")).toContainText("Not signed in anywhere.");
    expect((await annasBrowser.post("/api/profile/get", { data: {} })).status()).toBe(401);
    await app.press("Send password link");
    await expect(app.notice).toContainText("anna@example.org");
    const folder = join(demo.data, "mail");
    const mail = async () => Promise.all((await readdir(folder)).map((name) => readFile(join(folder, name), "utf8")));
    await expect
      .poll(async () => (await mail()).some((text) => /anna@example.org[^]*\/profile\/link/.test(text)))
      .toBe(true);
  });

  await test.step("why not?", async () => {
    await app.press("Why not?");
    await app.pick("View payments");
    await expect(app.dialog).toContainText("Finance staff would give it, but this part of its filter fails");
    await expect(app.dialog.locator("blockquote").first()).toContainText("IN_UNIT('266010000')266010000 = Finance");
    await inspectBothSizes(page, "why-not");
    await app.press("Ask about another");
    await app.pick("Plan routes");
    await expect(app.dialog).toContainText("The person can ask for it in the role shop.");
    await expect(app.dialog).toContainText(/Could grant it: .*Ruben Quiñones/);
    await app.press("Done");
  });

  await test.step("a former name finds a person, and a disabled one says why", async () => {
    await app.open("Users");
    await app.fill({ Search: "anna sample" });
    await expect(app.row("anna Neumann")).toContainText("Formerly Sample");
    await app.find("Users", "leo Sample");
    await expect(app.panel.locator(".banner")).toContainText(/Disabled on .* by .*HR-4711/);
  });

  await test.step("the rest is refused", async () => {
    const id = anna.lmid;
    const { version, details } = await records.person("anna@");
    for (const [route, request] of [
      ["users/update", { id, version, details: { ...details, email: "desk@example.net" } }],
      ["users/set-password", { id, password: PASSWORD }],
      ["users/disable", { id }],
      ["users/enable", { id: leaver.lmid }],
      ["users/erase", { id }],
      ["assignments/grant", { person: id, role }],
      ["assignments/appoint", { person: id, unit: FLEET }],
      ["history/search", {}],
      ["reports/download", {}],
    ] as const) {
      expect(await app.refusal(route, request), route).toBe("missing_right");
    }
    expect(await app.refusal("users/unlock", { id: outsider.lmid })).toBe("not_found");
  });
});

test("a password that someone else has set is replaced at the next sign-in", async ({ app, demo, page }) => {
  const [records, given, own] = [new Records(app), "given by the office", "known only to anna"];
  await app.signIn("admin");
  await records.createMember("anna", FLEET);
  await app.find("Users", "anna Sample");
  await app.press("Set password");
  await app.fill({ Password: given, "Confirm password": given });
  await app.field("Has to change it at the next sign-in").check();
  await app.press("Set password");
  await expect(app.card("Sign-in")).toContainText("Has to be changed at the next sign-in");
  await page.getByRole("button", { name: "Log out" }).click();

  await app.enterCredentials("anna", given);
  await expect(page).toHaveURL(`${demo.url}/sign-on/password`);
  await expect(page.getByRole("heading", { name: "Choose your own password" })).toBeVisible();
  await inspectBothSizes(page, "own-password");
  await app.fill({ "The password that you were given": given, "New password": own, "Repeat the new password": own });
  await app.press("Set password");
  await expect(page.locator(".profile")).toBeVisible();
});

test("an administrator invites in bulk, and declines a request for erasure", async ({ app, demo, playwright }) => {
  const records = new Records(app);
  await app.signIn("admin");
  for (const name of ["joiner1", "joiner2"]) await records.createPerson(name, { email: `${name}@example.org` });
  await records.createMember("anna", FLEET);
  const anna = await playwright.request.newContext({ baseURL: demo.url });
  await anna.post("/api/session/sign-in", { data: { name: "anna", password: PASSWORD } });
  await anna.post("/api/profile/ask-for-erasure", { data: { current_password: PASSWORD } });

  await app.open("Users");
  await app.fill({ Search: "joiner" });
  await expect(app.row("joiner")).toHaveCount(2);
  await app.press("Send invitations");
  await app.press(/^Apply to 2/);
  await expect(app.row("Done")).toHaveCount(2);
  await app.press("Done");

  await app.open("Home");
  await app
    .card("Waiting for you")
    .getByRole("link", { name: /erased/ })
    .click();
  await app.panel.getByRole("link", { name: "anna Sample" }).click();
  await app.press("Decline erasure");
  await app.press("Decline erasure");
  await expect(app.field("Reason or ticket")).toHaveAttribute("aria-invalid", "true");
  await app.fill({ "Reason or ticket": "Still employed" });
  await app.press("Decline erasure");
  await expect(app.panel.getByRole("region", { name: "Recent history" })).toContainText(
    "Erasure declinedStill employed",
  );
  await expect(app.button("Decline erasure")).toHaveCount(0);
});

test("an empty directory shows the first steps", async ({ app, server, page }) => {
  await server.start();
  await app.signIn("admin");
  await inspectBothSizes(page, "first-steps");
  await page.getByRole("link", { name: "Create a new application" }).click();
  await app.fill({ Name: "Ledger", "Technical name": "ledger" });
  await app.save();
  await app.open("Home");
  await expect(app.card("First steps").getByRole("listitem").filter({ hasText: "Done" })).toContainText("Applications");
});
