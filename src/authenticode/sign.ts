// Builds an Authenticode signature. It holds no time but a timestamp's, so the same input gives the same bytes.

import { bytesToNumberBE } from "@noble/curves/utils.js";
import { id_contentType, id_messageDigest, id_signedData } from "@peculiar/asn1-cms";
import * as asn1 from "asn1js";
import type { ByteSource } from "../base/byte-source.js";
import { concatBytes } from "../base/bytes.js";
import { StrongNameError } from "../base/errors.js";
import { contentOf, decodeDer } from "../crypto/der.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import { curveOf, OIDS, RSA, verifiesDigest } from "./algorithms.js";
import type { Certificate } from "./certificate.js";
import { imageDigest } from "./image-digest.js";
import type { Publisher } from "./publisher.js";
import { SPC_INDIRECT_DATA, SPC_PE_IMAGE_DATA } from "./signatures.js";
import { readyForTable, withTable } from "./table.js";
import { fetchToken, RFC_3161_TIMESTAMP, type TimestampServer } from "./timestamp.js";

const SPC_STATEMENT_TYPE = "1.3.6.1.4.1.311.2.1.11";
const SPC_OPUS_INFO = "1.3.6.1.4.1.311.2.1.12";
const INDIVIDUAL_CODE_SIGNING = "1.3.6.1.4.1.311.2.1.21";
const CONTEXT = 3;

export interface Signing {
  readonly publisher: Publisher;
  /** The signer's certificate and its issuers. */
  readonly chain: readonly [Certificate, ...Certificate[]];
  readonly hash: HashName;
  readonly timestampServer: TimestampServer | undefined;
}

type Element = asn1.BaseBlock;

/** It takes the place of any signature that the file has. */
export async function withAuthenticode(source: ByteSource, signing: Signing): Promise<ByteSource> {
  const { chain, hash } = signing;
  const ready = readyForTable(source);
  const members = [imageData(), sequence(algorithm(OIDS[hash].digest), octets(imageDigest(ready, hash)))];
  const signedData = sequence(
    new asn1.Integer({ value: 1 }),
    set(algorithm(OIDS[hash].digest)),
    sequence(oid(SPC_INDIRECT_DATA), tagged(0, sequence(...members))),
    tagged(0, ...chain.map(({ der }) => verbatim(der))),
    set(await signerInfo(concatBytes(members.map(encode)), signing)),
  );
  return withTable(ready, encode(sequence(oid(id_signedData), tagged(0, signedData))));
}

async function signerInfo(content: Uint8Array, signing: Signing): Promise<Element> {
  const { chain, hash, timestampServer } = signing;
  const [certificate] = chain;
  // In the order of their encodings, as DER wants a SET.
  const attributes = [
    attribute(SPC_OPUS_INFO, sequence()),
    attribute(id_contentType, oid(SPC_INDIRECT_DATA)),
    attribute(SPC_STATEMENT_TYPE, sequence(oid(INDIVIDUAL_CODE_SIGNING))),
    attribute(id_messageDigest, octets(hashBytes(hash, content))),
  ];
  const signature = await checkedSignature(hashBytes(hash, encode(set(...attributes))), signing);
  const token = timestampServer && (await fetchToken(timestampServer, signature, hash));
  return sequence(
    new asn1.Integer({ value: 1 }),
    sequence(...certificate.issuerAndSerial.map((field) => verbatim(field.valueBeforeDecodeView))),
    algorithm(OIDS[hash].digest),
    tagged(0, ...attributes),
    curveOf(certificate.key) ? sequence(oid(OIDS[hash].ecdsa)) : algorithm(RSA),
    octets(signature),
    ...(token ? [tagged(1, attribute(RFC_3161_TIMESTAMP, verbatim(token)))] : []),
  );
}

async function checkedSignature(
  digest: Uint8Array,
  { publisher, chain: [{ key, subject }], hash }: Signing,
): Promise<Uint8Array> {
  const given = new Uint8Array(await publisher.sign(digest.slice(), hash));
  // PKCS#11 gives an ECDSA signature as its two numbers side by side.
  const isPair = given.length === curveOf(key)?.lengths.signature;
  const signature = isPair ? integers(given.subarray(0, given.length / 2), given.subarray(given.length / 2)) : given;
  if (verifiesDigest(key, hash, digest, signature)) return signature;
  const reason = `The signer's signature does not verify with the certificate "${subject}".`;
  throw new StrongNameError("signer-failed", reason, "Check that the certificate is that of the signer's key.");
}

/** SpcPeImageData with no flags and an empty file link, which nothing reads. */
function imageData(): Element {
  const emptyName = new asn1.Primitive({ idBlock: { tagClass: CONTEXT, tagNumber: 0 } });
  return sequence(oid(SPC_PE_IMAGE_DATA), sequence(verbatim(Uint8Array.of(3, 1, 0)), tagged(0, tagged(2, emptyName))));
}

function integers(...numbers: Uint8Array[]): Uint8Array {
  return encode(sequence(...numbers.map((number) => asn1.Integer.fromBigInt(bytesToNumberBE(number)))));
}

const sequence = (...value: Element[]): Element => new asn1.Sequence({ value });
const set = (...value: Element[]): Element => new asn1.Set({ value });
const oid = (value: string): Element => new asn1.ObjectIdentifier({ value });
const octets = (valueHex: Uint8Array): Element => new asn1.OctetString({ valueHex });
const algorithm = (id: string): Element => sequence(oid(id), new asn1.Null());
const attribute = (type: string, value: Element): Element => sequence(oid(type), set(value));
const encode = (element: Element): Uint8Array => new Uint8Array(element.toBER());
const tagged = (tagNumber: number, ...value: Element[]): Element =>
  new asn1.Constructed({ idBlock: { tagClass: CONTEXT, tagNumber }, value });

/** What somebody else has signed must keep its very bytes, so it goes in as opaque content. */
function verbatim(der: Uint8Array): Element {
  const element = decodeDer(der);
  const opaque = new asn1.Primitive({ valueHex: contentOf(element) });
  opaque.idBlock = element.idBlock;
  return opaque;
}
