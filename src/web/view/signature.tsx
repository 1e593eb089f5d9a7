import type { VNode } from "preact";
import type { CertificateSignature } from "../../authenticode/report.js";
import { soundness } from "../../sets/wording.js";
import { commonName, shown, standing } from "../state/words.js";
import { Badge } from "./badge.js";

export function Signature({ of }: { of: CertificateSignature }): VNode {
  const { signer, issuer, thumbprint, hash, timestamp } = of;
  const stamp = timestamp
    ? `Timestamp of ${timestamp.time.slice(0, 16).replace("T", " ")} UTC by ${commonName(timestamp.signer)}, ${soundness(timestamp)}`
    : "No timestamp";
  return (
    <div class="signature">
      <p>
        <bdi class="name">{shown(commonName(signer))}</bdi> <Badge {...standing(of)} />
      </p>
      <p class="muted">{shown(signer)}</p>
      <p class="muted">{shown(`Issued by ${commonName(issuer)}`)}</p>
      <p class="muted">
        Thumbprint <code>{thumbprint}</code>
      </p>
      <p class="muted">{`Signed with ${hash ?? "an unknown hash"}, ${soundness(of)}`}</p>
      <p class="muted">{shown(stamp)}</p>
    </div>
  );
}
