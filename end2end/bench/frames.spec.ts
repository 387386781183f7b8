import type { CDPSession, Page } from "@playwright/test";
import { expect, test } from "../support/fixtures";

const TABS = 30;
const RUNS = 120;
const PAUSE_MILLISECONDS = 150;
const FIRST_LMID = 1_000_002;
const FRAME_MILLISECONDS = 1000 / 60;

async function busyMilliseconds(session: CDPSession): Promise<number> {
  const { metrics } = await session.send("Performance.getMetrics");
  return (metrics.find(({ name }) => name === "TaskDuration")?.value ?? NaN) * 1000;
}

/** Clicks at the start of a frame, and returns how long that frame took: scripts, styles, layout and paint. */
function clickWithinFrame(element: HTMLElement): Promise<number> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => {
      const started = performance.now();
      const afterFrame = new MessageChannel();
      afterFrame.port1.onmessage = (): void => {
        resolve(performance.now() - started);
      };
      afterFrame.port2.postMessage(null);
      element.click();
    });
  });
}

/** Returns how long the page's main thread was busy during an input and the short pause after it. */
async function busyAfter(page: Page, session: CDPSession, input: () => Promise<unknown>): Promise<number> {
  const before = await busyMilliseconds(session);
  await input();
  await page.waitForTimeout(PAUSE_MILLISECONDS);
  return (await busyMilliseconds(session)) - before;
}

function print(work: string, times: number[]): void {
  times.sort((first, second) => first - second);
  const percentile = (percent: number): number => times[Math.ceil((times.length * percent) / 100) - 1] ?? NaN;
  const own = `${percentile(50).toFixed(1)} ms (p99 ${percentile(99).toFixed(1)}, n ${String(times.length)})`;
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

  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable");

  const [switches, readings, keystrokes]: [number[], number[], number[]] = [[], [], []];
  for (let run = 0; run < RUNS; run++) {
    const tab = tabs[(run * 7) % tabs.length];
    const click = async (): Promise<number> => switches.push((await tab?.evaluate(clickWithinFrame)) ?? NaN);
    readings.push(await busyAfter(page, session, click));
  }
  await tabs.at(-1)?.click();
  await app.field("Title").fill("");
  for (let run = 0; run < RUNS; run++) {
    keystrokes.push(await busyAfter(page, session, () => page.keyboard.press("a")));
  }
  await expect(app.field("Title")).toHaveValue("a".repeat(RUNS));

  console.log("\n## frames\n\n| Work | Rolebook | Beside | Ratio |\n|---|---|---|---|");
  print(`A tab switch among ${String(TABS)}, until it is painted`, switches);
  print("All work after it, with reading the tab's data again", readings);
  print(`A keystroke with ${String(TABS)} tabs open, with keeping the draft`, keystrokes);
});
