// What a release must hold beyond each signature verifying.
import { equalBytes } from "../base/bytes.js";
import { hasCode } from "../base/errors.js";
import { HASH_NAMES } from "../crypto/hash.js";
import { PublicKey } from "../keys/public-key.js";
import { requireSigner, type Signer } from "../keys/signer.js";
import { type AssemblyReference, readReferences } from "../metadata/manifest.js";
import { type Named, referenceToken } from "./assembly.js";
import { errorFinding, type Finding, STATES, type State } from "./findings.js";
import { identityBeside, type OpenSibling } from "./member-files.js";
import type { Examined, Verification } from "./verify.js";

/** `ready-to-run` is a ReadyToRun image whose compiler dropped the signature or left a stale one. */
export type Allowance = State | "ready-to-run";

/** @internal */
export const ALLOWANCES: readonly Allowance[] = [...STATES, "ready-to-run"];

/** @internal Plain data, so that it can be sent to a worker thread. */
export interface Gate {
  readonly allow: readonly Allowance[];
  /** In lower case. With `publicKeys`, the identities that are expected; if both are empty, any will do. */
  readonly tokens: readonly string[];
  readonly publicKeys: readonly Uint8Array[];
  readonly references: boolean;
}

/** @internal A pair names no hash, so it stands for its key under each of them. */
export function identitiesOf(key: PublicKey | Signer): Uint8Array[] {
  if (!(key instanceof PublicKey)) requireSigner(key);
  return (key instanceof PublicKey ? [key] : HASH_NAMES.map((hash) => key.publicKey.withHash(hash))).map((form) =>
    form.toBytes(),
  );
}

/** @internal */
export async function passThroughGate(
  { result, webcil, assembly: inPeFile }: Examined,
  openSibling: OpenSibling,
  gate: Gate,
): Promise<Verification> {
  if (result.state === "native" || result.state === "module") return { ...result, ok: true, problems: [] };
  const assembly = inPeFile ?? webcil;
  // No allowance covers a leaked key: the file may be wanted as it is, but nobody wants that.
  const isExcused = ({ code }: Finding): boolean => code !== "leaked-private-key" && isAllowed(result, assembly, gate);
  const problems = result.problems.filter((problem) => !isExcused(problem));
  const excuses = result.problems
    .filter(isExcused)
    .map(({ code }) => ({ code, message: `Allowed to be ${result.state}.` }));
  if (assembly && result.token !== null) {
    problems.push(...identityProblems(assembly, result.token, gate));
    if (gate.references) problems.push(...(await referenceProblems(assembly, openSibling)));
  }
  return { ...result, ok: problems.length === 0, problems, notes: [...result.notes, ...excuses] };
}

function isAllowed({ state, problems }: Verification, assembly: Named | undefined, { allow }: Gate): boolean {
  if (allow.includes(state)) return true;
  const byCompiler = problems.every(({ code }) => code === "ready-to-run" || code === "no-signature-slot");
  return byCompiler && allow.includes("ready-to-run") && assembly?.cliHeader.managedNativeHeader !== undefined;
}

function identityProblems({ definition }: Named, token: string, { tokens, publicKeys }: Gate): Finding[] {
  if (tokens.length + publicKeys.length === 0) return [];
  if (tokens.includes(token) || publicKeys.some((key) => equalBytes(key, definition.publicKey))) return [];
  const message = `Its token is ${token}, which is not an expected one. Build it with the right key, or leave it out with --exclude.`;
  return [{ code: "unexpected-token", message }];
}

async function referenceProblems({ metadata }: Named, openSibling: OpenSibling): Promise<Finding[]> {
  try {
    const problems: Finding[] = [];
    for (const reference of readReferences(metadata).filter(({ isRedirected }) => !isRedirected)) {
      const problem = await referenceProblem(reference, openSibling);
      if (problem) problems.push(problem);
    }
    return problems;
  } catch (error) {
    if (hasCode(error, "malformed")) return [errorFinding(error)];
    throw error;
  }
}

async function referenceProblem(reference: AssemblyReference, openSibling: OpenSibling): Promise<Finding | undefined> {
  const { name, version } = reference;
  const token = referenceToken(reference);
  if (token === null) {
    const message = `It references ${name}, which has no strong name, so the .NET Framework will not load that. Sign both with sn sign --add.`;
    return { code: "unsigned-reference", message };
  }
  const beside = await identityBeside(name, openSibling);
  const mismatch = (wanted: string, found: string): Finding => ({
    code: "reference-mismatch",
    message: `It references ${name} with ${wanted}, but the file beside it has ${found}. Ship the file that it was built against.`,
  });
  if (beside && beside.token !== token) return mismatch(`the token ${token}`, beside.token ?? "none");
  // A newer file is usual, with a binding redirect. An older one does not load.
  const isOlder = beside && beside.version.localeCompare(version, "en", { numeric: true }) < 0;
  return isOlder ? mismatch(`version ${version}`, beside.version) : undefined;
}
