// A checker of the history's proofs that follows docs/proof-format.md, and shares no code with Rolebook.
import { createHash, createPublicKey, verify } from "node:crypto";

interface Proof {
  issuer: string;
  created_at: string;
  revision: number;
  checkpoints: { entry: number; hash: string }[];
  public_key: string;
  signature: string;
}

interface Line {
  entry: string;
  digests: { name: string; digest: string }[];
  parts: { name: string; salt: string; value: string }[];
}

interface Entry {
  action: string;
  person?: number;
  actor?: { id?: number };
}

const sha256 = (text: string): string => createHash("sha256").update(text).digest("base64url");

function isSigned({ issuer, created_at, revision, checkpoints, public_key, signature }: Proof): boolean {
  const ends = checkpoints.map(({ entry, hash }) => `${String(entry)} ${hash}`);
  const text = ["rolebook proof 1", issuer, created_at, String(revision), ...ends, ""].join("\n");
  const key = createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x: public_key } });
  return verify(null, Buffer.from(text), key, Buffer.from(signature, "base64url"));
}

/** Throws at the first fault, and returns how many parts erasures have removed. It accepts no purges, and no erased duplicates. */
export function checkChain(proofText: string, chainText: string): number {
  const proof = JSON.parse(proofText) as Proof;
  if (!isSigned(proof)) throw new Error("the proof is not signed");
  const lines = chainText
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as Line);
  const entries = lines.map((line) => JSON.parse(line.entry) as Entry);
  const erased = new Set(entries.filter(({ action }) => action === "erased").map(({ person }) => person));
  const hashes = [""];
  let removed = 0;
  for (const [index, { entry, digests, parts }] of lines.entries()) {
    const chained = digests.map(({ name, digest }) => `${digest} ${name}`);
    const present = parts.map(({ name, salt, value }) => `${sha256(`${salt}\n${value}`)} ${name}`);
    const { actor, person } = JSON.parse(entry) as Entry;
    const gone = chained.filter((part) => !present.includes(part));
    const isErased = (part: string): boolean => erased.has(part.endsWith(" address") && actor ? actor.id : person);
    const isOneLine = digests.every(({ name, digest }) => !name.includes("\n") && /^[\w-]{43}$/.test(digest));
    if (!isOneLine || !present.every((part) => chained.includes(part)) || !gone.every(isErased))
      throw new Error(`entry ${String(index + 1)} was changed`);
    removed += gone.length;
    hashes.push(sha256([hashes.at(-1), entry, ...chained].join("\n")));
  }
  const differing = proof.checkpoints.find(({ entry, hash }) => hashes[entry] !== hash);
  if (differing) throw new Error(`the chain differs by entry ${String(differing.entry)}`);
  return removed;
}
