import { PASSWORD } from "./server";
import type { Workspace } from "./workspace";

export interface Assignment {
  id: number;
  version: number;
  role: { id: number; details: { name: string } };
  details: { enabled: boolean; valid_until: string | null; parameters: Record<string, string[]> };
}

export interface Person {
  lmid: number;
  version: number;
  details: Record<string, unknown>;
  security_class: number;
  assignments: Assignment[];
}

/** Reads and changes records through the API, as a colleague does of whom the app under test knows nothing. */
export class Records {
  constructor(private readonly app: Workspace) {}

  async first<Row>(area: string, text: string): Promise<Row> {
    const [row] = (await this.app.call<{ items: Row[] }>(`${area}/search`, { text })).items;
    if (!row) throw new Error(`${area} has nothing like ${text}`);
    return row;
  }

  async person(name: string): Promise<Person> {
    return this.app.call("users/get", { id: (await this.first<Person>("users", name)).lmid });
  }

  async held(person: string, role: string): Promise<Assignment[]> {
    return (await this.person(person)).assignments.filter((held) => held.role.details.name === role);
  }

  async role(name: string): Promise<number> {
    return (await this.first<{ role: { id: number } }>("roles", name)).role.id;
  }

  async createPerson(name: string, more: object = {}): Promise<Person> {
    const details = { first_name: name, last_name: "Sample", username: name, ...more };
    return this.app.call("users/create", { details, units: ["266010002"] });
  }

  /** A person who can sign in, with NAME@example.org as their address. */
  async createMember(name: string, unit: string): Promise<Person> {
    const details = { first_name: name, last_name: "Sample", username: name, email: `${name}@example.org` };
    return this.app.call("users/create", { details, units: [unit], password: PASSWORD });
  }

  async createRole(name: string, more: object = {}): Promise<number> {
    const { id: application } = await this.first<{ id: number }>("applications", "erp");
    const details = { name, technical_name: name.toLowerCase(), application, ...more };
    return (await this.app.call<{ role: { id: number } }>("roles/create", { details })).role.id;
  }

  async grant(person: Person, role: number, details: object = {}): Promise<Assignment> {
    return this.app.call("assignments/grant", { person: person.lmid, role, details });
  }

  async editPerson(name: string, changes: object): Promise<void> {
    const { lmid: id, version, details } = await this.person(name);
    await this.app.call("users/update", { id, version, details: { ...details, ...changes } });
  }
}
