import { inspect } from "../support/accessibility";
import { expect, test } from "../support/fixtures";
import { Records } from "../support/records";
import { PASSWORD } from "../support/server";

test("long addresses push nothing out of view, at 1280 pixels or on a phone", async ({ app, demo, page, request }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  await app.signIn("admin");
  const records = new Records(app);
  const email = `${"maximiliane.".repeat(4)}x@${"department.".repeat(6)}example.org`;
  const long = await records.createPerson("Aaa", { email });
  await records.grant(long, await records.role("View staff records"), { valid_until: "2099-03-31T22:00:00Z" });
  await app.call("users/set-password", { id: long.lmid, password: PASSWORD });
  await request.post(`${demo.url}/api/session/sign-in`, { data: { name: email, password: PASSWORD } });
  const shop = await request.post(`${demo.url}/api/shop/get`, { data: {} });
  const { offers } = (await shop.json()) as {
    offers: { role: { id: number }; offer: string; cannot_order: unknown }[];
  };
  const role = offers.find(({ offer, cannot_order }) => offer === "on_request" && !cannot_order)?.role.id;
  await request.post(`${demo.url}/api/shop/order`, {
    data: { role, details: { reason: `See https://example.org/${"x".repeat(150)}` } },
  });

  await app.open("Requests");
  await expect(app.row("Aaa Sample").getByRole("button", { name: "Approve" })).toBeInViewport({ ratio: 1 });
  await inspect(page, "long-requests");
  await app.open("Users");
  await app.fill({ Search: "ma" });
  await expect(app.row("").first().getByText("Active")).toBeInViewport({ ratio: 1 });
  await app.find("Users", "Aaa Sample");

  await page.setViewportSize({ width: 360, height: 740 });
  const row = app.row("View staff records");
  await expect(row.getByText(/^Until .*2099/)).toBeVisible();
  expect((await row.getByRole("button").first().boundingBox())?.height).toBeGreaterThanOrEqual(40);
  await inspect(page, "long-person");
  await page.goto(`${demo.url}/users?text=aaa`);
  await app.activate(app.field("Organization"));
  await expect(app.option("Finance")).toBeVisible();
  await inspect(page, "long-picker");
});
