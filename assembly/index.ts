// The module's exports. `src/crypto/core.ts` declares the same list for the host.
import { Natural } from "./bignum/natural";

export { wipe } from "./bignum/workspace";
export { checksumUpdate } from "./checksum";
export { hashFinish, hashStart, hashUpdate } from "./hash/stream";
export { INPUT, INPUT_SIZE } from "./input";
export { rsaNumbersAgree } from "./rsa/check";
export { rsaPrivate } from "./rsa/private";
export { rsaPublic } from "./rsa/public";

export function newNatural(byteLength: i32): Natural {
  return Natural.zero((byteLength + 3) / 4);
}
