// Builds CMS SignedData with one signer (RFC 5652, 5).
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { id_contentType, id_messageDigest, id_signedData } from "@peculiar/asn1-cms";
import { StrongNameError } from "../base/errors.js";
import { curveOf, OIDS, RSA, verifiesDigest } from "../certificates/algorithms.js";
import type { Certificate } from "../certificates/certificate.js";
import { algorithm, attribute, inOrder, integer, octets, oid, sequence, set, tagged } from "../crypto/der-writing.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import type { Publisher } from "./publisher.js";
import { fetchToken, type TimestampServer } from "./timestamp.js";

export interface Signing {
  readonly publisher: Publisher;
  /** The signer's certificate and its issuers. */
  readonly chain: readonly [Certificate, ...Certificate[]];
  readonly hash: HashName;
  readonly timestampServer: TimestampServer | undefined;
}

export interface Message {
  readonly contentType: string;
  /** The element, and the bytes of it that are hashed. */
  readonly content: Uint8Array;
  readonly hashed: Uint8Array;
  /** Beside the content's type and digest. */
  readonly attributes: readonly Uint8Array[];
  /** The type of the attribute that holds a timestamp. */
  readonly timestampType: string;
}

export async function signedData(message: Message, signing: Signing): Promise<Uint8Array> {
  const fields = sequence(
    integer(1n),
    set(algorithm(OIDS[signing.hash].digest)),
    sequence(oid(message.contentType), tagged(0, message.content)),
    tagged(0, ...signing.chain.map(({ der }) => der)),
    set(await signerInfo(message, signing)),
  );
  return sequence(oid(id_signedData), tagged(0, fields));
}

async function signerInfo(message: Message, signing: Signing): Promise<Uint8Array> {
  const { chain, hash, timestampServer } = signing;
  const [certificate] = chain;
  const attributes = inOrder([
    attribute(id_contentType, oid(message.contentType)),
    attribute(id_messageDigest, octets(hashBytes(hash, message.hashed))),
    ...message.attributes,
  ]);
  const signature = await checkedSignature(hashBytes(hash, set(...attributes)), signing);
  const token = timestampServer && (await fetchToken(timestampServer, signature, hash));
  return sequence(
    integer(1n),
    sequence(...certificate.issuerAndSerial),
    algorithm(OIDS[hash].digest),
    tagged(0, ...attributes),
    curveOf(certificate.key) ? sequence(oid(OIDS[hash].ecdsa)) : algorithm(RSA),
    octets(signature),
    ...(token ? [tagged(1, attribute(message.timestampType, token))] : []),
  );
}

async function checkedSignature(
  digest: Uint8Array,
  { publisher, chain: [{ key, subject }], hash }: Signing,
): Promise<Uint8Array> {
  const given = new Uint8Array(await publisher.sign(digest.slice(), hash));
  // PKCS#11 gives an ECDSA signature as its two numbers side by side.
  const isPair = given.length === curveOf(key)?.lengths.signature;
  const halves = [given.subarray(0, given.length / 2), given.subarray(given.length / 2)];
  const signature = isPair ? sequence(...halves.map((half) => integer(bytesToNumberBE(half)))) : given;
  if (verifiesDigest(key, hash, digest, signature)) return signature;
  const reason = `The signer's signature does not verify with the certificate "${subject}".`;
  throw new StrongNameError("signer-failed", reason, "Check that the certificate is that of the signer's key.");
}
