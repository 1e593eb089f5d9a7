import { describe, expect, test } from "vitest";
import { readPublicKey, signAssembly, verifyAssembly } from "../../src/index.js";
import { FACTS, fixture, hex, keyPair, TOKEN } from "../support/fixtures.js";
import { linked, modules, policyConfig, refused, textFile } from "../support/linker.js";

const [key, largeKey, otherKey] = await Promise.all(["test-1024", "test-2048", "other-1024"].map(keyPair));
const { publicKey } = key;
const stateOf = async (options) => verifyAssembly((await linked(options)).bytes).state;

test.each([
  ["test-1024", 128],
  ["test-2048", 256],
])("%s signs", async (name, slotSize) => {
  const { bytes, headers, tables } = await linked({ key: await keyPair(name) });
  expect(verifyAssembly(bytes)).toMatchObject({ state: "valid", token: FACTS.tokens[name] });
  expect([headers, tables.Assembly[0].PublicKey]).toMatchObject([
    { slotSize, cliFlags: 9 },
    hex(fixture(`${name}.pub`)),
  ]);
});

test("a delay-signed or public-signed file needs only the public key, and is finished later", async () => {
  for (const [way, state, cliFlags] of [
    ["delaySign", "delay-signed", 1],
    ["publicSign", "public-signed", 9],
  ]) {
    const { bytes, headers } = await linked({ key: publicKey, [way]: true });
    expect([verifyAssembly(bytes).state, headers.cliFlags]).toEqual([state, cliFlags]);
    expect((await linked({ key, [way]: true })).bytes).toEqual(bytes);
    expect(verifyAssembly(await signAssembly(bytes, key)).state).toBe("valid");
  }
});

test("signing later gives the bytes that signing at once gives", async () => {
  const { bytes } = await linked({ key: publicKey, delaySign: true });
  expect(Buffer.from(await signAssembly(bytes, key))).toEqual((await linked({ key })).bytes);
});

test("a key for SHA-256 keeps its token, and the ECMA key gets the slot of the key that it stands for", async () => {
  const sha256 = await linked({ key: await readPublicKey(fixture("sha256.dll")), delaySign: true });
  expect(verifyAssembly(await signAssembly(sha256.bytes, largeKey))).toMatchObject({
    state: "valid",
    token: FACTS.files["sha256.dll"].token,
  });
  const ecma = await linked({ key: await readPublicKey(fixture("ecma.dll")), delaySign: true });
  expect(ecma.headers.slotSize).toBe(128);
});

test("an enhanced name is delay-signed with the identity key, and finished with the signature key", async () => {
  const { bytes, headers } = await linked({ modules: modules("Enhanced"), key: publicKey, delaySign: true });
  expect(headers.slotSize).toBe(256);
  expect(verifyAssembly(await signAssembly(bytes, largeKey))).toMatchObject({ state: "valid", token: TOKEN });
});

test("delay-signing with no key is a warning", async () => {
  expect(await linked({ delaySign: true })).toMatchObject({ ids: ["AL1075"], headers: { slotSize: 0 } });
});

describe("a module that names a key", () => {
  const keyFile = modules("KeyFile");
  const findKey = async () => key;

  test("has it looked up", async () => {
    const places = [];
    const noting = async (place) => places.push(place) && key;
    expect(await stateOf({ modules: keyFile, findKey: noting })).toBe("delay-signed");
    expect(await stateOf({ modules: modules("KeyName"), findKey: noting })).toBe("valid");
    expect(await stateOf({ modules: modules("Agrees"), findKey: noting })).toBe("unsigned");
    expect(places).toEqual([{ keyFile: "key.snk" }, { keyName: "mine" }]);
  });

  test("loses to options, and leaves no attribute", async () => {
    const { bytes, ids, tables } = await linked({ modules: keyFile, findKey, key: otherKey, delaySign: false });
    expect(verifyAssembly(bytes)).toMatchObject({ state: "valid", token: FACTS.tokens["other-1024"] });
    expect([ids, tables.CustomAttribute]).toEqual([["AL1021", "AL1021"], undefined]);
    expect(await stateOf({ modules: keyFile, findKey, publicSign: true })).toBe("public-signed");
  });
});

test.each([
  ["AL1028", { key: publicKey }, /\/delaysign/],
  ["AL1012", { key, delaySign: true, publicSign: true }, /both/],
  ["AL1012", { publicSign: true }, /needs a key/],
  ["AL1044", { modules: modules("KeyFile") }, /key\.snk/],
  ["AL1078", { key: { publicKey, sign: async () => new Uint8Array(128) } }, /sign/],
  ["AL1078", { modules: modules("Enhanced"), key }, /enhanced.*\/delaysign.*sn -R/],
  ["AL1078", { modules: modules("Enhanced"), key: largeKey }, /enhanced.*\/delaysign.*sn -R/],
  ["AL1078", { modules: modules("Enhanced"), key: otherKey, delaySign: true }, /counter/i],
])("%s (%#)", async (id, options, message) => {
  expect(await refused(options)).toMatchObject({ id, message: expect.stringMatching(message) });
});

describe("a publisher policy", () => {
  const config = (rule) => textFile("Sample.config", policyConfig(rule));
  const policy = (options) => linked({ out: "policy.1.2.Sample.dll", key, ...options });

  test.each([
    [{ link: [config()] }],
    [{ link: [config({ from: "1.2.3.4" })], version: "3.0" }],
    [{ link: [config({ from: "0.0.0.0-9.0.0.0" })] }],
    [{ link: [config({ name: "sample", token: TOKEN.toUpperCase() }), textFile("notes.txt")] }],
    [{ link: [config({ name: "My.Lib.2" })], out: "Policy.1.2.My.Lib.2.dll" }],
    [{ link: [config()], key: publicKey, delaySign: true }],
    [{ link: [{ path: "a.config", bytes: Buffer.from(`\ufeff${policyConfig()}`, "utf16le") }] }],
    [{ out: "policy.Helpers.dll" }],
  ])("that works draws no warning (%#)", async (options) => {
    expect((await policy(options)).warnings).toEqual([]);
  });

  test.each([
    [{ embed: [config()] }, /links no config/],
    [{ link: [config()], key: undefined }, /not signed/],
    [{ link: [config()], key: otherKey }, FACTS.tokens["other-1024"]],
    [{ link: [config({ name: "Other" })] }, /no version 1\.2 of Sample/],
    [{ link: [config({ from: "1.3.0.0-1.4.0.0" })] }, /no version 1\.2 of Sample/],
    [{ link: [config({ from: "1.0.0.0-1.1.9.9" })] }, /no version 1\.2 of Sample/],
    [{ link: [textFile("a.config", policyConfig().replace(/ xmlns=".*?"/, ""))] }, /xmlns|namespace/],
    [{ link: [textFile("a.config", "<configuration>")] }, /a\.config/],
    [{ link: [textFile("notes.txt"), config()] }, /first file, notes\.txt/],
    [{ link: [config()], modules: modules("First") }, /first file, First\.netmodule/],
  ])("that does nothing draws AL2001 (%#)", async (options, cause) => {
    expect((await policy(options)).warnings).toEqual([{ id: "AL2001", message: expect.stringMatching(cause) }]);
  });
});
