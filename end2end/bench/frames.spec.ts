import type { CDPSession, Page } from "@playwright/test";
import { expect, test } from "../support/fixtures";

const TABS = 30;
const RUNS = 120;
const FIRST_LMID = 1_000_002;
const FRAME_MILLISECONDS = 1000 / 60;

async function busyMilliseconds(session: CDPSession): Promise<number> {
  const { metrics } = await session.send("Performance.getMetrics");
  return (metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN) * 1000;
}

/** Prints how long the page's thread works from each input until two frames later: scripts, styles, layout and paint. */
async function measure(page: Page, work: string, input: (run: number) => Promise<void>): Promise<void> {
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");
  const times: number[] = [];
  for (let run = 0; run < RUNS; run++) {
    const before = await busyMilliseconds(session);
    await input(run);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
    times.push((await busyMilliseconds(session)) - before);
  }
  times.sort((first, second) => first - second);
  const percentile = (percent: number): number => times[Math.ceil((RUNS * percent) / 100) - 1] ?? NaN;
  const own = `${percentile(50).toFixed(1)} ms (p99 ${percentile(99).toFixed(1)}, n ${String(RUNS)})`;
  const ratio = (percentile(50) / FRAME_MILLISECONDS).toFixed(2);
  console.log(`| ${work} | ${own} | a frame: ${FRAME_MILLISECONDS.toFixed(1)} ms | ${ratio} |`);
}

test("frames", async ({ app, demo, page }) => {
  await app.signIn("admin");
  for (let number = 0; number < TABS; number++) {
    await page.evaluate(
      (url) => {
        history.pushState(null, "", url);
        dispatchEvent(new PopStateEvent("popstate"));
      },
      `${demo.url}/users/${String(FIRST_LMID + number)}`,
    );
    await expect(app.panel).toContainText(String(FIRST_LMID + number));
  }
  await expect(page.locator(".panel").nth(TABS - 1)).toBeAttached();
  const tabs = await page.getByRole("tab").elementHandles();

  console.log("\n## frames\n\n| Work | Rolebook | Beside | Ratio |\n|---|---|---|---|");
  await measure(page, `A tab switch among ${String(TABS)}`, async (run) => {
    await tabs[(run * 7) % tabs.length]?.evaluate((tab: HTMLElement) => {
      tab.click();
    });
  });
  await tabs.at(-1)?.click();
  await app.field("Title").fill("");
  await measure(page, `A keystroke with ${String(TABS)} tabs open`, () => page.keyboard.press("a"));
  await expect(app.field("Title")).toHaveValue("a".repeat(RUNS));
});
