// Each target gives a word for what became of its input. Anything that it throws, but a StrongNameError, is a find.
import assert from "node:assert";
import { X509Certificate } from "node:crypto";
import { readdirSync } from "node:fs";
import { readTrust } from "../../src/authenticode/trust.js";
import { checkAuthenticode } from "../../src/authenticode/verify.js";
import { buffered } from "../../src/base/buffered-source.js";
import { readBytes, sourceOf } from "../../src/base/byte-source.js";
import { Certificate } from "../../src/certificates/certificate.js";
import { findChain } from "../../src/certificates/chain.js";
import {
  importTypeLibrary,
  linkAssembly,
  readPublicKey,
  StrongNameError,
  signSet,
  verifyAssembly,
  verifySet,
} from "../../src/index.js";
import { signInJob } from "../../src/rewrite/job.js";
import { givenKeys } from "../../src/rewrite/job-keys.js";
import { Renames } from "../../src/rewrite/renames.js";
import { describe } from "../../src/strong-name/describe.js";
import { examineWithMembers } from "../../src/strong-name/verify.js";
import { built, CHAIN, config, explain, moved, NEW, probing } from "../support/binding.js";
import { childrenOf, integer, oid, sequence, tagged } from "../support/der.js";
import { fixture, keyBytes, keyPair } from "../support/fixtures.js";
import { library } from "../support/interop-assembly.js";
import { withTypeLibraries } from "../support/msft.js";
import { PASSWORD } from "../support/password.js";
import { fixturePath } from "../support/paths.js";
import { mapOf, withoutSignature } from "../support/pe-map.js";
import { authority, certificate, extension, general, revocationList, rsaKey } from "../support/pki.js";
import { bundle, depsJson, elf, fat, machO, peHost, webcil } from "../support/published.js";
import { AS_NUGET, CONTENT as PACKAGE_CONTENT, TRUST as PACKAGE_TRUST } from "../support/signed-packages.js";
import { entriesOf, unicodePath, zipOf } from "../support/zip.js";
import { mutate, pick, randomFrom } from "./mutate.js";

/** Work is bounded by counting what is read, since a clock would make the test depend on the machine. */
function guardedSource(bytes) {
  let budget = 64 * 2 ** 20;
  return {
    size: bytes.length,
    read(offset, into) {
      assert(offset >= 0 && offset + into.length <= bytes.length, "a read outside the file");
      budget -= into.length + 64;
      assert(budget > 0, "far more reading than the file's size explains");
      into.set(bytes.subarray(offset, offset + into.length));
    },
  };
}

async function openSibling(name, use) {
  if (!["member.netmodule", "notes.txt"].includes(name)) throw new StrongNameError("not-found", "None.", "None.");
  return use(sourceOf(fixture(name)));
}

function around(bytes, text, before, after) {
  return [...bytes.toString("latin1").matchAll(new RegExp(text, "g"))].map(({ index }) => [
    index - before,
    index + after,
  ]);
}

function assemblySeed(name, hotOf) {
  const bytes = fixture(name);
  return { name, bytes, hot: hotOf(mapOf(bytes), bytes) };
}

const headers = ({ nt, headersEnd, cli }) => [
  [60, 64],
  [nt, headersEnd],
  [cli, cli + 72],
];
const tables = ({ metadata }) => [
  [metadata, metadata + 160],
  [metadata + 100, metadata + 900],
];

function signedPart(bytes, { checksum, certificateEntry, headersEnd, sections }) {
  const header = Buffer.from(bytes.subarray(0, headersEnd));
  for (const at of [checksum, certificateEntry, certificateEntry + 4])
    if (at + 4 <= header.length) header.writeUInt32LE(0, at);
  return Buffer.concat([header, ...sections.map(({ offset, size }) => bytes.subarray(offset, offset + size))]);
}

async function verifyAndDescribe(input, original) {
  const { state } = (await examineWithMembers(buffered(guardedSource(input)), openSibling, {})).result;
  const map = mapOf(original);
  assert(
    state !== "valid" || signedPart(input, map).equals(signedPart(original, map)),
    "valid, though a signed byte changed",
  );
  describe(guardedSource(input));
  return state;
}

const pair = await keyPair();
const [key] = givenKeys([pair.publicKey]);
const renames = new Renames(["Library", "App", "Wpf"].map((name) => ({ name, oldToken: null, key: key.publicKey })));
const JOB = {
  keys: [key],
  add: { key, signature: "public", replacedTokens: [], renames },
  rehash: true,
  stripSignatures: true,
};

async function addName(input) {
  const { action, content } = await signInJob(guardedSource(input), openSibling, JOB, false);
  if (!content) return action;
  assert(content.file.size < 4 * input.length + 2 ** 18, "a result far larger than its input");
  assert(content.verifies(sourceOf(readBytes(content.file))), "a result that fails its own check");
  return action;
}

const TRUST = readTrust({ roots: [new X509Certificate(fixture("pki/root.pem")).raw] }, new Date("2030-01-01"));

function authenticode(input, original) {
  const { problems, signatures } = checkAuthenticode(guardedSource(input), TRUST);
  if (problems[0]) return problems[0].code;
  const { checksum, certificateEntry } = mapOf(original);
  const image = (bytes) =>
    Buffer.from(bytes.subarray(0, original.readUInt32LE(certificateEntry)))
      .fill(0, checksum, checksum + 4)
      .fill(0, certificateEntry, certificateEntry + 8);
  assert(image(input).equals(image(original)), "trusted, though the file changed");
  assert(
    signatures.every(({ trusted, signer }) => !trusted || /^CN=(rsa|p384|expired), O=Test$/.test(signer)),
    "a forged signer is trusted",
  );
  return "trusted";
}

const signed = fixture("signed.dll");
const CONTENT = { "A.dll": signed, "A.deps.json": depsJson(["A", "project"]) };

async function neverValid(input) {
  const { state } = (await examineWithMembers(guardedSource(input), openSibling, {})).result;
  assert(state !== "valid", "valid, though it is no PE file");
  describe(guardedSource(input));
  return state;
}

async function verifyOwn(input) {
  const { files, problems } = await verifySet({ "App.exe": input }, { own: true });
  return [...files.flatMap((file) => file.problems), ...problems][0]?.code ?? "passed";
}

async function signPackage(input) {
  const { report, changed } = await signSet({ "a.nupkg": input }, { keys: [pair], stripSignatures: true });
  assert(!JSON.stringify(report).includes("packed again"), "a patch that fails its own check");
  if (changed.size > 0) assert((await verifySet(changed)).ok, "a signed package that fails");
  return Object.keys(report.summary).join() || "nothing";
}

const POINT = tagged(0, tagged(0, general.uri("http://example.invalid")));
const POLICY = oid("1.2.3");
const NAMES = [
  general.dns("example.com"),
  general.email("a@example.com"),
  general.directory("leaf"),
  general.ip(1, 0, 0, 0, 255, 0, 0, 0),
];
const CONSTRAINED = certificate(
  "issuer",
  undefined,
  [
    authority(1),
    extension(
      "2.5.29.30",
      sequence(
        tagged(
          0,
          NAMES.map((name) => sequence(name)),
        ),
        tagged(1, sequence(general.uri(".a"))),
      ),
    ),
    extension("2.5.29.31", sequence(sequence(POINT))),
    extension("2.5.29.32", sequence(sequence(POLICY))),
    extension("2.5.29.33", sequence(sequence(POLICY, POLICY))),
    extension("2.5.29.36", sequence(integer(1, 0x80), integer(1, 0x81))),
    extension("2.5.29.54", integer(1)),
  ],
  { key: rsaKey("root") },
);
const LEAF = certificate(
  "leaf",
  CONSTRAINED,
  [extension("2.5.29.17", sequence(NAMES.slice(0, 3))), extension("2.5.29.31", sequence(sequence(POINT)))],
  { key: rsaKey("rsa") },
);
const LIST = revocationList(CONSTRAINED, [[LEAF, { reason: 1, invalidSince: "2023-01-01" }], [CONSTRAINED]], {
  extensions: [
    extension("2.5.29.20", integer(2)),
    extension("2.5.29.27", integer(1), true),
    extension("2.5.29.28", sequence(POINT), true),
  ],
});

/** A root's own signature is not checked, so a changed one reaches all that reads its constraints. */
function chainUnder(root, revocationLists) {
  const trust = readTrust({ roots: [root], revocationLists }, new Date("2030-01-01"));
  const { fault } = findChain(Certificate.read(LEAF.der), { ...trust, intermediates: [], purpose: "code signing" });
  return { trust, outcome: fault?.kind ?? "trusted" };
}

function asIssuer(input) {
  return chainUnder(input, []).outcome;
}

function asList(input, original) {
  const { trust, outcome } = chainUnder(CONSTRAINED.der, [input]);
  trust.revocationLists[0].revocationOf(Certificate.read(LEAF.der));
  assert(outcome !== "revoked" || input.includes(childrenOf(original)[0]), "a changed list counts");
  return outcome;
}

async function asPackageSignature(input) {
  const bytes = zipOf([...PACKAGE_CONTENT, [".signature.p7s", input, { flags: 0, method: 0 }]]);
  const [{ problems, author }] = (
    await verifySet({ "a.nupkg": bytes }, { packageSignature: PACKAGE_TRUST, exclude: ["*.dll"] })
  ).packages;
  assert(!author?.trusted || author.signer === "CN=author", "a forged author is trusted");
  return problems[0]?.code ?? "trusted";
}

const readKey = async (input) => (await readPublicKey(input, { password: PASSWORD })) && "key";
const keySeeds = (isWanted) =>
  readdirSync(fixturePath("keys"))
    .filter(isWanted)
    .map((name) => ({ name, bytes: fixture(`keys/${name}`), hot: [[0, 120]] }));
const isSlow = (name) => /^locked|pfx$/.test(name);

const CONFIG = config(moved("0.0.0.0-1.5.0.0", "1.5.0.0"), probing("lib;..\\a"));

/** A mended config needs no more mending. */
async function bound(files, references) {
  const { report, fix } = await explain({ "Sample.dll": NEW, ...files }, { references });
  if (fix) {
    const again = await explain({ "Sample.dll": NEW, ...files, "App.exe.config": fix.bytes }, { references });
    assert.equal(again.fix, undefined);
  }
  return [...new Set(report.binds.map(({ outcome }) => outcome))].sort().join(" ");
}

/** What an import writes must be an assembly that we can read. */
async function importLibrary(input, options) {
  const { assembly, warnings } = await importTypeLibrary(input, options);
  assert(assembly.bytes.length < 2 ** 20, "a result far larger than its input");
  assert(verifyAssembly(assembly.bytes).state === "unsigned", "a result that cannot be read");
  return `${warnings.length} warnings`;
}

const LINKED = {
  "Second.netmodule": (file) => ({ modules: [file], target: "exe", main: "App.Program.Main" }),
  ...Object.fromEntries(
    ["First", "Settings", "Attributes", "McsAttributes", "Own", "Generic", "Enhanced"].map((name) => [
      `${name}.netmodule`,
      (file) => ({ modules: [file] }),
    ]),
  ),
  "Template.dll": (template) => ({ template }),
  "app.ico": (win32Icon) => ({ win32Icon }),
  "app.res": (win32Res) => ({ win32Res }),
};
const LINKER_SEEDS = Object.keys(LINKED).map((name) =>
  name.startsWith("app.")
    ? { name, bytes: fixture(`linker/${name}`), hot: [[0, 100]] }
    : { ...assemblySeed(`linker/${name}`, tables), name },
);

async function linkWith(bytes, original) {
  const { name } = LINKER_SEEDS.find((seed) => seed.bytes === original);
  const embed = [{ path: "a", bytes: Uint8Array.of(1) }];
  const options = { out: "A.exe", embed, key: pair, publicSign: true, ...LINKED[name]({ path: name, bytes }) };
  const { assembly, id } = await linkAssembly(options).catch((error) => {
    if (!error.id) throw new Error("an error with no number", { cause: error });
    return error;
  });
  if (id) return id;
  assert(assembly.length < 4 * bytes.length + 2 ** 16, "a result far larger than its input");
  assert.equal(verifyAssembly(assembly).state, "public-signed");
  return "linked";
}

const SHOP = library("Shop");

/** `share` is about how many of every thousand inputs it gets. */
export const TARGETS = {
  pe: {
    share: 130,
    seeds: ["signed.dll", "signed-x64.dll"].map((name) => assemblySeed(name, headers)),
    run: verifyAndDescribe,
  },
  metadata: {
    share: 130,
    seeds: ["signed.dll", "enhanced.dll", "multi-file.dll", "sha512.dll", "program/Library.dll"].map((name) =>
      assemblySeed(name, tables),
    ),
    run: verifyAndDescribe,
  },
  writer: {
    share: 120,
    seeds: ["program/Library.dll", "unsigned.dll"].map((name) =>
      assemblySeed(name, (map) => [...headers(map), ...tables(map)]),
    ),
    run: addName,
  },
  attributes: {
    share: 120,
    seeds: [
      assemblySeed("program/App.exe", (map, bytes) => [
        ...around(bytes, "PublicKeyToken", 110, 50),
        [map.metadata, map.metadata + 3000],
      ]),
    ],
    run: addName,
  },
  baml: {
    share: 120,
    seeds: [
      assemblySeed("program/Wpf.dll", (_, bytes) => [
        ...around(bytes, "M\0S\0B\0", 12, 900),
        ...around(bytes, "PAD", 40, 90),
      ]),
    ],
    run: addName,
  },
  keys: {
    share: 97,
    seeds: [
      ...keySeeds((name) => !isSlow(name)),
      { name: "snk", bytes: keyBytes(), hot: [[0, 24]] },
      { name: "pub", bytes: fixture("test-1024.pub"), hot: [[0, 36]] },
    ],
    run: readKey,
  },
  "other formats": {
    share: 50,
    seeds: [
      elf(),
      elf({ word: 4, isBigEndian: true }),
      fat([machO(), machO({ word: 4 })]),
      webcil(signed),
      webcil(signed, 1),
    ].map((bytes) => ({ bytes, hot: [[0, 160]] })),
    run: neverValid,
  },
  bundle: {
    share: 50,
    seeds: [
      bundle(peHost(), CONTENT, { version: 2 }),
      bundle(elf(), CONTENT, { isCompressed: true }),
      fat([bundle(machO(), CONTENT), bundle(machO({ machine: 7 }), CONTENT)]),
    ].map((bytes) => ({
      bytes,
      hot: [
        [0, 200],
        [bytes.length - 400, bytes.length],
      ],
    })),
    run: verifyOwn,
  },
  zip: {
    share: 50,
    seeds: [{}, { descriptor: "signed", flags: 0, extra: unicodePath("a.dll", "a.dll") }, { zip64: true }].map(
      (options) => {
        const bytes = zipOf(
          [
            ["a.dll", withoutSignature(signed), options],
            ["b.txt", "some text", options],
            [".signature.p7s", "x"],
          ],
          options,
        );
        return {
          bytes,
          hot: [
            [0, 70],
            [bytes.length - 450, bytes.length],
          ],
        };
      },
    ),
    run: signPackage,
  },
  chain: { share: 25, seeds: [{ bytes: CONSTRAINED.der, hot: [[120, CONSTRAINED.der.length - 80]] }], run: asIssuer },
  "revocation list": { share: 25, seeds: [{ bytes: LIST, hot: [] }], run: asList },
  "package signature": {
    share: 30,
    seeds: ["an author's", "a repository's alone", "an author's and a countersignature"].map((name) => ({
      bytes: entriesOf(AS_NUGET[name][0]).at(-1).content,
      hot: [],
    })),
    run: asPackageSignature,
  },
  config: {
    share: 25,
    seeds: [{ bytes: Buffer.from(CONFIG), hot: [] }],
    run: (bytes) => bound({ "App.exe.config": bytes }),
  },
  "bound assembly": {
    share: 25,
    seeds: ["Middle.dll", "Facade.dll"].map((name) => ({ bytes: built(name), hot: [[600, 1400]] })),
    run: (bytes) => bound({ ...CHAIN, "Middle.dll": bytes, "Facade.dll": bytes }, ["Facade"]),
  },
  linker: { share: 40, seeds: LINKER_SEEDS, run: linkWith },
  "type library": {
    share: 80,
    seeds: [SHOP.bytes, library("Mall").bytes, withTypeLibraries({ 1: library("Sign").bytes })].map((bytes) => ({
      bytes,
      hot: [[0, 2000]],
    })),
    run: (bytes) => importLibrary({ path: "a.tlb", bytes }, { libraries: [SHOP] }),
  },
  "interop assembly": {
    share: 20,
    seeds: [{ bytes: Buffer.from((await importTypeLibrary(SHOP)).assembly.bytes), hot: [[2000, 9000]] }],
    run: (bytes) => importLibrary(library("Mall"), { references: [{ path: "Shop.dll", bytes }] }),
  },
  "locked keys": { share: 3, seeds: keySeeds(isSlow), run: readKey },
  "certificate table": {
    share: 50,
    seeds: ["rsa", "nested", "expired-stamped"].map((name) =>
      assemblySeed(`pki/${name}.dll`, ({ certificateEntry }, bytes) => {
        const table = bytes.readUInt32LE(certificateEntry);
        return [
          [table, table + 200],
          [table, bytes.length],
          [bytes.length - 900, bytes.length],
        ];
      }),
    ),
    run: authenticode,
  },
};

/** The target and the number say all about an input, so a find can be run again. */
function inputFor(name, number) {
  const random = randomFrom(Math.imul(number, 0x2c1b3c6d));
  const { bytes, hot } = pick(random, TARGETS[name].seeds);
  return { input: mutate(bytes, hot, random), original: bytes };
}

export async function outcomeOf(name, number) {
  const { input, original } = inputFor(name, number);
  try {
    return await TARGETS[name].run(input, original);
  } catch (error) {
    if (error instanceof StrongNameError) return error.code;
    throw new Error(`${name} ${number}: ${error?.message}`, { cause: error });
  }
}
