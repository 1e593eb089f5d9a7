import type { VNode } from "preact";
import type { PackageVerification } from "../../package-signature/report.js";
import { furtherNotes } from "../state/rows.js";
import { Facts } from "./facts.js";
import { Findings } from "./findings.js";
import { Path } from "./path.js";
import { Signature } from "./signature.js";

export function Packages({ packages }: { packages: readonly PackageVerification[] }): VNode {
  return (
    <section class="card flush" aria-labelledby="packages-title">
      <div class="card-head">
        <h2 id="packages-title">Package signatures</h2>
        <p class="hint">The author made the package. The repository only served it.</p>
      </div>
      <div class={packages.length > 8 ? "scrolls" : undefined}>
        {packages.map(({ path, ok, author, repository, problems, notes }) => (
          <details
            key={path}
            class="package"
            data-package={path}
            data-ok={String(ok)}
            open={!ok || packages.length === 1}
          >
            <summary>
              <Path of={path} />
            </summary>
            <Findings tone="bad" of={problems} />
            <Findings tone="plain" of={furtherNotes(notes)} />
            <Facts
              of={[
                ["Author", author ? <Signature key="author" of={author} /> : "None"],
                ["Repository", repository ? <Signature key="repository" of={repository} /> : "None"],
                ["Index", repository?.serviceIndex],
                ["Owners", repository?.owners.join(", ")],
              ]}
            />
          </details>
        ))}
      </div>
    </section>
  );
}
