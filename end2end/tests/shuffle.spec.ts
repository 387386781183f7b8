import { expect, test } from "../support/behind-network";
import { Records } from "../support/records";
import type { Network } from "../support/network";
import type { Workspace } from "../support/workspace";

const PEOPLE = ["Ada Sample", "Bo Sample"] as const;
const SEEDS = process.env.SHUFFLE_SEEDS?.split(" ").map(Number) ?? [266];
const ROUNDS = 3;

/** The Park-Miller generator, so that a seed always gives the same journey. */
function generator(seed: number): (below: number) => number {
  let state = seed;
  return (below) => (state = (state * 48_271) % 2_147_483_647) % below;
}

/** A hurried administrator on a bad connection, who notes each change that the app has acknowledged. */
class Hurry {
  readonly granted: [person: string, role: string][] = [];
  readonly titles = new Map<string, string>();
  private count = 0;
  private isOffline = false;

  constructor(
    private readonly app: Workspace,
    private readonly network: Network,
    private readonly roles: string[],
    private readonly random: (below: number) => number,
  ) {}

  /** Runs each kind of step once, in a random order. */
  async round(): Promise<void> {
    const steps: Record<string, (person: string) => Promise<void>> = {
      grant: (person) => this.grant(person),
      edit: (person) => this.edit(person),
      "Back in a dialog": (person) => this.leaveDialog(person),
      reload: () => this.reload(),
      "go offline or online": () => (this.isOffline ? this.connect() : this.cut()),
      "grant with a lost answer": (person) => this.losing("assignments/grant", () => this.grant(person)),
      "edit with a lost answer": (person) => this.losing("users/update", () => this.edit(person)),
    };
    for (const left = Object.entries(steps); left.length > 0;) {
      const person = PEOPLE[this.random(PEOPLE.length)] ?? "";
      for (const [name, step] of left.splice(this.random(left.length), 1)) {
        await test.step(`${name}: ${person}`, () => step(person));
      }
    }
  }

  async connect(): Promise<void> {
    if (this.isOffline) await this.network.connect();
    this.isOffline = false;
    await expect(this.app.connection).not.toContainText(/Offline|waiting/);
  }

  private cut(): Promise<void> {
    this.network.cut();
    this.isOffline = true;
    return Promise.resolve();
  }

  private async show(person: string): Promise<void> {
    await this.app.showTab(new RegExp(`^(?!Users).*${person}`));
    await expect(this.app.heading).toHaveText(person);
    await expect(this.app.page).toHaveTitle(new RegExp(person));
  }

  private async openGrant(person: string): Promise<string> {
    const role = this.roles.pop() ?? "";
    await this.show(person);
    await this.app.press("Add role");
    await this.app.pick(role);
    await expect(this.app.dialog).toContainText(`For ${person}`);
    return role;
  }

  private async grant(person: string): Promise<void> {
    const role = await this.openGrant(person);
    await this.app.press("Assign role");
    await expect(this.app.dialog).toHaveCount(0);
    await expect(this.app.row(role).first()).toBeVisible();
    this.granted.push([person, role]);
  }

  private async edit(person: string): Promise<void> {
    const title = `Title ${String(++this.count)}`;
    await this.show(person);
    await this.app.fill({ Title: title });
    await this.app.press(/^Save/);
    await expect(this.app.tab(person).getByRole("img", { name: "Unsaved changes" })).toHaveCount(0);
    this.titles.set(person, title);
  }

  private async leaveDialog(person: string): Promise<void> {
    const other = PEOPLE.find((name) => name !== person) ?? "";
    await this.show(other);
    await this.app.page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    await this.openGrant(person);
    await this.app.page.goBack();
    await expect(this.app.dialog).toHaveCount(0);
    await expect(this.app.heading).toHaveText(other);
  }

  private async reload(): Promise<void> {
    await this.app.page.reload();
    await expect(this.app.heading).toBeVisible();
  }

  private async losing(call: string, write: () => Promise<void>): Promise<void> {
    await this.connect();
    this.network.cutAfter(`/api/${call}`);
    await write();
    this.isOffline = true;
  }
}

for (const seed of SEEDS) {
  test(`every acknowledged change ends up once on its own person (seed ${String(seed)})`, async ({
    admin: app,
    colleague,
    network,
  }) => {
    // An edit that waited behind another one is refused as outdated, merged, and sent again.
    app.expectRefusal(409, "users/update");
    const records = new Records(colleague);
    const roles = Array.from({ length: 3 * ROUNDS }, (_, number) => `Aa${String(number + 10)}`);
    for (const role of roles) await records.createRole(role);
    for (const person of PEOPLE) {
      await records.createPerson(person.replace(" Sample", ""));
      await app.find("Users", person);
    }
    // Without a connection, a picker offers only what it has shown before.
    await app.press("Add role");
    await app.enter(app.dialog.getByRole("combobox"), "Aa");
    await expect.poll(() => app.stored()).toContain(roles.at(-1));
    await app.page.keyboard.press("Escape");

    const hurry = new Hurry(app, network, [...roles], generator(seed));
    for (let round = 0; round < ROUNDS; round++) await hurry.round();
    await hurry.connect();

    let edits = 0;
    for (const person of PEOPLE) {
      const { lmid, details, assignments } = await records.person(person);
      const held = assignments.map(({ role }) => role.details.name).filter((name) => roles.includes(name));
      expect(held.sort()).toEqual(
        hurry.granted
          .filter(([holder]) => holder === person)
          .map(([, role]) => role)
          .sort(),
      );
      expect(details.title).toBe(hurry.titles.get(person) ?? "");
      const search = { person: lmid, kind: "person", action: "changed" };
      edits += (await colleague.call<{ total: number }>("history/search", search)).total;
    }
    expect(edits).toBe(2 * ROUNDS);
  });
}
