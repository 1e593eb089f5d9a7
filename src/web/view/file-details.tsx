import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { displayName, keyText, platformText } from "../../sets/wording.js";
import type { Row } from "../state/rows.js";
import { useJob } from "../state/use-job.js";
import type { Dropped } from "../worker/dropped-set.js";
import { ByteMap } from "./byte-map.js";
import { Facts } from "./facts.js";
import { Notice } from "./notice.js";
import { Signature } from "./signature.js";

export function FileDetails({ row, files }: { row: Row; files: readonly Dropped[] }): VNode {
  const { file, seen, signatures, twinsBefore } = row;
  const { path } = file;
  const map = useJob(
    "mapBytes",
    useMemo(() => ({ files, path, twinsBefore }), [files, path, twinsBefore]),
  );
  const manifest = seen?.manifest;
  const signed = signatures.map((signature, index) => <Signature key={index} of={signature} />);
  return (
    <div class="details" aria-busy={map.status === "running"}>
      {map.result && seen && <ByteMap parts={map.result} row={row} />}
      {map.error && <Notice tone="bad" text={map.error} />}
      <Facts
        of={[
          ["Assembly", file.name !== null && displayName(file)],
          ["Platform", seen && platformText(seen)],
          ["Framework", manifest?.targetFramework],
          ["Key", manifest?.key && keyText(manifest.key)],
          ["Signature key", manifest?.signatureKey && keyText(manifest.signatureKey)],
          ["Friends", manifest?.friends.map((friend) => friend.split(",")[0]).join(", ")],
          ["Member files", manifest?.memberFiles.map(({ name }) => name).join(", ")],
          ["Authenticode", signed.length > 0 && signed],
        ]}
      />
    </div>
  );
}
