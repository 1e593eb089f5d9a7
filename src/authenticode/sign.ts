// Builds an Authenticode signature. It holds no time but a timestamp's, so the same input gives the same bytes.
import type { ByteSource } from "../base/byte-source.js";
import { concatBytes } from "../base/bytes.js";
import { OIDS } from "../certificates/algorithms.js";
import { algorithm, attribute, octets, oid, sequence, tagged } from "../crypto/der-writing.js";
import { imageDigest } from "./image-digest.js";
import { SPC_INDIRECT_DATA, SPC_PE_IMAGE_DATA } from "./signatures.js";
import { type Signing, signedData } from "./signed-data-writing.js";
import { readyForTable, withTable } from "./table.js";
import { RFC_3161_TIMESTAMP } from "./timestamp.js";

const SPC_STATEMENT_TYPE = "1.3.6.1.4.1.311.2.1.11";
const SPC_OPUS_INFO = "1.3.6.1.4.1.311.2.1.12";
const INDIVIDUAL_CODE_SIGNING = "1.3.6.1.4.1.311.2.1.21";
const NO_FLAGS = Uint8Array.of(3, 1, 0);
const EMPTY_NAME = Uint8Array.of(0x80, 0);

/** It takes the place of any signature that the file has. */
export async function withAuthenticode(source: ByteSource, signing: Signing): Promise<ByteSource> {
  const { hash } = signing;
  const ready = readyForTable(source);
  // SpcPeImageData has flags and a link to a file, which nothing reads.
  const imageData = sequence(oid(SPC_PE_IMAGE_DATA), sequence(NO_FLAGS, tagged(0, tagged(2, EMPTY_NAME))));
  const members = [imageData, sequence(algorithm(OIDS[hash].digest), octets(imageDigest(ready, hash)))];
  const message = {
    contentType: SPC_INDIRECT_DATA,
    content: sequence(...members),
    hashed: concatBytes(members),
    attributes: [
      attribute(SPC_OPUS_INFO, sequence()),
      attribute(SPC_STATEMENT_TYPE, sequence(oid(INDIVIDUAL_CODE_SIGNING))),
    ],
    timestampType: RFC_3161_TIMESTAMP,
  };
  return withTable(ready, await signedData(message, signing));
}
