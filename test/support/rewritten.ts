// Holds a rewritten file against its original, through System.Reflection.Metadata.
import { expect } from "vitest";
import { oracleOnEach } from "./tools.js";

const TOKENS = /PublicKeyToken=(null|[0-9a-f]{16})/g;
/** Where a token grew, lengths and offsets did too, so only the words after a dot or a comma can be compared. */
const words = (text) => text.replace(TOKENS, "\0").match(/\.[A-Za-z][\w`+]{3,}|, [\w.=]+/g);

function expectIntended({ what, before, after }, token, path) {
  const context = `${what} in ${path}`;
  if (what === "key" || what === "token") return;
  expect(["attribute", "security", "marshal", "resource", "file"], context).toContain(what);
  if (what === "file") expect(after.split(" ")[0], context).toBe(before.split(" ")[0]);
  else if (/^[0-9a-f]{300}/i.test(after.slice(4))) expect(before.slice(4), context).toMatch(/^[0-9a-f]{300}/i);
  else if (after.includes(", PublicKey=")) expect(before, context).toContain(after.slice(4, after.indexOf(",")));
  else {
    const [old, fresh] = [before, after].map((text) => (what === "security" ? text.replaceAll("\0", "") : text));
    expect(fresh, context).toContain(`PublicKeyToken=${token}`);
    if (old.length === fresh.length) expect(fresh.replace(TOKENS, "") === old.replace(TOKENS, ""), context).toBe(true);
    else expect(words(fresh), context).toEqual(words(old));
  }
}

/** Each pair is the path of an original and of its result. */
export function expectOnlyIntendedChanges(pairs, token, folder) {
  const results = pairs.map(([, result]) => result);
  const wrong = oracleOnEach("check", results, folder).filter(
    (file) => file.state !== "module" && (file.state !== "valid" || file.token !== token),
  );
  expect(wrong).toEqual([]);
  for (const [index, differences] of oracleOnEach("differences", pairs.flat(), folder).entries()) {
    for (const difference of differences) expectIntended(difference, token, results[index]);
  }
}
