import { type ByteSource, patched } from "../base/byte-source.js";
import { uint32s } from "../base/bytes.js";
import { wordSum } from "../crypto/word-sum.js";
import { PeImage, zeroed } from "./image.js";

/** The file with its PE checksum made right. It covers every byte, so it is the last change to make. */
export function withChecksum(source: ByteSource): ByteSource {
  const field = new PeImage(source).checksumField;
  const checksum = wordSum(patched(source, [zeroed(field)])) + source.size;
  return patched(source, [{ offset: field.offset, bytes: uint32s(checksum) }]);
}
