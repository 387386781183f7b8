import { spawnSync } from "node:child_process";
import { inspect } from "../support/accessibility";
import { expect, test } from "../support/fixtures";

test("with a token made in the browser, scim2-tester finds no fault", async ({ app, server, page }) => {
  test.slow();
  await server.start();
  await app.signIn("admin", "/sources/new");
  await app.fill({ Name: "Entra ID" });
  await app.select("Kind", "SCIM");
  await app.save();
  const endpoint = await app.card("SCIM").locator("code").innerText();
  await app.press("Create token");
  await app.fill({ Name: "Sample client" });
  await app.press("Create token");
  const token = await app.dialog.locator("code").innerText();
  await app.press("Done");
  await expect(app.row("Revoke", app.card("SCIM"))).toHaveCount(1);
  await inspect(page, "scim-source");

  const options = ["--url", endpoint, "--header", `Authorization: Bearer ${token}`, "test", "--verbose"];
  const program = "import random; random.seed(1); from scim2_cli import cli; cli()";
  const tester = spawnSync("python3", ["-c", program, ...options], {
    env: { ...process.env, PYTHONPATH: process.env.PYTHON_TOOLS, NO_PROXY: "127.0.0.1" },
    input: "",
    timeout: 480_000,
    encoding: "utf8",
  });
  const results = tester.stdout.split(/^(?=[A-Z]{4,} )/m).slice(1);
  expect(
    results.filter((result) => !result.startsWith("SUCCESS")),
    tester.stderr,
  ).toEqual([]);
  expect(results.length, tester.stderr).toBeGreaterThan(100);
  expect(tester.status).toBe(0);

  await app.press("Revoke");
  await app.press("Revoke");
  await expect(app.notice).toContainText("revoked");
  const answer = await page.request.get(`${endpoint}/Users`, { headers: { Authorization: `Bearer ${token}` } });
  expect(answer.status()).toBe(401);
});
