import { type Locator, expect } from "@playwright/test";
import { PASSWORD } from "./server";
import { Workspace } from "./workspace";

const MOST_STOPS = 150;

/** A `Workspace` that uses only the keyboard: it tabs to each control before it presses or fills it. */
export class KeyboardWorkspace extends Workspace {
  private async reach(target: Locator): Promise<void> {
    await expect(target).toBeVisible();
    for (let stop = 0; stop < MOST_STOPS; stop++) {
      const key = await target.evaluate((element) => {
        const focused = document.activeElement ?? document.body;
        if (element === focused) return undefined;
        return focused.compareDocumentPosition(element) & Node.DOCUMENT_POSITION_FOLLOWING ? "Tab" : "Shift+Tab";
      });
      if (!key) return;
      await this.page.keyboard.press(key);
    }
    throw new Error(`Tab does not reach ${target.toString()}`);
  }

  override async activate(target: Locator): Promise<void> {
    await this.reach(target);
    await this.page.keyboard.press("Enter");
  }

  override async enter(input: Locator, text: string): Promise<void> {
    await this.reach(input);
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  override async enterCredentials(name: string): Promise<void> {
    await this.enter(this.page.locator("[autocomplete=username]"), name);
    await this.enter(this.page.locator("[autocomplete=current-password]"), PASSWORD);
    await this.page.keyboard.press("Enter");
  }

  override async select(label: string, option: string): Promise<void> {
    await this.reach(this.field(label));
    await this.page.keyboard.type(option.split(" ")[0] ?? "");
    await expect(this.field(label).locator("option:checked")).toHaveText(option);
  }

  override async choose(option: Locator): Promise<void> {
    await this.pressUntilSelected("ArrowDown", option);
    await this.page.keyboard.press("Enter");
  }

  override async showTab(title: string | RegExp): Promise<void> {
    await this.pressUntilSelected("Alt+PageUp", this.tab(title));
  }

  private async pressUntilSelected(key: string, target: Locator): Promise<void> {
    for (let stop = 0; stop < MOST_STOPS && (await target.getAttribute("aria-selected")) !== "true"; stop++) {
      await this.page.keyboard.press(key);
    }
    await expect(target).toHaveAttribute("aria-selected", "true");
  }
}
