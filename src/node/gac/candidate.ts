// What an assembly must be to enter the cache, and which files go with it.
import { existsSync } from "node:fs";
import { type ErrorCode, StrongNameError } from "../../base/errors.js";
import { sameText } from "../../base/text.js";
import { manifestNames } from "../../binding/gac.js";
import type { Identity } from "../../binding/identity.js";
import { readMemberFiles, readReferences } from "../../metadata/manifest.js";
import type { Metadata } from "../../metadata/metadata.js";
import { readModule } from "../../metadata/module.js";
import { siblingPath } from "../../sets/file-tree.js";
import { referenceToken } from "../../strong-name/assembly.js";
import type { Finding, State } from "../../strong-name/findings.js";
import type { SkipList } from "../../strong-name/skip-list.js";
import { examineWithMembers, type Verification } from "../../strong-name/verify.js";
import { diskTree, filesBeside, withFile } from "../file-source.js";
import { SYSTEM } from "../path-syntax.js";
import { requireInstallableNames } from "./names.js";

const CODE_OF_STATE: Partial<Record<State, ErrorCode>> = {
  "delay-signed": "strong-name-unfinished",
  "public-signed": "strong-name-unfinished",
  "test-signed": "strong-name-unfinished",
  invalid: "digest-mismatch",
  malformed: "malformed",
};

export interface Requirements {
  /** Asked for only if an assembly needs it. */
  readonly skipList?: () => Promise<SkipList>;
  readonly checkReferences?: boolean;
}

export interface Candidate {
  readonly path: string;
  readonly identity: Identity & { readonly token: string };
  /** Its file's name in the cache. */
  readonly manifest: string;
  /** Where each of its files is now, by its name in the cache. */
  readonly files: ReadonlyMap<string, string>;
  readonly notes: readonly Finding[];
}

/** The refusal of an assembly that does not verify. */
export class UnverifiedError extends StrongNameError {
  readonly state: State;

  constructor(path: string, { state, problems, notes }: Verification) {
    const excuses = notes.filter(({ code }) => code === "skip-list");
    const text = [...problems, ...excuses].map(({ message }) => message).join(" ");
    const [reason = "", ...fix] = text.split(/(?<=\.) (?=[A-Z])/);
    const isMember = problems[0]?.code.startsWith("member-");
    super(isMember ? "member-hash" : (CODE_OF_STATE[state] ?? "not-strong-named"), reason, fix.join(" "), { path });
    this.state = state;
  }
}

export function readCandidate(path: string, requirements: Requirements): Promise<Candidate> {
  return withFile(path, async (source) => {
    const examine = (skipList?: SkipList) => examineWithMembers(source, filesBeside(path), { skipList });
    const strict = await examine();
    const mayBeExcused = ["delay-signed", "test-signed"].includes(strict.result.state) && requirements.skipList;
    const { result, assembly } = mayBeExcused ? await examine(await mayBeExcused()) : strict;
    if (!result.ok || !assembly || result.token === null) throw new UnverifiedError(path, result);

    const { name, version, culture } = assembly.definition;
    const identity = {
      name,
      version,
      culture: sameText(culture, "neutral") ? "neutral" : culture,
      token: result.token,
    };
    const members = readMemberFiles(assembly.metadata).map((member) => member.name);
    requireInstallableNames(identity, members);
    const manifest = manifestName(path, name);
    if (requirements.checkReferences) await requireNamedReferences(path, assembly.metadata);

    const beside = (file: string): [string, string] => [file, siblingPath(diskTree, path, file)];
    const companions = [`${manifest}.config`, `${manifest}.mdb`, `${name}.pdb`]
      .filter((file) => !members.some((member) => sameText(member, file)))
      .map(beside)
      .filter(([, found]) => existsSync(found));
    const files = new Map([...members.map(beside), ...companions, [manifest, path]]);
    return { path, identity, manifest, files, notes: result.notes };
  });
}

/** Mono seeks it in the very case of the assembly's name. */
function manifestName(path: string, name: string): string {
  const allowed = manifestNames(name);
  const found = allowed.find((file) => sameText(file, SYSTEM.basename(path)));
  if (found !== undefined) return found;
  const reason = `The file is not named after its assembly, ${name}.`;
  throw new StrongNameError("invalid-argument", reason, `Rename it to ${allowed.join(" or ")}.`);
}

async function requireNamedReferences(path: string, manifest: Metadata): Promise<void> {
  const unsignedIn = (metadata: Metadata | undefined): string[] =>
    (metadata ? readReferences(metadata) : []).filter((one) => referenceToken(one) === null).map(({ name }) => name);
  const names = unsignedIn(manifest);
  for (const { name } of readMemberFiles(manifest).filter(({ hasMetadata }) => hasMetadata))
    names.push(...(await filesBeside(path)(name, async (source) => unsignedIn(readModule(source)?.metadata))));
  if (names.length === 0) return;
  const reason = `It references what has no strong name: ${[...new Set(names)].join(", ")}.`;
  throw new StrongNameError("not-strong-named", reason, "Name them all with sn sign --add, or leave out -check_refs.");
}
