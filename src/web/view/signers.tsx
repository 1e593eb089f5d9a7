import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { CertificateSignature } from "../../authenticode/report.js";
import { counted } from "../../base/text.js";
import type { PackageVerification } from "../../package-signature/report.js";
import type { Row } from "../state/rows.js";
import { commonName, shown, standing, type Tone } from "../state/words.js";
import { Badge } from "./badge.js";

const MOST = 3;

interface Signer {
  readonly name: string;
  readonly isToken?: boolean;
  readonly detail?: string | null;
  readonly badge?: { tone: Tone; word: string };
}

/** The answer to "who signed this?", for each kind of signature. */
export function Signers({ rows, packages }: { rows: readonly Row[]; packages: readonly PackageVerification[] }): VNode {
  const [keys, publishers] = useMemo(
    () => [rows.map(keyOf), rows.map(({ signatures }) => signatures.map((one) => signerOf(one)))],
    [rows],
  );
  const ofPackages = packages.map(({ author, repository }) => [
    ...(author ? [signerOf(author, "author")] : []),
    ...(repository ? [signerOf(repository, "repository")] : []),
  ]);
  const isClaimed = [...publishers, ...ofPackages].flat().some(({ badge }) => badge?.word === "claimed");
  return (
    <div class="signers">
      <dl>
        {column("Strong name", "file", keys)}
        {column("Authenticode", "file", publishers)}
        {packages.length > 0 && column("Package signature", "package", ofPackages)}
      </dl>
      {isClaimed && (
        <p class="hint">
          Anyone can put any name in a certificate. It stays a claim until it is checked against roots that you trust.
        </p>
      )}
    </div>
  );
}

/** Only a signature that verifies says anything of who signed. */
function keyOf({ file: { state, token, notes }, seen }: Row): Signer[] {
  if (state !== "valid" || !token) return [];
  const isPublished = notes.some(({ code }) => code === "published-key");
  const badge = isPublished ? ({ tone: "warn", word: "anyone has this key" } as const) : undefined;
  return [{ name: token, isToken: true, detail: seen?.manifest?.key?.wellKnown, badge }];
}

function signerOf(signature: CertificateSignature, detail?: string): Signer {
  return { name: commonName(signature.signer), detail, badge: standing(signature) };
}

function column(title: string, noun: string, signersOfEach: readonly Signer[][]): VNode {
  const counts = new Map<string, number>();
  for (const signers of signersOfEach)
    for (const key of new Set(signers.map((signer) => JSON.stringify(signer))))
      counts.set(key, (counts.get(key) ?? 0) + 1);
  const commonest = [...counts].sort(([, a], [, b]) => b - a).slice(0, MOST);
  return (
    <div>
      <dt>{title}</dt>
      {commonest.map(([key, count]) => {
        const { name, isToken, detail, badge } = JSON.parse(key) as Signer;
        return (
          <dd key={key}>
            {isToken ? <code>{name}</code> : <bdi>{shown(name, 120)}</bdi>}
            <span class="muted">
              {badge && <Badge {...badge} />} {[detail, counted(count, noun)].filter(Boolean).join(" · ")}
            </span>
          </dd>
        );
      })}
      {counts.size > MOST && <dd class="muted">and {counts.size - MOST} more</dd>}
      {counts.size === 0 && <dd class="muted">{title === "Strong name" ? "None that verifies" : "None"}</dd>}
    </div>
  );
}
