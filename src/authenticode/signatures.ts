// Reads a file's Authenticode signatures, and checks all that needs no trust.
import { DigestInfo } from "@peculiar/asn1-rsa";
import type { AsnType } from "asn1js";
import { equalBytes } from "../base/bytes.js";
import { contentOf, DerError, decodeLeadingDer, parseDer } from "../crypto/der.js";
import type { HashName } from "../crypto/hash.js";
import type { PeImage } from "../pe/image.js";
import { hashOf, isSupportedKey } from "./algorithms.js";
import type { Certificate } from "./certificate.js";
import { imageDigest } from "./image-digest.js";
import { exactly, oidOf, readSignedData, type SignedData } from "./signed-data.js";
import { damagedTable, readTable, requireOnlyPadding, smuggled } from "./table.js";
import { readTimestamp, type Timestamp } from "./timestamp.js";

export const SPC_INDIRECT_DATA = "1.3.6.1.4.1.311.2.1.4";
export const SPC_PE_IMAGE_DATA = "1.3.6.1.4.1.311.2.1.15";
const NESTED_SIGNATURE = "1.3.6.1.4.1.311.2.4.1";
/** Real files have up to three. */
const MAX_SIGNATURES = 16;

export interface Signature {
  readonly certificate: Certificate;
  readonly certificates: readonly Certificate[];
  /** Undefined if it is one that sn does not check, such as MD5. */
  readonly hash: HashName | undefined;
  readonly isNested: boolean;
  /** `unknown` is for a hash or a key that sn does not check. */
  readonly integrity: "intact" | "file-altered" | "signature-altered" | "unknown";
  readonly timestamps: readonly Timestamp[];
}

export function readSignatures(image: PeImage): Signature[] {
  const digests = new Map<HashName, Uint8Array>();
  const digestOf = (hash: HashName): Uint8Array =>
    digests.get(hash) ?? (digests.set(hash, imageDigest(image, hash)).get(hash) as Uint8Array);
  const signatures: Signature[] = [];
  try {
    const queue = readTable(image).map((entry) => ({ element: leadingElement(entry), isNested: false }));
    for (const { element, isNested } of queue) {
      if (queue.length > MAX_SIGNATURES)
        throw damagedTable(`It has more than ${MAX_SIGNATURES} Authenticode signatures.`);
      const data = readSignedData(element);
      const timestamps: Timestamp[] = [];
      for (const attribute of data.signer.unsignedAttributes) {
        const timestamp = readTimestamp(attribute, data);
        if (timestamp) timestamps.push(timestamp);
        else if (attribute.type === NESTED_SIGNATURE) queue.push({ element: attribute.value, isNested: true });
        else throw smuggled(`in the unsigned attribute ${attribute.type}`);
      }
      const { certificates, signer } = data;
      signatures.push({
        certificate: signer.certificate,
        certificates,
        isNested,
        timestamps,
        ...integrityOf(data, digestOf),
      });
    }
  } catch (error) {
    throw error instanceof DerError ? damagedTable("Its Authenticode signature cannot be read.") : error;
  }
  return signatures;
}

function leadingElement(entry: Uint8Array): AsnType {
  const { element, rest } = decodeLeadingDer(entry);
  requireOnlyPadding(rest);
  return element;
}

function integrityOf(
  data: SignedData,
  digestOf: (hash: HashName) => Uint8Array,
): Pick<Signature, "hash" | "integrity"> {
  const { contentType, content, signer } = data;
  const [subject, digestInfo] = exactly(2, content);
  // A signature of a script or a catalogue must not pass for that of a program.
  if (contentType !== SPC_INDIRECT_DATA || oidOf(exactly(2, subject)[0]) !== SPC_PE_IMAGE_DATA) throw new DerError();
  const { digestAlgorithm, digest } = parseDer(digestInfo, DigestInfo);
  const hash = hashOf(digestAlgorithm);
  if (!hash || !signer.hash || !isSupportedKey(signer.certificate.key)) return { hash, integrity: "unknown" };

  if (!signer.signs(contentOf(content), contentType)) return { hash, integrity: "signature-altered" };
  return { hash, integrity: equalBytes(new Uint8Array(digest.buffer), digestOf(hash)) ? "intact" : "file-altered" };
}
