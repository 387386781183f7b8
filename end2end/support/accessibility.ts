import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import { type Page, expect } from "@playwright/test";

const RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];

/** Inspects the screen on a small laptop and on a phone. */
export async function inspectBothSizes(page: Page, name: string): Promise<void> {
  await page.setViewportSize({ width: 390, height: 800 });
  await inspect(page, `${name}-narrow`);
  await page.setViewportSize({ width: 1280, height: 720 });
  await inspect(page, name);
}

/**
 * Checks that the screen meets WCAG 2.2 AA and does not scroll sideways.
 * If SCREENSHOTS names a folder, it also saves a screenshot there.
 */
export async function inspect(page: Page, name: string): Promise<void> {
  // Wait for two frames: a tab that is shown again starts to reload its data only after it has been painted.
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await expect(page.locator(".skeleton:visible, [aria-busy=true]:visible")).toHaveCount(0);
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().withTags(RULES).analyze();
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map((node) => `${id}: ${node.html} ${node.failureSummary ?? ""}`),
  );
  expect.soft(found, name).toEqual([]);

  const overflows = (elements: Element[]): number[] =>
    elements.map((element) => element.scrollWidth - element.clientWidth);
  const overflow = await page.locator("html, .panel:not([hidden]), dialog[open]").evaluateAll(overflows);
  expect.soft(Math.max(...overflow), `${name} scrolls sideways`).toBe(0);

  const folder = process.env.SCREENSHOTS;
  if (folder) {
    await mkdir(folder, { recursive: true });
    await page.screenshot({ path: join(folder, `${name}.png`) });
  }
}
