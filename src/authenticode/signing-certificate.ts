// The signed attribute by which a signer names its own certificate (RFC 2634, 5.4, and RFC 5035).
import { AlgorithmIdentifier } from "@peculiar/asn1-x509";
import { type AsnType, Sequence } from "asn1js";
import { equalBytes } from "../base/bytes.js";
import { hashOf } from "../certificates/algorithms.js";
import type { Certificate } from "../certificates/certificate.js";
import { generalName } from "../certificates/extensions.js";
import { childrenOf, octetsOf, parseDer, unlessUnreadable } from "../crypto/der.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import type { CmsSigner } from "./signed-data.js";

const VERSION_1 = "1.2.840.113549.1.9.16.2.12";
export const SIGNING_CERTIFICATE = "1.2.840.113549.1.9.16.2.47";

export interface Naming {
  readonly hash: HashName;
  readonly hasIssuerAndSerial: boolean;
}

/** Undefined if it names none, or another. */
export function namingOf(signer: CmsSigner): Naming | undefined {
  const modern = signer.signedAttribute(SIGNING_CERTIFICATE);
  const attribute = modern ?? signer.signedAttribute(VERSION_1);
  return unlessUnreadable(() => {
    // The first that it lists is the signer's.
    const fields = childrenOf(childrenOf(childrenOf(attribute)[0])[0]);
    const algorithm = modern && fields[0] instanceof Sequence ? parseDer(fields[0], AlgorithmIdentifier) : undefined;
    const hash = algorithm ? hashOf(algorithm) : modern ? "sha256" : "sha1";
    const [digest, issuerAndSerial] = fields.slice(algorithm ? 1 : 0);
    if (!hash || !equalBytes(octetsOf(digest), hashBytes(hash, signer.certificate.der))) return undefined;
    if (issuerAndSerial && !isOf(signer.certificate, issuerAndSerial)) return undefined;
    return { hash, hasIssuerAndSerial: issuerAndSerial !== undefined };
  });
}

function isOf({ issuerName, issuerAndSerial: [, wanted] }: Certificate, element: AsnType): boolean {
  const [names, serial] = childrenOf(element);
  const issuer = generalName(childrenOf(names)[0]);
  const hasSerial = serial !== undefined && equalBytes(serial.valueBeforeDecodeView, wanted);
  return hasSerial && issuer.kind === "directory" && issuer.value.equals(issuerName);
}
