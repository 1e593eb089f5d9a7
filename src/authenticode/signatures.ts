// Reads a file's Authenticode signatures, and checks all that needs no trust.
import { DigestInfo } from "@peculiar/asn1-rsa";
import type { AsnType } from "asn1js";
import { equalBytes } from "../base/bytes.js";
import { hashOf } from "../certificates/algorithms.js";
import { contentOf, DerError, decodeLeadingDer, oidOf, parseDer } from "../crypto/der.js";
import type { HashName } from "../crypto/hash.js";
import type { PeImage } from "../pe/image.js";
import { damagedSignature, smuggled } from "./errors.js";
import { imageDigest } from "./image-digest.js";
import { exactly, readSignedData, type SignedData } from "./signed-data.js";
import { readTable, requireOnlyPadding } from "./table.js";
import { readTimestamp, type Timestamp } from "./timestamp.js";
import type { CheckedSignatory } from "./verdicts.js";

export const SPC_INDIRECT_DATA = "1.3.6.1.4.1.311.2.1.4";
export const SPC_PE_IMAGE_DATA = "1.3.6.1.4.1.311.2.1.15";
const NESTED_SIGNATURE = "1.3.6.1.4.1.311.2.4.1";
/** Real files have up to three. */
const MAX_SIGNATURES = 16;

export interface Signature extends CheckedSignatory {
  readonly isNested: boolean;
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
        throw damagedSignature(`It has more than ${MAX_SIGNATURES} Authenticode signatures.`);
      const data = readSignedData(element);
      const timestamps: Timestamp[] = [];
      for (const attribute of data.signer.unsignedAttributes) {
        const timestamp = readTimestamp(attribute, data);
        if (timestamp) timestamps.push(timestamp);
        else if (attribute.type === NESTED_SIGNATURE) queue.push({ element: attribute.value, isNested: true });
        else throw smuggled(`in the unsigned attribute ${attribute.type}`);
      }
      const { certificates, lists, signer } = data;
      signatures.push({
        certificate: signer.certificate,
        certificates,
        lists,
        isNested,
        timestamps,
        ...integrityOf(data, digestOf),
      });
    }
  } catch (error) {
    throw error instanceof DerError ? damagedSignature("Its Authenticode signature cannot be read.") : error;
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
  const own = signer.integrityOver(contentOf(content), contentType);
  if (!hash || own === "altered") return { hash, integrity: own === "altered" ? own : "unsupported" };
  return { hash, integrity: equalBytes(new Uint8Array(digest.buffer), digestOf(hash)) ? own : "content-altered" };
}
