import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { type Page, expect } from "@playwright/test";
import { PASSWORD } from "../support/server";
import { Workspace } from "../support/workspace";
import { type Setting, test } from "./setting";

async function untilItAnswers(url: string): Promise<void> {
  await expect(() => fetch(url, { redirect: "manual" })).toPass({ intervals: [200], timeout: 60_000 });
}

async function signIn(page: Page, address: string): Promise<void> {
  await page.goto(address);
  await new Workspace(page, { url: "" }).enterCredentials("ida");
}

/** The status that the browser's cookies get there, without following a redirect to a sign-in. */
async function status(page: Page, address: string): Promise<number> {
  return (await page.request.get(address, { maxRedirects: 0 })).status();
}

async function startGitea(setting: Setting, heading: string): Promise<void> {
  const [command = "", more = ""] = await setting.recipe(heading);
  await mkdir(join(setting.folder, "conf"));
  await setting.write(
    "conf/app.ini",
    `[server]\nHTTP_ADDR = 127.0.0.1\nHTTP_PORT = ${String(setting.port)}\nROOT_URL = ${setting.url}/\nDISABLE_SSH = true\nOFFLINE_MODE = true\n` +
      `[database]\nDB_TYPE = sqlite3\n[security]\nINSTALL_LOCK = true\n[cron.update_checker]\nENABLED = false\n${more}`,
  );
  const local = "gitea admin user create --admin --username local --email local@example.org --random-password";
  await setting.run(`gitea migrate; ${local}; ${command}`);
  setting.start("exec gitea web");
  await untilItAnswers(setting.url);
}

test("Gitea by OpenID Connect, with a role for its administrators", async ({ setting, page }) => {
  await setting.register({ redirect_uris: [`${setting.url}/user/oauth2/rolebook/callback`] });
  await startGitea(setting, "Gitea by OpenID Connect");
  const enter = async (): Promise<number[]> => {
    await page.context().clearCookies();
    await signIn(page, `${setting.url}/user/oauth2/rolebook`);
    await page.waitForURL(`${setting.url}/**`);
    return [await status(page, `${setting.url}/user/settings`), await status(page, `${setting.url}/-/admin`)];
  };
  expect(await enter()).toEqual([200, 200]);
  await setting.withdraw("admin");
  expect(await enter()).toEqual([200, 403]);
  await setting.withdraw("reader");
  expect(await enter()).toEqual([303, 303]);
});

test("Gitea by LDAP, with a role for its administrators", async ({ setting }) => {
  await setting.register({});
  await startGitea(setting, "Gitea by LDAP");
  const enter = (password: string): Promise<Response> =>
    fetch(`${setting.url}/api/v1/user`, { headers: { authorization: `Basic ${btoa(`ida:${password}`)}` } });
  expect((await enter("wrong")).status).toBe(401);
  expect(await (await enter(PASSWORD)).json()).toMatchObject({ email: "ida@example.org", is_admin: true });
  await setting.withdraw("admin");
  expect(await (await enter(PASSWORD)).json()).toMatchObject({ full_name: "ida Sample", is_admin: false });
  await setting.withdraw("reader");
  expect((await enter(PASSWORD)).status).toBe(401);
});

for (const lost of [["reader"], ["admin", "reader"]]) {
  test(`oauth2-proxy shuts out who loses ${lost.join(" and ")}`, async ({ setting, page }) => {
    await setting.register({ redirect_uris: [`${setting.url}/oauth2/callback`], token_minutes: 1 });
    await setting.write("proxy.cfg", (await setting.recipe("oauth2-proxy")).join());
    const forTheTest = `--http-address 127.0.0.1:${String(setting.port)} --upstream static://200 --cookie-secure=false --cookie-refresh 1s`;
    setting.start(`exec oauth2-proxy --config proxy.cfg ${forTheTest}`);
    await untilItAnswers(setting.url);
    await signIn(page, setting.url);
    await expect(page.locator("body")).toHaveText("Authenticated");
    for (const role of lost) await setting.withdraw(role);
    // If its refresh is refused, the proxy goes on until the token that it has expires.
    const timeout = lost.includes("admin") ? 75_000 : 15_000;
    await expect.poll(() => status(page, setting.url), { timeout }).not.toBe(200);
  });
}

test("mod_auth_openidc is logged out by the back channel", async ({ setting, page, demo }) => {
  const returned = `${setting.url}/signed-in`;
  await setting.register({ redirect_uris: [returned], backchannel_logout_uri: `${returned}?logout=backchannel` });
  const modules = ["mpm_event", "authn_core", "authz_core", "authz_user", "auth_openidc"].map(
    (name) => `LoadModule ${name}_module ${process.env.APACHE_MODULES ?? ""}/mod_${name}.so`,
  );
  const own = [`Listen 127.0.0.1:${String(setting.port)}`, "ServerName 127.0.0.1", "User nobody", "Group nogroup"];
  const files = ["PidFile apache.pid", 'ErrorLog "|/bin/cat"', `DocumentRoot ${setting.folder}`, "OIDCCacheType shm"];
  await setting.write("apache.conf", [...modules, ...own, ...files, ...(await setting.recipe("Apache"))].join("\n"));
  await setting.run("chmod 755 .; echo Inside >page.txt");
  setting.start("exec setsid apache2 -d . -f apache.conf -DFOREGROUND");
  await untilItAnswers(setting.url);
  const inside = `${setting.url}/page.txt`;
  const enter = async (): Promise<void> => {
    await signIn(page, inside);
    await expect(page.locator("body")).toHaveText("Inside");
    expect(await status(page, inside)).toBe(200);
  };
  await enter();
  await page.request.post(`${demo.url}/api/session/sign-out`, { data: {} });
  await expect.poll(() => status(page, inside)).not.toBe(200);
  await enter();
  for (const role of ["admin", "reader"]) await setting.withdraw(role);
  await expect.poll(() => status(page, inside)).not.toBe(200);
});

test("a Linux host lists people and their groups through nslcd", async ({ setting }) => {
  await setting.register({});
  const [settings = "", sources = ""] = await setting.recipe("Linux hosts");
  await setting.run("cp -a /etc etc");
  await setting.write("etc/nslcd.conf", settings);
  await setting.write("etc/nsswitch.conf", sources);
  // In a mount namespace, so that the machine's own settings stay as they are.
  const daemon = setting.start(
    "exec unshare --mount bash -ec 'mount --bind etc /etc; mount -t tmpfs none /run; mkdir /run/nslcd; exec nslcd --nofork'",
  );
  const ask = (command: string): Promise<string> =>
    setting.run(`nsenter --mount --target ${daemon} ${command} || true`);
  await expect.poll(() => ask("getent passwd")).toMatch(/^ida:.:1\d{6}:100:ida Sample:\/home\/ida:\/bin\/bash$/m);
  expect(await ask("getent passwd member")).toBe("");
  expect(await ask("id --name --groups ida")).toBe("users admin reader\n");
  expect(await ask("getent group reader")).toMatch(/:ida$/m);
  await setting.withdraw("admin");
  expect(await ask("id --name --groups ida")).toBe("users reader\n");
  await setting.withdraw("reader");
  expect(await ask("getent passwd ida")).toBe("");
});
