// A timestamp says that a signature existed at some time, so the signature outlives its certificate.
import { id_counterSignature, id_signingTime } from "@peculiar/asn1-cms";
import { OctetString } from "@peculiar/asn1-schema";
import { id_ct_tstInfo, MessageImprint, PKIStatusInfo, TimeStampReq, TSTInfo } from "@peculiar/asn1-tsp";
import { AlgorithmIdentifier, Time } from "@peculiar/asn1-x509";
import type { AsnType } from "asn1js";
import { equalBytes } from "../base/bytes.js";
import { hasCode, StrongNameError } from "../base/errors.js";
import { hashOf, OIDS } from "../certificates/algorithms.js";
import { type Certificate, checkedDate } from "../certificates/certificate.js";
import { leafFault } from "../certificates/chain.js";
import type { RevocationList } from "../certificates/revocation-list.js";
import { childrenOf, DerError, decodeDer, encodeDer, octetsOf, parseDer } from "../crypto/der.js";
import { withDefiniteLengths } from "../crypto/der-writing.js";
import { type HashName, hashBytes } from "../crypto/hash.js";
import { type Attribute, CmsSigner, type Integrity, readSignedData, type SignedData } from "./signed-data.js";
import { namingOf } from "./signing-certificate.js";

export const RFC_3161_TIMESTAMP = "1.3.6.1.4.1.311.3.3.1";
/** Granted, and granted with changes. */
const GRANTED = [0, 1];

export interface Timestamp {
  readonly kind: "rfc3161" | "counter-signature";
  readonly time: Date;
  readonly certificate: Certificate;
  readonly certificates: readonly Certificate[];
  readonly lists: readonly RevocationList[];
  /** How far the time may be off. */
  readonly accuracyMilliseconds: number;
  /** All that it is made with. */
  readonly hashes: readonly (HashName | undefined)[];
  readonly isBer: boolean;
  readonly namesItsCertificate: boolean;
  /** It is intact if its own signature verifies, and it is for this signature. */
  readonly integrity: Integrity;
}

/** Sends a request to a timestamp server and gives its reply. */
export type TimestampServer = (request: Uint8Array) => Promise<Uint8Array>;

/** Undefined for an attribute that is not a timestamp. */
export function readTimestamp({ type, value }: Attribute, { signer, certificates }: SignedData): Timestamp | undefined {
  if (type === RFC_3161_TIMESTAMP) return readToken(value, signer.signature).timestamp;
  if (type !== id_counterSignature) return undefined;
  const counterSigner = new CmsSigner(value, certificates);
  counterSigner.requireNoUnsignedAttributes();
  return {
    kind: "counter-signature",
    time: checkedDate(parseDer(counterSigner.signedAttribute(id_signingTime), Time).getTime()),
    certificate: counterSigner.certificate,
    certificates,
    lists: [],
    accuracyMilliseconds: 0,
    hashes: [counterSigner.hash],
    namesItsCertificate: false,
    isBer: value.lenBlock.isIndefiniteForm,
    integrity: counterSigner.integrityOver(signer.signature, undefined),
  };
}

/** The token for a signature. The server's certificate is not traced to a root: that is for whoever verifies. */
export async function fetchToken(server: TimestampServer, signature: Uint8Array, hash: HashName): Promise<Uint8Array> {
  // Its first byte keeps it positive and of this length in DER.
  const nonce = crypto.getRandomValues(new Uint8Array(16)).fill(0x40, 0, 1);
  const messageImprint = new MessageImprint({
    hashAlgorithm: new AlgorithmIdentifier({ algorithm: OIDS[hash].digest, parameters: null }),
    hashedMessage: new OctetString(hashBytes(hash, signature)),
  });
  const reply = await server(
    encodeDer(new TimeStampReq({ version: 1, messageImprint, nonce: nonce.buffer, certReq: true })),
  );
  try {
    const [statusInfo, token] = childrenOf(decodeDer(reply));
    const { status, statusString } = parseDer(statusInfo, PKIStatusInfo);
    if (!GRANTED.includes(status) || !token)
      throw badReply(`refuses the request (${[...(statusString ?? [`status ${status}`])].join(" ")})`);
    const { timestamp, info } = readToken(token, signature);
    if (!equalBytes(new Uint8Array(info.nonce ?? []), nonce)) throw badReply("has another request's nonce");
    if (timestamp.integrity === "unsupported")
      throw badReply("uses an algorithm that sn does not check, such as RSA-PSS");
    if (timestamp.integrity === "altered") throw badReply("is for another digest, or does not verify");
    const fault = leafFault(timestamp.certificate, "timestamping", timestamp.time);
    if (fault) throw badReply(`cannot be used, because ${fault.why}`);
    // NuGet cannot read a token in BER.
    return withDefiniteLengths(token);
  } catch (error) {
    if (hasCode(error, "authenticode-smuggled")) throw badReply("carries more than a timestamp");
    throw error instanceof DerError ? badReply("is not an RFC 3161 timestamp") : error;
  }
}

export function readToken(token: AsnType, signature: Uint8Array): { timestamp: Timestamp; info: TSTInfo } {
  const { contentType, content, certificates, lists, signer } = readSignedData(token);
  signer.requireNoUnsignedAttributes();
  const bytes = octetsOf(content);
  const info = parseDer(bytes, TSTInfo);
  const { hashAlgorithm, hashedMessage } = info.messageImprint;
  const hash = hashOf(hashAlgorithm);
  const isForAnother =
    hash !== undefined && !equalBytes(new Uint8Array(hashedMessage.buffer), hashBytes(hash, signature));
  const own = isForAnother || contentType !== id_ct_tstInfo ? "altered" : signer.integrityOver(bytes, contentType);
  const { seconds = 0, millis = 0 } = info.accuracy ?? {};
  const timestamp: Timestamp = {
    kind: "rfc3161",
    time: checkedDate(info.genTime),
    certificate: signer.certificate,
    certificates,
    lists,
    accuracyMilliseconds: Number(seconds) * 1000 + Number(millis),
    hashes: [hash, signer.hash],
    namesItsCertificate: namingOf(signer) !== undefined,
    isBer: token.lenBlock.isIndefiniteForm,
    integrity: own === "intact" && !hash ? "unsupported" : own,
  };
  return { info, timestamp };
}

function badReply(fault: string): StrongNameError {
  return new StrongNameError(
    "timestamp-failed",
    `The timestamp server's reply ${fault}.`,
    "Check the URL, or use another server.",
  );
}
