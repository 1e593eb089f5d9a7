// Reads a package's signature, and checks all that needs no trust.
import { id_counterSignature, id_data, id_signingTime } from "@peculiar/asn1-cms";
import { type AsnType, BaseStringBlock } from "asn1js";
import { damagedSignature, smuggled } from "../authenticode/errors.js";
import { CmsSigner, type Integrity, readSignedData, type SignedData } from "../authenticode/signed-data.js";
import { namingOf } from "../authenticode/signing-certificate.js";
import { readToken } from "../authenticode/timestamp.js";
import type { CheckedSignatory } from "../authenticode/verdicts.js";
import type { ByteSource } from "../base/byte-source.js";
import { decodeUtf8, toBase64 } from "../base/encodings.js";
import { OIDS } from "../certificates/algorithms.js";
import { childrenOf, DerError, decodeLeadingDer, octetsOf, oidOf } from "../crypto/der.js";
import { HASH_NAMES, hashParts } from "../crypto/hash.js";
import { ATTRIBUTES, COMMITMENTS, PACKAGE_HASHES } from "./format.js";

/** Two sections of properties. Later versions may add to either. */
const CONTENT = /^Version:1\r?\n(?:.+\r?\n)*\r?\n([\d.]+)-Hash:(\S+)\r?\n(?:.+\r?\n)*\r?\n/;

interface Repository extends CheckedSignatory {
  readonly serviceIndex: string;
  readonly owners: readonly string[];
}

/** At least one is there. With both, the repository has countersigned. */
export interface PackageSignature {
  readonly author: CheckedSignatory | undefined;
  readonly repository: Repository | undefined;
}

export function readPackageSignature(bytes: Uint8Array, unsigned: ByteSource): PackageSignature {
  try {
    const { element, rest } = decodeLeadingDer(bytes);
    if (rest.length > 0) throw smuggled("after its signature");
    const data = readSignedData(element);
    const { signer, certificates } = data;
    const primary = { ...signatoryOf(signer, data, [id_counterSignature]), ...integrityOf(data, unsigned) };
    const [counter, another] = signer.unsignedAttributes.filter(({ type }) => type === id_counterSignature);
    const isByAuthor = kindOf(signer) === "author";
    if (!counter)
      return isByAuthor
        ? { author: primary, repository: undefined }
        : { author: undefined, repository: { ...primary, ...originOf(signer) } };

    const counterSigner = new CmsSigner(counter.value, certificates);
    if (another || !isByAuthor || kindOf(counterSigner) !== "repository")
      throw smuggled("in an extra countersignature");
    const own = signerIntegrity(counterSigner, signer.signature, undefined);
    // It vouches for the package only through the signature below it.
    const integrity = own === "intact" ? primary.integrity : own;
    const repository = {
      ...signatoryOf(counterSigner, data, []),
      hash: counterSigner.hash,
      integrity,
      ...originOf(counterSigner),
    };
    return { author: primary, repository };
  } catch (error) {
    throw error instanceof DerError ? damagedSignature("Its package signature cannot be read.") : error;
  }
}

function signatoryOf(
  signer: CmsSigner,
  { certificates, lists }: SignedData,
  otherAttributes: readonly string[],
): Omit<CheckedSignatory, "hash" | "integrity"> {
  const { certificate, unsignedAttributes, signature } = signer;
  const unknown = unsignedAttributes.find(
    ({ type }) => type !== ATTRIBUTES.timestamp && !otherAttributes.includes(type),
  );
  if (unknown) throw smuggled(`in the unsigned attribute ${unknown.type}`);
  const naming = namingOf(signer);
  if (!signer.signedAttribute(id_signingTime) || !naming?.hasIssuerAndSerial || !PACKAGE_HASHES.includes(naming.hash))
    throw damagedSignature(
      "Its package signature has no signing time, or does not name its certificate as NuGet requires.",
    );
  const tokens = unsignedAttributes.filter(({ type }) => type === ATTRIBUTES.timestamp);
  if (tokens.length > 1) throw smuggled("in a second timestamp");
  return {
    certificate,
    certificates,
    lists,
    timestamps: tokens.map(({ value }) => readToken(value, signature).timestamp),
  };
}

function integrityOf(
  { contentType, content, signer }: SignedData,
  unsigned: ByteSource,
): Pick<CheckedSignatory, "hash" | "integrity"> {
  const text = octetsOf(content);
  const own = signerIntegrity(signer, text, id_data);
  const [, id, digest] = CONTENT.exec(decodeUtf8(text)) ?? [];
  const hash = HASH_NAMES.find((name) => OIDS[name].digest === id);
  if (own !== "intact") return { hash, integrity: own };
  if (contentType !== id_data || !id)
    throw damagedSignature("Its package signature does not hold a hash in version 1 of NuGet's format.");
  if (!hash || !PACKAGE_HASHES.includes(hash)) return { hash, integrity: "unsupported" };
  return { hash, integrity: toBase64(hashParts(hash, [unsigned])) === digest ? "intact" : "content-altered" };
}

function signerIntegrity(signer: CmsSigner, content: Uint8Array, contentType: string | undefined): Integrity {
  if (!PACKAGE_HASHES.includes(signer.hash)) return "unsupported";
  return signer.namesTwoHashes ? "altered" : signer.integrityOver(content, contentType);
}

function kindOf(signer: CmsSigner): keyof typeof COMMITMENTS {
  const commitment = signer.signedAttribute(ATTRIBUTES.commitment);
  const id = commitment && oidOf(childrenOf(commitment)[0]);
  if (id === COMMITMENTS.author) return "author";
  if (id === COMMITMENTS.repository) return "repository";
  throw damagedSignature("Its package signature does not say whether it is an author's or a repository's.");
}

function originOf(signer: CmsSigner): Pick<Repository, "serviceIndex" | "owners"> {
  const textOf = (element: AsnType | undefined): string =>
    element instanceof BaseStringBlock ? element.getValue() : "";
  const serviceIndex = textOf(signer.signedAttribute(ATTRIBUTES.serviceIndex));
  if (!/^https:\/\//i.test(serviceIndex))
    throw damagedSignature("Its repository signature names no https service index.");
  const owners = signer.signedAttribute(ATTRIBUTES.owners);
  return { serviceIndex, owners: owners ? childrenOf(owners).map(textOf) : [] };
}
