// CMS SignedData with one signer (RFC 5652, 5). What was signed is taken as the bytes that the file has, never re-encoded.
import { id_contentType, id_messageDigest, id_signedData, SignerInfo } from "@peculiar/asn1-cms";
import { id_RSASSA_PSS } from "@peculiar/asn1-rsa";
import { id_ct_tstInfo } from "@peculiar/asn1-tsp";
import { type AsnType, Integer, Null } from "asn1js";
import { concatBytes, equalBytes } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { hashOf, isKnownScheme, isSupportedKey, verifiesDigest } from "../certificates/algorithms.js";
import { Certificate } from "../certificates/certificate.js";
import { Name } from "../certificates/names.js";
import { RevocationList } from "../certificates/revocation-list.js";
import {
  childrenOf,
  contentOf,
  DerError,
  octetsOf,
  oidOf,
  parseDer,
  taggedIn,
  UNIVERSAL,
  unlessUnreadable,
} from "../crypto/der.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import { smuggled } from "./errors.js";

const SET = 0x31;
const MAX_CERTIFICATES = 64;
const MAX_LISTS = 16;
const MAX_DIGEST_ALGORITHMS = 4;
/** An OID with no parameters, or with those of RSA-PSS. */
const MAX_ALGORITHM_BYTES = 80;
const MAX_ATTRIBUTE_CERTIFICATE_BYTES = 2048;

/** `unsupported` is for an algorithm that sn lacks, which says nothing against the signature. */
export type Integrity = "intact" | "altered" | "unsupported";

export interface SignedData {
  readonly contentType: string;
  readonly content: AsnType;
  readonly certificates: readonly Certificate[];
  readonly lists: readonly RevocationList[];
  readonly signer: CmsSigner;
}

export interface Attribute {
  readonly type: string;
  readonly value: AsnType;
}

export function readSignedData(contentInfo: AsnType): SignedData {
  const [type, wrapper] = exactly(2, contentInfo);
  const fields = childrenOf(exactly(1, wrapper)[0]);
  const [contentType, contentWrapper] = exactly(2, fields[2]);
  const optional = fields.slice(3, -1);
  const [certificateSet, listSet] = [taggedIn(optional, 0), taggedIn(optional, 1)];
  const [content] = exactly(1, contentWrapper);
  const [signerInfo] = exactly(1, fields.at(-1));
  if (oidOf(type) !== id_signedData || !content || !signerInfo) throw new DerError();
  // None of the rest is signed, so none of it may have room for more than its purpose.
  if (optional.length > [certificateSet, listSet].filter(Boolean).length) throw smuggled("beside its certificates");
  requireVersion(fields[0]);
  const digestAlgorithms = childrenOf(fields[1]);
  if (digestAlgorithms.length > MAX_DIGEST_ALGORITHMS) throw smuggled("among its algorithms");
  for (const algorithm of digestAlgorithms) requirePlainAlgorithm(algorithm);

  const all = certificateSet ? childrenOf(certificateSet) : [];
  const elements = all.filter(({ idBlock }) => idBlock.tagClass === UNIVERSAL);
  const others = all.filter((element) => !elements.includes(element));
  if (
    oidOf(contentType) === id_ct_tstInfo
      ? !others.every(isAttributeCertificate) || others.length > 1
      : others.length > 0
  ) {
    throw smuggled("among its certificates");
  }
  if (elements.length > MAX_CERTIFICATES) throw new DerError();
  const certificates = elements.map((element) => Certificate.read(element.valueBeforeDecodeView));
  const signer = new CmsSigner(signerInfo, certificates);
  return { contentType: oidOf(contentType), content, certificates, lists: listSet ? readLists(listSet) : [], signer };
}

function readLists(set: AsnType): RevocationList[] {
  const lists = childrenOf(set).map((element) =>
    unlessUnreadable(() => new RevocationList(element.valueBeforeDecodeView)),
  );
  if (lists.length <= MAX_LISTS && lists.every((list) => list !== undefined)) return lists;
  throw smuggled("among its revocation lists");
}

export class CmsSigner {
  readonly certificate: Certificate;
  readonly hash: HashName | undefined;
  /** Its signature algorithm names another hash than its digest algorithm. */
  readonly namesTwoHashes: boolean;
  readonly signature: Uint8Array;
  readonly unsignedAttributes: readonly Attribute[];
  readonly #signedAttributes: readonly Attribute[];
  readonly #signedBytes: Uint8Array;
  readonly #isSupported: boolean;

  constructor(element: AsnType, certificates: readonly Certificate[]) {
    const { sid, digestAlgorithm, signatureAlgorithm, signature } = parseDer(element, SignerInfo);
    const [version, name, digestField, ...fields] = childrenOf(element);
    const [signed, unsigned] = [taggedIn(fields, 0), taggedIn(fields, 1)];
    const certificate = certificates.find((candidate) => isNamedBy(sid, name, candidate));
    if (!signed || !certificate || fields.length !== (unsigned ? 4 : 3)) throw new DerError();
    requireVersion(version);
    for (const algorithm of [digestField, fields[1]]) requirePlainAlgorithm(algorithm);
    this.certificate = certificate;
    this.hash = hashOf(digestAlgorithm);
    this.namesTwoHashes = (hashOf(signatureAlgorithm) ?? this.hash) !== this.hash;
    this.#isSupported = isKnownScheme(signatureAlgorithm) && isSupportedKey(certificate.key);
    this.signature = new Uint8Array(signature.buffer);
    this.unsignedAttributes = unsigned ? attributesOf(unsigned) : [];
    this.#signedAttributes = attributesOf(signed);
    // They are signed as a SET, and stored under another tag.
    this.#signedBytes = concatBytes([Uint8Array.of(SET), signed.valueBeforeDecodeView.subarray(1)]);
  }

  /** Undefined unless it is there exactly once. */
  signedAttribute(wanted: string): AsnType | undefined {
    const [first, second] = this.#signedAttributes.filter(({ type }) => type === wanted);
    return second ? undefined : first?.value;
  }

  /** For a timestamp, which has no use for any. */
  requireNoUnsignedAttributes(): void {
    if (this.unsignedAttributes[0]) throw smuggled(`in the unsigned attribute ${this.unsignedAttributes[0].type}`);
  }

  /** A counter-signature has no content type. */
  integrityOver(content: Uint8Array, contentType: string | undefined): Integrity {
    const { hash, certificate, signature } = this;
    if (!hash) return "unsupported";
    if (contentType !== undefined && oidOf(this.signedAttribute(id_contentType)) !== contentType) return "altered";
    if (!equalBytes(octetsOf(this.signedAttribute(id_messageDigest)), hashBytes(hash, content))) return "altered";
    if (!this.#isSupported) return "unsupported";
    const digest = hashBytes(hash, this.#signedBytes);
    const verifies = (isBare: boolean): boolean => verifiesDigest(certificate.key, hash, digest, signature, isBare);
    return verifies(false) || (contentType === undefined && verifies(true)) ? "intact" : "altered";
  }
}

/** A member too many would be a place to hide data. */
export function exactly(count: number, element: AsnType | undefined): AsnType[] {
  const children = childrenOf(element);
  if (children.length !== count) throw new DerError();
  return children;
}

function requireVersion(element: AsnType | undefined): void {
  if (!(element instanceof Integer) || contentOf(element).length !== 1) throw smuggled("in a version number");
}

function requirePlainAlgorithm(element: AsnType | undefined): void {
  const [id, parameters, more] = childrenOf(element);
  const isPlain = !more && (!parameters || parameters instanceof Null || oidOf(id) === id_RSASSA_PSS);
  if (!isPlain || (element?.blockLength ?? 0) > MAX_ALGORITHM_BYTES) throw smuggled("in an algorithm's name");
}

/** Microsoft's timestamps carry one, from the clock's auditor. */
function isAttributeCertificate(element: AsnType): boolean {
  const isTagged = taggedIn([element], 1) ?? taggedIn([element], 2);
  return (
    isTagged !== undefined && element.blockLength <= MAX_ATTRIBUTE_CERTIFICATE_BYTES && childrenOf(element).length === 3
  );
}

function attributesOf(set: AsnType): Attribute[] {
  return childrenOf(set).flatMap((attribute) => {
    const [type, values] = exactly(2, attribute);
    if (childrenOf(values).length === 0) throw new DerError();
    return childrenOf(values).map((value) => ({ type: oidOf(type), value }));
  });
}

function isNamedBy(
  { issuerAndSerialNumber: name, subjectKeyIdentifier: id }: SignerInfo["sid"],
  element: AsnType | undefined,
  certificate: Certificate,
): boolean {
  if (id) return toHex(new Uint8Array(id.buffer)) === certificate.keyId;
  return (
    name !== undefined &&
    toHex(new Uint8Array(name.serialNumber)) === certificate.serialNumber &&
    Name.read(childrenOf(element)[0]).equals(certificate.issuerName)
  );
}
