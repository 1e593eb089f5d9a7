import { StrongNameError } from "../../base/errors.js";

export type Password = string | (() => string | Promise<string>);

/** @internal Asks once, however many parts of a file are encrypted. */
export function rememberingPassword(password: Password | undefined): Password | undefined {
  if (typeof password !== "function") return password;
  let answer: string | Promise<string> | undefined;
  return () => (answer ??= password());
}

/** @internal `attempt` gives undefined for a wrong password. Nobody is asked if the empty one works. */
export async function unlock<T>(
  password: Password | undefined,
  attempt: (password: string) => T | undefined,
): Promise<T> {
  const unprotected = attempt("");
  if (unprotected !== undefined) return unprotected;
  if (password === undefined) throw passwordNeeded("Pass it as the password option.");
  const given = typeof password === "string" ? password : await password();
  // An accented letter has two spellings in Unicode, and systems differ in which they type.
  // And `echo password > file` on Windows saves the space too.
  for (const spelling of new Set([given, given.normalize("NFC"), given.normalize("NFD"), given.trimEnd()])) {
    const opened = attempt(spelling);
    if (opened !== undefined) return opened;
  }
  const reason = given === "" ? "The password given is empty, and the key has one." : "The password is wrong.";
  throw new StrongNameError("wrong-password", reason, "Check it, and any spaces or quotes around it.");
}

/** @internal */
export function passwordNeeded(fix: string): StrongNameError {
  return new StrongNameError("password-needed", "It is protected by a password, and none was given.", fix);
}
