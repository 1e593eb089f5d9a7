// The rules are those of Microsoft's "File path formats on Windows systems" and "Naming Files, Paths, and Namespaces".
import { expect, test } from "vitest";
import { foldedPath, isWithin, POSIX, portablePath, uriOf, WINDOWS } from "../../src/node/path-syntax.js";

const { raw } = String;

test.each([
  [raw`bin\*.dll`, "", "bin/*.dll"],
  [raw`\bin\*.dll`, "\\", "bin/*.dll"],
  [raw`S:*.dll`, "S:", "*.dll"],
  ["s:/a/b", "s:/", "a/b"],
  [raw`\\server\share[1]\a`, "\\\\server\\share[1]\\", "a"],
  ["//server/share", "//server/share", ""],
  [raw`\\?\S:\a\*`, "\\\\?\\S:\\", "a/*"],
  [raw`\\.\S:\a`, "\\\\.\\S:\\", "a"],
  [raw`\\?\unc\server\share\a`, "\\\\?\\unc\\server\\share\\", "a"],
  [raw`\\?\Volume{b75e2c83}\a`, "\\\\?\\Volume{b75e2c83}\\", "a"],
])("the root of %s is %s", (path, root, rest) => {
  expect(WINDOWS.splitRoot(path)).toEqual({ root, rest });
});

test.each([
  ["S:A.dll", "S:B.dll"],
  [raw`S:bin\A.dll`, raw`S:bin\B.dll`],
  [raw`S:\A.dll`, raw`S:\B.dll`],
  [raw`\A.dll`, raw`\B.dll`],
  ["A.dll", "B.dll"],
  [raw`\\server\share\A.dll`, raw`\\server\share\B.dll`],
  [raw`\\?\S:\A.dll`, raw`\\?\S:\B.dll`],
  [raw`\\?\UNC\server\share\A.dll`, raw`\\?\UNC\server\share\B.dll`],
])("beside %s lies %s", (path, sibling) => {
  expect([WINDOWS.basename(path), WINDOWS.join(WINDOWS.dirname(path), "B.dll")]).toEqual(["A.dll", sibling]);
});

test.each(["Q:", "Q:\\", "\\", "\\\\server\\share\\", "\\\\?\\Q:\\", "\\\\?\\UNC\\server\\share\\"])(
  "%s is its own parent",
  (root) => {
    expect(WINDOWS.dirname(root)).toBe(root);
  },
);

test.each([
  [raw`S:\a\B.dll`, ["s:/A/b.DLL", raw`S:\a\.\c\..\B.dll`, raw`\\?\S:\a\B.dll`, raw`\\.\s:\a\B.dll`]],
  [raw`\\server\share\A`, ["//SERVER/share/a", raw`\\?\UNC\server\share\A`]],
  ["S:\\", ["\\\\?\\S:\\"]],
])("%s has other spellings", (path, others) => {
  for (const other of others) expect(foldedPath(other, WINDOWS)).toBe(path.toLowerCase());
});

test("a folder holds what lies below it, in any case on Windows, and a root holds all", () => {
  const onWindows = [raw`s:\OUT\a`, raw`S:\out`, raw`S:\outer`, raw`T:\out`].map((path) =>
    isWithin(raw`S:\out`, path, WINDOWS),
  );
  expect(onWindows).toEqual([true, true, false, false]);
  expect([isWithin("S:\\", raw`S:\a`, WINDOWS), isWithin("/", "/a", POSIX), isWithin("/a", "/A/b", POSIX)]).toEqual([
    true,
    true,
    false,
  ]);
});

test.each([
  "CON",
  "prn",
  "Aux.dll",
  "nul.tar.gz",
  "COM1",
  "LPT³",
  "NUL .txt",
  "CONOUT$",
  "a.",
  "a ",
  "a:b",
  "a?",
  'a"',
  "a\x01",
])("Windows cannot hold the name %j", (name) =>
  expect([WINDOWS.nameFault(name), POSIX.nameFault(name)]).toEqual([expect.stringMatching(/^Windows/), undefined]),
);

test.each(["CONSOLE", "COM10", "a.nul", ".", "..", ".git", "App (x86) [1] {a}", "é\x85"])("it can hold %j", (name) => {
  expect(WINDOWS.nameFault(name)).toBeUndefined();
});

test("NUL is the null device in any folder", () => {
  const paths = ["NUL", "nul:", raw`\\.\NUL`, raw`bin\Nul`, "S:NUL", "annul", "NUL.pub"];
  expect(paths.map(WINDOWS.isNullDevice)).toEqual([true, true, true, true, true, false, false]);
  expect(POSIX.isNullDevice("NUL")).toBe(false);
});

// RFC 8089, appendix E.
test.each([
  [WINDOWS, raw`bin\a b.dll`, "bin/a b.dll", "bin/a%20b.dll"],
  [WINDOWS, raw`\\?\S:\a#.dll`, "S:/a#.dll", "file:///S:/a%23.dll"],
  [WINDOWS, raw`\\server\share\a.dll`, "//server/share/a.dll", "file://server/share/a.dll"],
  [POSIX, raw`a\b:c.dll`, raw`a\b:c.dll`, "a%5Cb%3Ac.dll"],
])("a build server is given path %#", (syntax, path, portable, uri) => {
  expect([portablePath(path, syntax), uriOf(path, syntax)]).toEqual([portable, uri]);
});
