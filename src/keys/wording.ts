// What the command and the page both say of a key.
import type { WellKnownKey } from "./well-known.js";

export const SAMPLE_FRIEND = "FriendAssembly";

/** `publicKey` is in hex. */
export function friendLine(friend: string, publicKey: string): string {
  // A JSON string is a C# string too.
  return `[assembly: InternalsVisibleTo(${JSON.stringify(`${friend}, PublicKey=${publicKey}`)})]`;
}

export function knownAs({ name, privateKeyPublished }: WellKnownKey): string {
  return privateKeyPublished ? `${name}, whose private half is published` : name;
}
