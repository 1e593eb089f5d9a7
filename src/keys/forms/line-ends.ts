// Git, FTP and shells damage a binary key by taking it for text. Undoing that proves it was the cause.
import { concatBytes } from "../../base/bytes.js";
import { hasCode, StrongNameError } from "../../base/errors.js";
import { openBinaryKey } from "./binary.js";

const CR = 0x0d;
const LF = 0x0a;
const MAX_LINE_ENDS_TRIED = 64;
const MAX_BYTES_TRIED = 64 * 1024;

/** Undefined if the bytes are not a key that a conversion damaged. */
export async function diagnoseTextConversion(bytes: Uint8Array): Promise<StrongNameError | undefined> {
  if (bytes.length > MAX_BYTES_TRIED) return undefined;
  for (const original of possibleOriginals(bytes)) {
    if (!(await isSound(original))) continue;
    return new StrongNameError(
      "bad-key",
      "It was damaged by a line-end conversion, as when Git or an editor takes a binary key for text.",
      "Restore the key, and mark it as binary in .gitattributes: *.snk binary",
    );
  }
  return undefined;
}

function* possibleOriginals(bytes: Uint8Array): Generator<Uint8Array> {
  const lineEnds = [...bytes.keys()].filter((at) => bytes[at] === LF);
  if (lineEnds.length === 0) return;
  const withoutCr = bytes.filter((byte, at) => byte !== CR || bytes[at + 1] !== LF);
  yield withoutCr;
  if (withoutCr.at(-1) === LF) yield withoutCr.subarray(0, -1);
  // One of the line ends may have had its CR from the start.
  for (const at of lineEnds.slice(0, MAX_LINE_ENDS_TRIED)) {
    const crsBefore = lineEnds.filter((end) => end <= at && bytes[end - 1] === CR).length;
    yield concatBytes([withoutCr.subarray(0, at - crsBefore), Uint8Array.of(CR), withoutCr.subarray(at - crsBefore)]);
  }
}

async function isSound(bytes: Uint8Array): Promise<boolean> {
  try {
    return (await openBinaryKey(bytes, undefined)) !== undefined;
  } catch (error) {
    if (!(error instanceof StrongNameError)) throw error;
    return hasCode(error, "password-needed");
  }
}
