import { type Locator, type Page, expect } from "@playwright/test";
import { PASSWORD } from "./server";

/** Operates the web app as a person would: it finds controls by their labels and ARIA roles. */
export class Workspace {
  /** Chromium reports script errors and policy violations on the console, and any of them fails the test. */
  readonly complaints: string[] = [];
  private readonly tolerated: RegExp[] = [];

  constructor(
    readonly page: Page,
    readonly server: { url: string },
  ) {
    page.on("pageerror", (error) => this.complaints.push(error.stack ?? error.message));
    page.on("console", (message) => {
      const line = `${message.text()} ${message.location().url}`;
      if (["error", "warning"].includes(message.type()) && !this.tolerated.some((known) => known.test(line))) {
        this.complaints.push(line);
      }
    });
    page.on("dialog", (dialog) => {
      if (dialog.type() !== "beforeunload") this.complaints.push(`a browser dialog: ${dialog.message()}`);
      void dialog.accept();
    });
  }

  /** Chromium logs every error response on the console, so a test has to declare the ones that it provokes. */
  expectRefusal(status: number, call = ""): void {
    this.tolerated.push(new RegExp(`^Failed to load resource: .* status of ${String(status)} .*/api/${call}`));
  }

  expectRefusedPage(status: number, path: string): void {
    this.tolerated.push(new RegExp(`^Failed to load resource: .* status of ${String(status)} .*${path}`));
  }

  expectNetworkFailures(): void {
    this.tolerated.push(/^Failed to load resource: net::ERR_/);
  }

  get panel(): Locator {
    return this.page.locator(".panel:not([hidden])");
  }

  get dialog(): Locator {
    return this.page.locator("dialog[open]");
  }

  /** The open dialog. Without one, the shown tab or the sign-in page. */
  get front(): Locator {
    return this.page.locator("dialog[open], body:not(:has(dialog[open])) :is(.panel:not([hidden]), main.entrance)");
  }

  get notice(): Locator {
    return this.page.locator(".notices");
  }

  get connection(): Locator {
    return this.page.locator(".connection");
  }

  get menuEntries(): Locator {
    return this.page.getByRole("navigation").getByRole("link");
  }

  get heading(): Locator {
    return this.panel.getByRole("heading", { level: 1 });
  }

  async activate(target: Locator): Promise<void> {
    await target.click();
  }

  async enter(input: Locator, text: string): Promise<void> {
    await input.fill(text);
  }

  async select(label: string, option: string): Promise<void> {
    await this.field(label).selectOption({ label: option });
  }

  async choose(option: Locator): Promise<void> {
    // Force the click on a disabled option, so that a test can try to choose one.
    await option.click({ force: await option.isDisabled() });
  }

  async showTab(title: string | RegExp): Promise<void> {
    await this.tab(title).click();
  }

  async signIn(name: string, path = "/"): Promise<void> {
    await this.page.goto(this.server.url + path);
    await this.enterCredentials(name);
    await expect(this.page.locator(".workspace, .profile")).toBeVisible();
  }

  async enterCredentials(name: string, password = PASSWORD): Promise<void> {
    const form = this.page.locator("form:has([autocomplete=username])");
    await form.locator("[autocomplete=username]").fill(name);
    await form.locator("[autocomplete=current-password]").fill(password);
    await form.locator("[type=submit]").click();
  }

  /** Calls the API directly with this page's session cookie. The app does not see the call. */
  async call<Answer>(name: string, data: object): Promise<Answer> {
    const answer = await this.page.request.post(`${this.server.url}/api/${name}`, { data });
    expect(answer.status(), await answer.text()).toBe(200);
    return (await answer.json()) as Answer;
  }

  /** The same for a call that must be refused. Returns the error's code. */
  async refusal(name: string, data: object): Promise<string> {
    const answer = await this.page.request.post(`${this.server.url}/api/${name}`, { data });
    expect(answer.ok(), name).toBe(false);
    return ((await answer.json()) as { code: string }).code;
  }

  /** Returns all that the app has in IndexedDB, localStorage and sessionStorage, as one string. */
  async stored(): Promise<string> {
    return this.page.evaluate(async () => {
      const result = <T>(request: IDBRequest<T>): Promise<T> =>
        new Promise((resolve) => {
          request.onsuccess = () => {
            resolve(request.result);
          };
        });
      const database = await result(indexedDB.open("rolebook"));
      const records: unknown = await result(database.transaction("records").objectStore("records").getAll());
      database.close();
      return JSON.stringify([records, localStorage, sessionStorage]);
    });
  }

  async switchTo(name: string): Promise<void> {
    await this.activate(this.page.getByRole("button", { name: "Log out" }));
    await this.enterCredentials(name);
    await expect(this.page.locator(".workspace, .profile")).toBeVisible();
  }

  async open(area: string): Promise<void> {
    await this.activate(this.page.getByRole("navigation").getByRole("link", { name: area, exact: true }));
    await expect(this.heading).toHaveText(area);
  }

  tab(title: string | RegExp): Locator {
    return this.page.getByRole("tab", { name: title });
  }

  card(title: string): Locator {
    return this.panel.getByRole("region", { name: title, exact: true });
  }

  row(text: string | RegExp, within: Locator = this.front): Locator {
    return within.locator("tbody tr:visible").filter({ hasText: text });
  }

  field(label: string): Locator {
    return this.front
      .getByLabel(label, { exact: true })
      .and(this.page.locator(":is(input, select, textarea):visible"))
      .first();
  }

  button(name: string | RegExp): Locator {
    return this.front.getByRole("button", { name, exact: true }).first();
  }

  async press(name: string | RegExp): Promise<void> {
    await this.activate(this.button(name));
  }

  async fill(values: Record<string, string>): Promise<void> {
    for (const [label, value] of Object.entries(values)) await this.enter(this.field(label), value);
  }

  option(name: string): Locator {
    const exactly = this.page.locator(".name").getByText(name, { exact: true });
    return this.front.getByRole("option").filter({ has: exactly });
  }

  /** Chooses an option in the picker of the labelled field. Without a label, it uses the open dialog's picker. */
  async pick(name: string, label?: string): Promise<void> {
    await this.enter(label ? this.field(label) : this.dialog.getByRole("combobox"), name);
    await expect(this.option(name).first().locator("mark").first()).toBeVisible();
    await this.choose(this.option(name).first());
  }

  async save(): Promise<void> {
    await this.press(/^Save/);
    await expect(this.page.getByRole("tab", { selected: true }).getByRole("img")).toHaveCount(0);
  }

  /** Opens an object through its area's search. */
  async find(area: string, name: string): Promise<void> {
    await this.open(area);
    await this.fill({ Search: name });
    await expect(this.panel.locator("tbody mark").first()).toBeVisible();
    await this.activate(this.panel.locator("tbody:visible").getByRole("link", { name, exact: true }).first());
    await expect(this.heading).toHaveText(name);
  }

  /** Grants a role to the person in the shown tab. */
  async grant(role: string, fillIn?: () => Promise<void>): Promise<void> {
    await this.press("Add role");
    await this.pick(role);
    await expect(this.dialog.getByRole("heading")).toHaveText(`Grant “${role}”`);
    await fillIn?.();
    await this.press("Assign role");
    await expect(this.dialog).toHaveCount(0);
    await expect(this.row(role, this.card("Roles")).first()).toBeVisible();
  }
}
