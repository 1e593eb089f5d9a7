// The real consumers are the judges: whatever passes is unpacked by them, and the .NET checker reads what they wrote.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { verifySet } from "../../src/index.js";
import { fixture } from "../support/fixtures.js";
import { oddEntryLists, oddPackage, SPELLINGS } from "../support/odd-archives.js";
import { withoutSignature } from "../support/pe-map.js";
import { projectFile } from "../support/projects.js";
import { sandbox, signingSandbox } from "../support/sandbox.js";
import { attempt, dotnet, oracleOnEach, run } from "../support/tools.js";

const eachSpelling = SPELLINGS.flatMap((spelling) =>
  [0, 0x800].map((flags) => [{ name: `lib/net48/B${spelling}`, content: "unsigned.dll", flags }]),
);

async function judgedPackages(lists) {
  const packages = [];
  for (const [index, entries] of lists.entries()) {
    const id = `odd${index}`;
    const bytes = oddPackage(id, entries);
    packages.push({ id, entries, bytes, ok: (await verifySet({ "a.nupkg": bytes })).ok });
  }
  return packages;
}

/** By bytes, since a name need not be UTF-8. A link counts as what it leads to, or as empty. */
function assembliesUnder(folder) {
  return readdirSync(folder, { encoding: "buffer", withFileTypes: true }).flatMap((entry) => {
    const path = Buffer.concat([Buffer.from(folder), Buffer.from("/"), entry.name]);
    if (entry.isDirectory()) return assembliesUnder(path);
    if (!/\.(dll|exe|winmd)$/i.test(entry.name.toString("latin1"))) return [];
    return [existsSync(path) ? readFileSync(path) : Buffer.alloc(0)];
  });
}

/** The counts show that the sample has many that pass, and many that did hide something from this reader. */
function expectOnlyValidFromPassed(box, packages, folderOf) {
  const unpacked = packages.flatMap((one) =>
    assembliesUnder(folderOf(one)).map((bytes) => ({ ...one, hex: bytes.toString("hex") })),
  );
  const distinct = [...new Set(unpacked.map(({ hex }) => hex))];
  for (const [index, hex] of distinct.entries()) box.write(`${index}.dll`, Buffer.from(hex, "hex"));
  const checked = oracleOnEach(
    "check",
    distinct.map((_, index) => box.path(`${index}.dll`)),
    box.folder,
  );
  const bad = unpacked.filter(({ hex }) => checked[distinct.indexOf(hex)].state !== "valid");
  expect(bad.filter(({ ok }) => ok).map(({ entries }) => entries)).toEqual([]);
  expect(packages.filter(({ ok }) => ok).length).toBeGreaterThan(50);
  expect(bad.length).toBeGreaterThan(20);
}

test.each(["C", "C.UTF-8"])(
  "if verify passes, every assembly that unzip writes in the locale %s is valid",
  async (LC_ALL) => {
    const box = sandbox();
    const packages = await judgedPackages([...eachSpelling, ...oddEntryLists(1000)]);
    for (const { id, bytes } of packages) {
      box.write(`${id}.zip`, bytes);
      attempt("unzip", ["-o", "-q", `${id}.zip`, "-d", id], {
        cwd: box.folder,
        env: { PATH: process.env.PATH, LC_ALL },
      });
    }
    expectOnlyValidFromPassed(box, packages, ({ id }) => box.path(id));
  },
);

/** One package that NuGet refuses fails the whole restore, so the rest are tried again by halves. */
function restore(box, packages) {
  const isInstalled = ({ id }) => existsSync(box.path(`packages/${id}/1.0.0/.nupkg.metadata`));
  const wanted = packages.filter((one) => !isInstalled(one));
  const items = wanted.map(({ id }) => `<PackageDownload Include="${id}" Version="[1.0.0]" />`);
  box.write("user/User.csproj", projectFile({}, `<ItemGroup>${items.join("")}</ItemGroup>`));
  try {
    if (wanted.length > 0)
      dotnet(["restore", "user", "--source", box.path("feed"), "--packages", "packages"], { cwd: box.folder });
  } catch {
    const half = Math.ceil(wanted.length / 2);
    if (wanted.length > 1) for (const part of [wanted.slice(0, half), wanted.slice(half)]) restore(box, part);
  }
  return packages.filter(isInstalled);
}

test("if verify passes, every assembly that dotnet restore installs is valid", async () => {
  const box = sandbox();
  // NuGet installs nothing of a package with a NUL in a name, or with a file where it needs a folder.
  const mayInstall = (entries) => entries.every(({ name }) => !/\0|\.dll\/./.test(name));
  const packages = await judgedPackages([...eachSpelling, ...oddEntryLists(300)].filter(mayInstall));
  for (const { id, bytes } of packages) box.write(`feed/${id}/1.0.0/${id}.1.0.0.nupkg`, bytes);
  for (const { id } of packages) {
    box.write(`feed/${id}/1.0.0/${id}.1.0.0.nupkg.sha512`, "");
    box.write(
      `feed/${id}/1.0.0/${id}.nuspec`,
      `<package><metadata><id>${id}</id><version>1.0.0</version></metadata></package>`,
    );
  }
  const installed = restore(box, packages);
  expect(installed.length).toBeGreaterThan(packages.length * 0.9);
  expectOnlyValidFromPassed(box, installed, ({ id }) => box.path(`packages/${id}`));
});

test.each([
  ["plain", "zip -qr a.zip lib"],
  ["stored", "zip -qr0 a.zip lib"],
  ["streamed, with descriptors", "zip -qr - lib | cat > a.zip"],
  ["in Zip64", "zip -qr -fz a.zip lib"],
  ["with a Zip64 end that it does not need", "zip -qr a.zip lib && echo text | zip -q a.zip -"],
  ["with an encrypted entry", "zip -q a.zip lib/a.dll && zip -q -P secret a.zip lib/*.txt"],
])("an archive of Info-ZIP's, %s, is signed with no other change that zipinfo can see", (_, pack) => {
  const signed = fixture("signed.dll");
  const box = signingSandbox(undefined, { "lib/a.dll": withoutSignature(signed), "lib/café.txt": "text ".repeat(99) });
  const shell = (line) => run("sh", ["-ec", line], { cwd: box.folder });
  const details = () => shell("zipinfo -v a.zip").replace(/^.*(offset|size|CRC|\(0{8}\w+h\)).*\n/gim, "");
  shell(pack);
  const before = details();
  box.ok("sign", "a.zip", "--key", "key.snk");
  expect(details()).toBe(before);
  shell("unzip -q -P secret a.zip -d out");
  expect(["a.dll", "café.txt"].map((name) => box.read(join("out/lib", name)))).toEqual([
    signed,
    box.read("lib/café.txt"),
  ]);
});
