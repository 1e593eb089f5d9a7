// One hash at a time over the input buffer. An algorithm is named by the length of its digest.
import { INPUT } from "../input";
import { sha1Block, sha1Start } from "./sha1";
import { sha2Block, sha2Start } from "./sha2";
import { SHA384_INITIAL_STATE, SHA512_INITIAL_STATE } from "./sha2-constants";
import { STATE } from "./state";

const SHA1 = 20;
const SHA256 = 32;
const SHA384 = 48;

let algorithm = SHA1;
let blockSize = 64;
let hashedBytes: u64 = 0;

export function hashStart(digestLength: i32): void {
  algorithm = digestLength;
  blockSize = algorithm <= SHA256 ? 64 : 128;
  hashedBytes = 0;
  if (algorithm === SHA1) sha1Start();
  else if (algorithm === SHA256) sha2Start<u32>(SHA512_INITIAL_STATE);
  else sha2Start<u64>(algorithm === SHA384 ? SHA384_INITIAL_STATE : SHA512_INITIAL_STATE);
}

/** `length` must be a whole number of blocks; the rest goes to `hashFinish`. */
export function hashUpdate(length: i32): void {
  hashedBytes += length;
  // A call for each block lets the engine switch to optimised code in the middle of a buffer.
  for (let block = INPUT; block < INPUT + length; block += blockSize) {
    if (algorithm === SHA1) sha1Block(block);
    else if (algorithm === SHA256) sha2Block<u32>(block);
    else sha2Block<u64>(block);
  }
}

/** Hashes the last `length` bytes and the padding, and returns the digest's address. */
export function hashFinish(length: i32): usize {
  const lengthFieldSize = blockSize / 8;
  const padded = (length + lengthFieldSize + blockSize) & -blockSize;
  memory.fill(INPUT + length, 0, padded - length);
  store<u8>(INPUT + length, 0x80);
  store<u64>(INPUT + padded - 8, bswap<u64>((hashedBytes + length) * 8));
  hashUpdate(padded);

  if (algorithm <= SHA256) stateToBigEndian<u32>();
  else stateToBigEndian<u64>();
  return STATE;
}

function stateToBigEndian<Word>(): void {
  for (let at = STATE; at < STATE + algorithm; at += sizeof<Word>()) {
    store<Word>(at, bswap<Word>(load<Word>(at)));
  }
}
