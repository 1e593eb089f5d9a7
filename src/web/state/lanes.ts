// What each signature of a file protects. One that does not verify protects nothing, whatever it would cover.
import type { Part, Reach } from "../worker/parts.js";
import type { Row } from "./rows.js";
import { sizeText } from "./words.js";

export type Fill = Reach | "void";

interface Lane {
  readonly title: string;
  readonly summary: string;
  /** One for each part. */
  readonly fills: readonly Fill[];
}

export interface Lanes {
  readonly strongName: Lane;
  readonly authenticode: Lane;
  readonly neither: Lane;
}

export function lanesOf(parts: readonly Part[], { file, signatures }: Row): Lanes {
  const lane = (title: string, fills: Fill[]): Lane => {
    const size = parts.reduce((sum, part, index) => sum + (fills[index] === "covered" ? part.size : 0), 0);
    return { title, fills, summary: size > 0 ? sizeText(size) : fills.includes("void") ? "does not hold" : "none" };
  };
  const fillsOf = (kind: "strongName" | "authenticode", holds: boolean): Fill[] =>
    parts.map((part) => (part[kind] === "covered" && !holds ? "void" : part[kind]));
  const byName = fillsOf("strongName", file.state === "valid");
  const byCertificate = fillsOf("authenticode", signatures.length > 0 && signatures.every(({ intact }) => intact));
  const byNeither = parts.map((_, index): Fill => {
    // A strong name that verifies fixes every byte of its own slot. A certificate table has bytes that nothing signs.
    const isFixed = file.state === "valid" && byName[index] === "signature";
    return isFixed || byName[index] === "covered" || byCertificate[index] === "covered" ? "outside" : "covered";
  });
  return {
    strongName: lane("Strong name", byName),
    authenticode: lane("Authenticode", byCertificate),
    neither: lane("Neither", byNeither),
  };
}
