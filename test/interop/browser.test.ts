import { join } from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { fixture, keyBytes, TOKEN } from "../support/fixtures.js";
import { PASSWORD } from "../support/password.js";
import { ROOT } from "../support/paths.js";
import { tampered, withoutSignature } from "../support/pe-map.js";
import { bundle, elf } from "../support/published.js";
import { signingSandbox } from "../support/sandbox.js";
import { run } from "../support/tools.js";
import { zipOf } from "../support/zip.js";

async function pageWithLibrary() {
  const entryPoints = [join(ROOT, "dist/lib/index.js")];
  const { outputFiles } = await build({
    entryPoints,
    bundle: true,
    platform: "browser",
    globalName: "strongname",
    write: false,
  });
  const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.addScriptTag({ content: outputFiles[0].text });
  return page;
}

test("the portable library reads a PFX, signs and verifies in Chromium", async () => {
  const page = await pageWithLibrary();
  const signed = fixture("signed.dll");
  const files = [fixture("keys/locked-rc2.pfx"), withoutSignature(signed), tampered(signed)].map((bytes) => [...bytes]);
  const script = `(async ([pfx, unfinished, altered], password) => {
    const result = await strongname.signAssembly(unfinished, await strongname.readKeyPair(pfx, { password }));
    return { bytes: [...result], results: [unfinished, result, altered].map((file) => strongname.verifyAssembly(file)) };
  })(${JSON.stringify(files)}.map((bytes) => Uint8Array.from(bytes)), ${JSON.stringify(PASSWORD)})`;
  expect(await page.evaluate(script)).toMatchObject({
    bytes: [...signed],
    results: [{ state: "delay-signed" }, { state: "valid", token: TOKEN }, { state: "invalid" }],
  });
});

test("it verifies and signs a nested package in Chromium, with the command's reports", async () => {
  const signed = fixture("signed.dll");
  const inner = zipOf({ "lib/net48/A.dll": withoutSignature(signed), "readme.txt": "text ".repeat(999) });
  const outer = zipOf({ "in.nupkg": inner, App: bundle(elf(), { "App.dll": signed }, { isCompressed: true }) });
  const script = `(async ([outer, pair]) => {
    const files = { "set/a.zip": outer };
    const { report, changed } = await strongname.signSet(files, { keys: [await strongname.readKeyPair(pair)] });
    const reports = [await strongname.verifySet(files), report, await strongname.verifySet(changed)];
    return { reports, bytes: [...changed.get("set/a.zip")] };
  })(${JSON.stringify([[...outer], [...keyBytes()]])}.map((bytes) => Uint8Array.from(bytes)))`;
  const { reports, bytes } = await (await pageWithLibrary()).evaluate(script);

  const box = signingSandbox(undefined, { "set/a.zip": outer, "theirs.zip": Buffer.from(bytes) });
  expect(reports).toEqual([
    box.json("verify", "set"),
    box.json("sign", "set", "--key", "key.snk"),
    box.json("verify", "set"),
  ]);
  expect(reports.map(({ ok }) => ok)).toEqual([false, true, true]);
  run("sh", ["-ec", "unzip theirs.zip; unzip in.nupkg"], { cwd: box.folder });
  expect(box.read("lib/net48/A.dll")).toEqual(signed);
});
