import { chmodSync, existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { installInGac } from "../../src/node/gac/install.js";
import { listGac } from "../../src/node/gac/list.js";
import { rootOfMono } from "../../src/node/gac/roots.js";
import { uninstallFromGac } from "../../src/node/gac/uninstall.js";
import { built, CURRENT, fullName, sample } from "../support/binding.js";
import { fixture, flipped, TOKEN } from "../support/fixtures.js";
import { entryOf, GAC, gacSandbox, REFERENCES, reference, snapshot, withString } from "../support/gac.js";

const ENTRY = `${GAC}/${entryOf()}`;
const onUnix = describe.skipIf(process.platform === "win32");

function cache(files) {
  const box = gacSandbox(files);
  return {
    ...box,
    install: (paths = "Sample.dll", options = {}) => installInGac(box.root, [paths].flat().map(box.path), options),
    remove: (name, options) => uninstallFromGac(box.root, [name], options),
    names: async (name) => (await listGac(box.root, { name })).map((entry) => entry.fullName),
    link(name, target) {
      mkdirSync(dirname(box.path(name)), { recursive: true });
      symlinkSync(box.path(target), box.path(name));
    },
    /** And changes nothing, in the cache or around it. */
    async refuses(work, code, message) {
      const before = snapshot(box.folder);
      await expect(work()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
      expect(snapshot(box.folder)).toEqual(before);
    },
  };
}

const actions = (results) => results.map(({ action }) => action);

describe("an install", () => {
  test("takes member files, config and symbols, in whatever case they are, and nothing else", async () => {
    const others = ["Sample.dll.config", "Sample.dll.mdb", "sample.PDB", "Sample.xml"];
    const box = cache(Object.fromEntries(others.map((name) => [`multi/${name}`, name])));
    const path = box.path(`${ENTRY}/Sample.dll`);
    expect(await box.install("multi/Sample.dll")).toMatchObject([{ fullName: sample(), action: "added", path }]);
    const names = ["Sample.dll", "Sample.dll.config", "Sample.dll.mdb", "Sample.pdb", "member.netmodule", "notes.txt"];
    expect(Object.keys(snapshot(box.root)).sort()).toEqual(names.map((name) => `mono/gac/${entryOf()}/${name}`));
    expect(box.read(`${ENTRY}/member.netmodule`)).toEqual(fixture("member.netmodule"));
  });

  test("spells the file as the assembly is named, and the culture in lower case", async () => {
    const box = cache({ "a/SAMPLE.EXE": await withString(built("de/Sample.dll"), "de", "DE") });
    await box.install("a/SAMPLE.EXE");
    expect(box.list(`${GAC}/${entryOf("1.2.3.4", "de")}`)).toEqual(["Sample.exe"]);
    expect(await box.names()).toEqual([sample("1.2.3.4", TOKEN, "de")]);
  });

  test.each([
    ["unsigned.dll", "not-strong-named", /no strong name/],
    ["delay-signed.dll", "strong-name-unfinished", /is delay-signed.*sn sign/],
    ["public-signed.dll", "strong-name-unfinished", /is public-signed/],
    ["module.netmodule", "not-strong-named", /is a module/],
    ["notes.txt", "malformed", /right file/],
    ["multi-file.dll", "member-hash", /member\.netmodule is missing/],
  ])("of a list with %s installs none", (name, code, message) => {
    const box = cache({ "bad/Sample.dll": fixture(name) });
    return box.refuses(() => box.install(["old/Sample.dll", "bad/Sample.dll"]), code, message);
  });

  test("refuses an altered file, an altered member, a file with another name, and two builds at once", async () => {
    const altered = flipped(CURRENT, CURRENT.indexOf("Greet"));
    const box = cache({ "bad/Sample.dll": altered, "multi/notes.txt": "other", "Other.dll": CURRENT });
    await box.refuses(() => box.install("bad/Sample.dll"), "digest-mismatch", /changed after signing/);
    await box.refuses(() => box.install("multi/Sample.dll"), "member-hash", /notes\.txt does not have the hash/);
    await box.refuses(() => box.install("Other.dll"), "invalid-argument", /Rename it to Sample\.dll/);
    await box.refuses(() => box.install(["Sample.dll", "x86/Sample.dll"]), "invalid-argument", /same identity/);
    expect(actions(await box.install(["Sample.dll", "Sample.dll"]))).toEqual(["added"]);
  });

  test("refuses a reference to an unsigned assembly only if asked to", async () => {
    const box = cache({ "NeedsUnsigned.dll": built("NeedsUnsigned.dll") });
    const checked = (path) => box.install(path, { checkReferences: true });
    await box.refuses(() => checked("NeedsUnsigned.dll"), "not-strong-named", /no strong name: Sample\./);
    expect(actions([...(await checked("multi/Sample.dll")), ...(await box.install("NeedsUnsigned.dll"))])).toEqual([
      "added",
      "added",
    ]);
  });

  test.each([
    ["an altered file", flipped(CURRENT, CURRENT.indexOf("Greet"))],
    ["another version", built("new/Sample.dll")],
  ])("verifies the copy: %s is put in place of the original meanwhile", async (_, bytes) => {
    const box = cache();
    mkdirSync(box.path(`${GAC}.lock`), { recursive: true });
    rmSync(box.path(GAC), { recursive: true, force: true });
    const install = box.install();
    // It makes the folder once it has verified the original, and then waits for the lock.
    while (!existsSync(box.path(GAC))) await new Promise(setImmediate);
    box.write("Sample.dll", bytes);
    rmSync(box.path(`${GAC}.lock`), { recursive: true });
    await expect(install).rejects.toThrow(/changed while it was being read/);
    expect(snapshot(box.root)).toEqual({ "mono/gac/": "" });
  });

  test("of the same bytes succeeds, also many at once, and each reference is kept", async () => {
    const box = cache();
    const ids = ["a", "b", "c", "d"];
    const results = await Promise.all(ids.map((id) => box.install("multi/Sample.dll", { reference: reference(id) })));
    expect(actions(results.flat()).sort()).toEqual(["added", "unchanged", "unchanged", "unchanged"]);
    const [{ references }] = await listGac(box.root, { references: true });
    expect(references.map(({ id }) => id).sort()).toEqual(ids);
  });

  test("of other bytes needs force, which leaves only the new files", async () => {
    const box = cache();
    await box.install("multi/Sample.dll");
    await box.refuses(() => box.install(["old/Sample.dll", "Sample.dll"]), "already-exists", /Add \/f/);
    expect(actions(await box.install("Sample.dll", { force: true }))).toEqual(["updated"]);
    expect(snapshot(box.root)).toEqual({ [`mono/gac/${entryOf()}/Sample.dll`]: CURRENT.toString("latin1") });
  });

  test("adds what an entry lacks, but another config is other bytes", async () => {
    const box = cache({ [`${ENTRY}/Sample.dll`]: fixture("multi-file.dll"), [`${ENTRY}/Sample.dll.so`]: "compiled" });
    box.write("multi/Sample.dll.config", "first");
    expect(actions(await box.install("multi/Sample.dll"))).toEqual(["updated"]);
    expect(box.list(ENTRY)).toEqual([
      "Sample.dll",
      "Sample.dll.config",
      "Sample.dll.so",
      "member.netmodule",
      "notes.txt",
    ]);
    box.write("multi/Sample.dll.config", "second");
    await box.refuses(() => box.install("multi/Sample.dll"), "already-exists", /bytes in Sample\.dll\.config/);
  });

  test.each([
    ["Sample.exe", CURRENT],
    ["SAMPLE.dll", withString(CURRENT, "Sample", "SAMPLE")],
  ])("knows %s for the same identity", async (name, bytes) => {
    const box = cache({ [`a/${name}`]: await bytes });
    await box.install();
    await box.refuses(() => box.install(`a/${name}`), "already-exists", /Add \/f/);
    await box.install(`a/${name}`, { force: true });
    expect(Object.keys(snapshot(box.root)).map((path) => path.split("/").at(-1))).toEqual([name]);
  });

  test("that fails at its last rename takes back the others", async () => {
    const box = cache({ "lib/mono/taken": "a file" });
    await box.install("multi/Sample.dll");
    const options = { force: true, package: "taken", reference: reference() };
    await box.refuses(() => box.install(["old/Sample.dll", "Sample.dll"], options), "write-failed", /taken/);
  });
});

describe("a name", () => {
  test.each([
    ["Sample.dll", "Sample", "../Sam", "invalid-argument"],
    ["Sample.dll", "Sample", "..", "invalid-argument"],
    ["Sample.dll", "Sample", "..\\Sam", "invalid-argument"],
    ["Sample.dll", "Sample", "Sam\nle", "invalid-argument"],
    ["de/Sample.dll", "de", "/.", "invalid-argument"],
    ["multi/Sample.dll", "notes.txt", "../a.txt", "malformed"],
  ])("in %s, where %s is %j, is refused", async (path, from, to, code) => {
    const box = cache({ "a.txt": fixture("notes.txt") });
    const file = from === "Sample" && to === ".." ? "...dll" : path;
    box.write(file, await withString(box.read(path), from, to));
    await box.refuses(() => box.install(file), code, /no plain file name|not the name of one|by a path/);
  });

  test.each(["..", "../x", "a/../../x", "/x", "a\\b", "", ".", "gac", "GAC/Sample", "gac.lock", ".sn-staging"])(
    "%j is no package",
    async (name) => {
      const box = cache();
      await box.refuses(() => box.install("Sample.dll", { package: name }), "invalid-argument", /package/);
      await box.refuses(() => box.remove("Sample", { package: name }), "invalid-argument", /package/);
    },
  );

  test("to remove is only compared, and is never a path or a pattern", async () => {
    const box = cache({ [`lib/mono/1.2.3.4__${TOKEN}/...dll`]: CURRENT });
    await box.install();
    const before = snapshot(box.folder);
    for (const name of ["..", ".", "*", "Sam", "Sample, Culture=..", "Sample, PublicKeyToken=null"])
      expect(await box.remove(name)).toEqual([]);
    for (const name of ["", "../gac/Sample", "Sample, Version=../..", "Sample, Version=1.2", "Sample, Verison=1.2.3.4"])
      await expect(box.remove(name)).rejects.toMatchObject({ code: "invalid-argument" });
    expect(snapshot(box.folder)).toEqual(before);
  });

  test("matches by each part that it has, whole and in any case", async () => {
    const box = cache({ [`${GAC}/${entryOf("1.2.3.40")}/Sample.dll`]: CURRENT });
    await box.install(["x86/Sample.dll", "de/Sample.dll", "new/Sample.dll"]);
    const german = sample("1.2.3.4", TOKEN, "de");
    expect(await box.names("sample")).toEqual([german, sample(), sample("1.2.3.40"), sample("2.0.0.0")]);
    expect(await box.names("Sample,version='1.2.3.4'")).toEqual([german, sample()]);
    expect(await box.names(`Sample, Culture="DE", PublicKeyToken=${TOKEN.toUpperCase()}`)).toEqual([german]);
    expect(await box.names("Sample, processorArchitecture=X86")).toEqual([sample()]);
    expect(await box.names("Sample, Version=1.2.3.4, processorArchitecture=MSIL")).toEqual([german]);
    await box.remove("Sample, Version=1.2.3.4");
    expect(await box.names()).toEqual([sample("1.2.3.40"), sample("2.0.0.0")]);
    await box.remove("Sample");
    expect(snapshot(box.root)).toEqual({ "mono/gac/": "" });
  });
});

describe("a cache of Windows", () => {
  const windows = () =>
    cache({
      [`lib/GAC_MSIL/Lib.resources/v4.0_1.0.0.0_zh-Hans_${TOKEN}/Lib.resources.dll`]: "",
      [`lib/gac_32/Lib/v4.0_10.0.0.0__${TOKEN}/LIB.DLL`]: "",
      [`lib/GAC_64/Lib/9.0.0.0__${TOKEN}/Lib.exe`]: "",
      [`lib/GAC/Lib/1.0.5000.0__${TOKEN}/Lib.dll`]: "",
      [`lib/GAC_MSIL/Lib/3.0.0.0__${TOKEN}/__AssemblyInfo__.ini`]: "",
      [`lib/NativeImages_v4.0.30319_64/Lib/4.0.0.0__${TOKEN}/Lib.dll`]: "",
      [`lib/tmp/Lib/5.0.0.0__${TOKEN}/Lib.dll`]: "",
    });

  test("is listed, with the architecture of each base", async () => {
    const box = windows();
    const x86 = `${fullName("Lib", "10.0.0.0")}, processorArchitecture=x86`;
    expect(await box.names()).toEqual([
      fullName("Lib", "1.0.5000.0"),
      `${fullName("Lib", "9.0.0.0")}, processorArchitecture=AMD64`,
      x86,
      `${fullName("Lib.resources", "1.0.0.0", TOKEN, "zh-Hans")}, processorArchitecture=MSIL`,
    ]);
    expect(await box.names("lib, processorArchitecture=x86")).toEqual([x86]);
  });

  test("is never written", async () => {
    const box = windows();
    const inside = () => installInGac(box.path("lib/GAC_MSIL"), [box.path("Sample.dll")]);
    for (const work of [box.install, () => box.remove("Lib"), inside])
      await box.refuses(work, "invalid-argument", /cache of Windows/);
  });
});

describe("traced references", () => {
  const VERSION_1 = `{
  "format": "strongname GAC reference list",
  "version": 1,
  "references": [
    {
      "assembly": "Sample, Version=1.2.3.4, Culture=neutral, PublicKeyToken=${TOKEN}",
      "scheme": "OPAQUE",
      "id": "app",
      "description": "An app"
    }
  ]
}
`;

  test("are stored as version 1, which opens", async () => {
    const box = cache();
    await box.install("Sample.dll", { reference: reference() });
    expect(String(box.read(REFERENCES))).toBe(VERSION_1);
    const stored = cache({ [REFERENCES]: VERSION_1, [`${ENTRY}/Sample.dll`]: CURRENT });
    expect(await listGac(stored.root, { references: true })).toMatchObject([{ references: [reference()] }]);
  });

  test("keep an entry until the last is dropped, also when it is overwritten", async () => {
    const box = cache();
    for (const id of ["a", "b", "a"]) await box.install("Sample.dll", { reference: reference(id) });
    await box.install(["x86/Sample.dll", "old/Sample.dll"], { force: true });
    const drop = (one) => box.remove("Sample", { reference: one });
    const kept = (...ids) => ({ action: "kept", references: ids.map(reference) });
    expect(await box.remove(sample())).toMatchObject([kept("a", "b")]);
    expect(await drop({ ...reference("a"), description: "Another" })).toMatchObject([kept(), kept("a", "b")]);
    expect(await drop(reference("a"))).toMatchObject([kept(), kept("b")]);
    expect(actions(await drop(reference("b")))).toEqual(["kept", "removed"]);
    expect(Object.keys(snapshot(box.root))).toEqual([`mono/gac/${entryOf("1.2.3.3")}/Sample.dll`]);
  });

  test("yield to force, and do not outlive an entry that another tool removed", async () => {
    const box = cache({ [REFERENCES]: VERSION_1 });
    await box.install("Sample.dll", { reference: reference("b") });
    expect(await box.remove("Sample")).toMatchObject([{ references: [reference("b")] }]);
    await box.remove("Sample", { force: true });
    expect(snapshot(box.root)).toEqual({ "mono/gac/": "" });
  });

  test.each([
    ["", /damaged/],
    [VERSION_1.slice(0, 150), /damaged/],
    [VERSION_1.replace("OPAQUE", "OTHER"), /damaged/],
    [VERSION_1.replace('"version": 1', '"version": 2'), /newer release/],
  ])("in a file that cannot be read stop every change (%#)", async (text, message) => {
    const box = cache({ [REFERENCES]: text, [`${ENTRY}/Sample.dll`]: CURRENT });
    await box.refuses(() => box.install("old/Sample.dll", { reference: reference() }), "damaged-store", message);
    await box.refuses(() => box.remove("Sample", { force: true }), "damaged-store", message);
    expect(await box.names()).toEqual([sample()]);
  });

  test("must be complete", () => {
    const box = cache();
    const options = { reference: { scheme: "OTHER", id: "a", description: "" } };
    return box.refuses(() => box.install("Sample.dll", options), "invalid-argument", /UNINSTALL_KEY/);
  });
});

describe("the journal of a killed run", () => {
  const journal = (from, to) => ({
    [`${GAC}.journal.json`]: JSON.stringify({ format: "strongname GAC journal", version: 1, moves: [{ from, to }] }),
  });
  const [MANIFEST, ASIDE] = [`gac/${entryOf()}/Sample.dll`, "gac/.sn-staging/run/0"];

  test("in version 1 is taken back", async () => {
    const box = cache({ ...journal(MANIFEST, ASIDE), [`lib/mono/${ASIDE}`]: "old", [`${ENTRY}/Sample.pdb`]: "" });
    expect(await box.names()).toEqual([sample()]);
    expect(snapshot(box.path("lib/mono"))).toEqual({ [MANIFEST]: "old", [`gac/${entryOf()}/Sample.pdb`]: "" });
  });

  test("costs no entry if its staging folder was deleted", async () => {
    const box = cache({ ...journal(ASIDE, MANIFEST), [`lib/mono/${MANIFEST}`]: "old" });
    expect(await box.names()).toEqual([sample()]);
  });

  test("cannot name a file outside", () => {
    const box = cache({ ...journal(ASIDE, "../../Sample.dll"), "lib/mono/gac/.sn-staging/run/1": "" });
    return box.refuses(() => box.install(), "damaged-store", /journal/);
  });
});

onUnix("a package", () => {
  const LINK = "lib/mono/my/pkg/Sample.dll";
  const options = { package: "my/pkg" };

  test("links to the last version, and the link goes only with that", async () => {
    const box = cache();
    await box.install("new/Sample.dll", options);
    await box.install(["old/Sample.dll", "Sample.dll"], options);
    await box.remove(sample("2.0.0.0"), options);
    expect(box.read(LINK)).toEqual(CURRENT);
    await box.remove("Sample", options);
    expect(snapshot(box.root)).toEqual({ "mono/gac/": "" });
  });

  test("replaces a real file only by force", async () => {
    const box = cache({ [LINK]: "real", [`${ENTRY}/Sample.dll`]: CURRENT });
    await box.refuses(() => box.install("Sample.dll", options), "already-exists", /Add \/f/);
    await box.remove("Sample", options);
    expect(String(box.read(LINK))).toBe("real");
    await box.install("Sample.dll", { ...options, force: true });
    expect(box.read(LINK)).toEqual(CURRENT);
  });
});

onUnix("a symbolic link in the cache", () => {
  const outside = () => cache({ [`out/${entryOf()}/Sample.dll`]: CURRENT, [`out/${entryOf()}/precious`]: "kept" });

  test.each([
    [ENTRY, `out/${entryOf()}`],
    [`${ENTRY}/Sample.dll`, `out/${entryOf()}/Sample.dll`],
  ])("at %s is itself removed or replaced", async (name, target) => {
    for (const work of [(box) => box.remove("Sample"), (box) => box.install("x86/Sample.dll", { force: true })]) {
      const box = outside();
      box.link(name, target);
      const before = snapshot(box.path("out"));
      expect(actions(await work(box))[0]).toMatch(/removed|updated/);
      expect(snapshot(box.path("out"))).toEqual(before);
      expect(Object.values(snapshot(box.root)).filter((content) => content.startsWith("->"))).toEqual([]);
    }
  });

  test("in an entry, or in place of a file of sn's own, is not followed", async () => {
    const box = outside();
    await box.install();
    box.link(`${ENTRY}/folder`, "out");
    box.link(`${GAC}/.sn-staging`, "out");
    for (const name of [REFERENCES, `${GAC}.journal.json`]) box.link(name, "out/absent");
    const before = snapshot(box.path("out"));
    await box.install("Sample.dll", { reference: reference() });
    await box.remove("Sample", { force: true });
    expect([snapshot(box.path("out")), snapshot(box.root)]).toEqual([before, { "mono/gac/": "" }]);
  });

  test("in place of a name's or a package's folder is refused", async () => {
    const box = outside();
    box.link(`${GAC}/Sample`, "out/Sample");
    box.link("lib/mono/pkg", "out");
    box.write("Middle.dll", built("Middle.dll"));
    const packaged = () => box.install("Middle.dll", { package: "pkg" });
    for (const work of [() => box.remove("Sample"), () => box.install("old/Sample.dll"), packaged])
      await box.refuses(work, "write-failed", /symbolic link/);
  });

  test("may be the cache itself", async () => {
    const box = outside();
    box.link(GAC, "out");
    await box.install("new/Sample.dll", { package: "pkg" });
    expect(box.read("lib/mono/pkg/Sample.dll")).toEqual(box.read(`out/${entryOf("2.0.0.0")}/Sample.dll`));
  });
});

onUnix("Mono's own cache", () => {
  test("is beside the real file of the first mono on the PATH", () => {
    const box = cache({ "opt/bin/mono": "", "plain/mono": "", "folder/mono/file": "" });
    chmodSync(box.path("opt/bin/mono"), 0o755);
    box.link("bin/mono", "opt/bin/mono");
    const search = (...folders) => rootOfMono(folders.map(box.path).join(delimiter));
    expect(search("absent", "plain", "folder", "bin")).toBe(box.path("opt/lib"));
    expect(() => search("plain")).toThrow(/no mono on the PATH.*-root/);
  });
});
