import type { Page } from "@playwright/test";
import { test as base, expect } from "./fixtures";
import { Network } from "./network";
import { Workspace } from "./workspace";

interface Fixtures {
  network: Network;
  /** A signed-in administrator who reaches the server through `network`, which a test can cut. */
  traveller: Workspace;
  /** The same for a super administrator, who has no tab open yet. */
  admin: Workspace;
  /** A super administrator in a browser of their own, who is never cut off. */
  colleague: Workspace;
}

export function behind(network: Network, page: Page): Workspace {
  const app = new Workspace(page, network);
  app.expectNetworkFailures();
  return app;
}

export const test = base.extend<Fixtures>({
  network: async ({ demo }, use) => {
    const network = new Network(demo);
    await network.connect();
    await use(network);
    network.cut();
  },
  traveller: async ({ page, network }, use) => {
    const app = behind(network, page);
    await app.signIn("company");
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await app.find("Users", "Anna Müller");
    await use(app);
    expect(app.complaints).toEqual([]);
  },
  admin: async ({ page, network }, use) => {
    const app = behind(network, page);
    await app.signIn("admin");
    await page.waitForFunction(() => navigator.serviceWorker.controller);
    await use(app);
    expect(app.complaints).toEqual([]);
  },
  colleague: async ({ browser, demo }, use) => {
    const app = new Workspace(await browser.newPage(), demo);
    await app.signIn("admin");
    await use(app);
    expect(app.complaints).toEqual([]);
    await app.page.close();
  },
});

export { expect };
