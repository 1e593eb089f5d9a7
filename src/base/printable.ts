// Controls, line and paragraph separators, direction overrides, and halves of surrogate pairs.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;

/** Text from a file or a user, made unable to move the cursor, start a line or reorder one. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escaped);
}

export function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
