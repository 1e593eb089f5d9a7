import { join } from "node:path";
import { build } from "esbuild";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test } from "vitest";
import { fixture, TOKEN } from "../support/fixtures.js";
import { PASSWORD } from "../support/password.js";
import { ROOT } from "../support/paths.js";
import { tampered, withoutSignature } from "../support/pe-map.js";

test("the portable library reads a PFX, signs and verifies in Chromium", async () => {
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
