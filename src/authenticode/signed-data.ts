// CMS SignedData with one signer (RFC 5652, 5). What was signed is taken as the bytes that the file has, never re-encoded.
import { id_contentType, id_messageDigest, id_signedData, SignerInfo } from "@peculiar/asn1-cms";
import { type AsnType, ObjectIdentifier } from "asn1js";
import { concatBytes, equalBytes } from "../base/bytes.js";
import { toHex } from "../base/encodings.js";
import { childrenOf, DerError, octetsOf, parseDer } from "../crypto/der.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import { hashOf, verifiesDigest } from "./algorithms.js";
import { Certificate, nameOf } from "./certificate.js";

const SET = 0x31;
const UNIVERSAL = 1;
const CONTEXT = 3;
const MAX_CERTIFICATES = 64;

export interface SignedData {
  readonly contentType: string;
  readonly content: AsnType;
  readonly certificates: readonly Certificate[];
  readonly hasRevocationLists: boolean;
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
  const [certificateSet, lists] = [tagged(optional, 0), tagged(optional, 1)];
  const [content] = exactly(1, contentWrapper);
  const [signerInfo] = exactly(1, fields.at(-1));
  const isComplete = optional.length === [certificateSet, lists].filter(Boolean).length;
  if (oidOf(type) !== id_signedData || !content || !signerInfo || !isComplete) throw new DerError();

  // Microsoft's timestamps also carry attribute certificates, which have tags of their own.
  const elements = (certificateSet ? childrenOf(certificateSet) : []).filter(
    ({ idBlock }) => idBlock.tagClass === UNIVERSAL,
  );
  if (elements.length > MAX_CERTIFICATES) throw new DerError();
  const certificates = elements.map((element) => Certificate.read(element.valueBeforeDecodeView));
  const signer = new CmsSigner(signerInfo, certificates);
  return { contentType: oidOf(contentType), content, certificates, hasRevocationLists: lists !== undefined, signer };
}

export class CmsSigner {
  readonly certificate: Certificate;
  readonly hash: HashName | undefined;
  readonly signature: Uint8Array;
  readonly unsignedAttributes: readonly Attribute[];
  readonly #signedAttributes: readonly Attribute[];
  readonly #signedBytes: Uint8Array;

  constructor(element: AsnType, certificates: readonly Certificate[]) {
    const { sid, digestAlgorithm, signature } = parseDer(element, SignerInfo);
    const fields = childrenOf(element).slice(3);
    const [signed, unsigned] = [tagged(fields, 0), tagged(fields, 1)];
    const certificate = certificates.find((candidate) => isNamedBy(sid, candidate));
    if (!signed || !certificate || fields.length !== (unsigned ? 4 : 3)) throw new DerError();
    this.certificate = certificate;
    this.hash = hashOf(digestAlgorithm);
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

  /** A counter-signature has no content type. */
  signs(content: Uint8Array, contentType: string | undefined): boolean {
    const { hash, certificate, signature } = this;
    if (!hash) return false;
    if (contentType !== undefined && oidOf(this.signedAttribute(id_contentType)) !== contentType) return false;
    if (!equalBytes(octetsOf(this.signedAttribute(id_messageDigest)), hashBytes(hash, content))) return false;
    const digest = hashBytes(hash, this.#signedBytes);
    const verifies = (isBare: boolean): boolean => verifiesDigest(certificate.key, hash, digest, signature, isBare);
    return verifies(false) || (contentType === undefined && verifies(true));
  }
}

export function oidOf(element: AsnType | undefined): string {
  if (element instanceof ObjectIdentifier) return element.getValue();
  throw new DerError();
}

/** A member too many would be a place to hide data. */
export function exactly(count: number, element: AsnType | undefined): AsnType[] {
  const children = childrenOf(element);
  if (children.length !== count) throw new DerError();
  return children;
}

function tagged(elements: readonly AsnType[], tag: number): AsnType | undefined {
  return elements.find(({ idBlock }) => idBlock.tagClass === CONTEXT && idBlock.tagNumber === tag);
}

function attributesOf(set: AsnType): Attribute[] {
  return childrenOf(set).flatMap((attribute) => {
    const [type, values] = exactly(2, attribute);
    return childrenOf(values).map((value) => ({ type: oidOf(type), value }));
  });
}

function isNamedBy(
  { issuerAndSerialNumber: name, subjectKeyIdentifier: id }: SignerInfo["sid"],
  certificate: Certificate,
): boolean {
  if (id) return toHex(new Uint8Array(id.buffer)) === certificate.keyId;
  return (
    name !== undefined &&
    toHex(new Uint8Array(name.serialNumber)) === certificate.serialNumber &&
    nameOf(name.issuer) === certificate.issuer
  );
}
