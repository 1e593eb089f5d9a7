import { sameText } from "../base/text.js";
import type { Certificate } from "./certificate.js";

/** `wanted` is a thumbprint, a whole subject in either order, or a common name. Each is compared with its own kind only. */
export function isPublisher(certificate: Certificate, wanted: string): boolean {
  // Windows puts an invisible mark before a thumbprint that is copied from it.
  const digits = wanted.replace(/[\s:\u200e]/g, "").toLowerCase();
  if (/^[0-9a-f]{40}$/.test(digits)) return digits === certificate.thumbprint("sha1");
  if (/^[0-9a-f]{64}$/.test(digits)) return digits === certificate.thumbprint("sha256");

  const { subjectParts } = certificate;
  const commonNames = subjectParts.filter((part) => part.startsWith("CN="));
  // With quotes ignored, a value that has an equals sign could pass for several parts.
  if (subjectParts.some((part) => /=".*,.*=/s.test(part))) return false;
  const spellings = /^\s*[\w.]+\s*=/.test(wanted)
    ? [subjectParts.join(), subjectParts.toReversed().join(), ...commonNames]
    : commonNames.map((part) => part.replace(/^CN="?|"$/g, ""));
  return spellings.some((spelling) => sameText(tight(spelling), tight(wanted)));
}

/** Tools differ in their spaces and in how they protect a comma, and Windows writes S for ST. */
function tight(name: string): string {
  return name
    .trim()
    .replace(/["\\]/g, "")
    .replace(/\s*([,=])\s*/g, "$1")
    .replace(/(^|,)S=/gi, "$1ST=");
}
