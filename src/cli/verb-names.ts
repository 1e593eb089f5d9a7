/** Each verb with its line in the help. Kept apart from the verbs, so that a classic option never loads them. */
export const VERBS = {
  key: "Make, show, convert and list keys",
} as const;

export function isVerb(word = ""): boolean {
  return Object.hasOwn(VERBS, word);
}
