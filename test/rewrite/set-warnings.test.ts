import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { inspectSet, signSet } from "../../src/index.js";
import { fixture, keyPair, TOKEN } from "../support/fixtures.js";
import { zipOf } from "../support/zip.js";

const add = async (files) => signSet(files, { keys: [await keyPair()], add: true });
const tokenOf = (hex) =>
  createHash("sha1").update(Buffer.from(hex, "hex")).digest().subarray(-8).reverse().toString("hex");
const [user, coreUser, one, two] = ["User", "CoreUser", "1/Versioned", "2/Versioned"].map((name) =>
  fixture(`versions/${name}.dll`),
);

test("Castle's proxies get Castle's key, in any letter case, and other friends get ours", async () => {
  const { changed } = await add({ "a.dll": one });
  const { friends } = (await inspectSet(changed)).files[0].manifest;
  expect(friends.map((friend) => friend.replace(/, PublicKey=(.*)/, (_, hex) => ` ${tokenOf(hex)}`))).toEqual([
    "DynamicProxyGenAssembly2 a621a9e7e5c32e69",
    "dynamicproxygenassembly2 a621a9e7e5c32e69",
    `DynamicProxyGenAssembly2.Tests ${TOKEN}`,
  ]);
});

async function needingRedirects(files) {
  const { report } = await add(files);
  return report.files.flatMap(({ path, notes }) =>
    notes.flatMap(({ code, message }) => (code === "redirect-needed" ? `${path}: ${message}` : [])),
  );
}

test("a reference to another version than the set has is said to need a redirect", async () => {
  const warning = expect.stringMatching(
    new RegExp(`User.dll: .*Versioned 1.0.0.0.*${TOKEN}.*redirect from 1.0.0.0 to 2.0.0.0`),
  );
  expect(await needingRedirects({ "User.dll": user, "Versioned.dll": two })).toEqual([warning]);
  expect(await needingRedirects({ "User.dll": user, "lib/Versioned.dll": two })).toEqual([warning]);
  expect(await needingRedirects({ "User.dll": user, "Versioned.dll": one })).toEqual([]);
});

test("of several copies, the one beside the assembly counts", async () => {
  const entries = { "old/User.dll": user, "old/Versioned.dll": one, "new/User.dll": user, "new/Versioned.dll": two };
  expect(await needingRedirects({ "a.nupkg": zipOf(entries) })).toEqual([
    expect.stringMatching(/^a.nupkg!new\/User.dll/),
  ]);
});

test("an assembly for .NET Core needs none", async () => {
  expect(await needingRedirects({ "CoreUser.dll": coreUser, "Versioned.dll": two })).toEqual([]);
});
