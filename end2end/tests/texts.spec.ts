import { expect, test } from "../support/fixtures";

const TEXT = `<img src=x onerror=alert(1)> "&amp;" '{{7*7}}' =1+1`;

interface Created {
  id: number | string;
}

test("markup, quotes and formulas stay text on every screen", async ({ app, demo, page }) => {
  await app.signIn("admin");
  const named = { name: TEXT, description: TEXT };
  const create = async (area: string, details: object, more = {}): Promise<number | string> =>
    (await app.call<Created>(`${area}/create`, { details, ...more })).id;

  const tenant = await create("tenants", named);
  const application = await create("applications", { ...named, display_name: TEXT, technical_name: "odd" });
  const parameters = [{ name: "Note", description: TEXT }];
  const { role } = await app.call<{ role: Created }>("roles/create", {
    details: { ...named, technical_name: "odd", application, parameters },
  });
  const unit = "900";
  await create("organizations", { ...named, tenant }, { placement: { level: "corporation", id: unit } });
  const { lmid } = await app.call<{ lmid: number }>("users/create", {
    details: { username: "odd", first_name: TEXT, last_name: TEXT, title: TEXT, extensions: { note: TEXT } },
    units: [unit],
  });
  await app.call("assignments/grant", { person: lmid, role: role.id, details: { parameters: { Note: [TEXT] } } });
  const change = { create: { details: { ...named, roles: [{ role: role.id }] } } };
  const objects = {
    users: lmid,
    organizations: unit,
    tenants: tenant,
    applications: application,
    roles: role.id,
    "business-roles": (await app.call<Created>("business-roles/change", { change })).id,
    catalogues: await create("catalogues", { ...named, roles: [role.id] }),
    sources: await create("sources", named),
    clients: await create("clients", { name: TEXT, tenant, application, redirect_uris: ["https://odd.example/"] }),
  };

  const paths = Object.entries(objects).flatMap(([area, id]) => [`/${area}?text=onerror`, `/${area}/${String(id)}`]);
  for (const path of [...paths, "/history", "/entities?text=onerror"]) {
    await page.goto(demo.url + path);
    await expect(app.panel, path).toContainText(TEXT);
    await expect(page.locator("img[src=x]"), path).toHaveCount(0);
  }
  await page.keyboard.press("Control+k");
  await app.dialog.getByRole("combobox").fill("<img");
  await expect(app.dialog.getByRole("option").first()).toContainText(TEXT);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});
