import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test as base, expect } from "@playwright/test";
import { Server } from "./server";
import { Workspace } from "./workspace";

interface Fixtures {
  /** A server with an empty data directory. The test starts it. */
  server: Server;
  /** The same server, already running with the demo data. */
  demo: Server;
  app: Workspace;
}

export async function inTemporaryFolder(work: (folder: string) => Promise<void>): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "rolebook-"));
  await work(folder);
  await rm(folder, { recursive: true, force: true });
}

export const test = base.extend<Fixtures, { sampleData: string }>({
  sampleData: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's dependencies from this pattern.
    async ({}, use) => {
      await inTemporaryFolder(async (folder) => {
        const server = new Server(folder);
        await server.start("--demo");
        await server.stop();
        await use(folder);
      });
    },
    { scope: "worker", timeout: 180_000 },
  ],

  // eslint-disable-next-line no-empty-pattern -- As above.
  server: async ({}, use) => {
    await inTemporaryFolder(async (folder) => {
      const server = new Server(folder);
      await use(server);
      await server.stop();
    });
  },

  demo: async ({ server, sampleData }, use) => {
    await cp(sampleData, server.data, { recursive: true });
    await server.start();
    await use(server);
  },

  app: async ({ page, server }, use) => {
    const app = new Workspace(page, server);
    await use(app);
    expect(app.complaints, "console errors and policy violations").toEqual([]);
  },
});

export { expect };
