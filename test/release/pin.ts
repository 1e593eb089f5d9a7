// `tsx test/release/pin.ts CHECKOUT COMMIT`: keeps what the release built in that folder stores and offers.
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fixturePath, keyPath, ROOT } from "../support/paths.js";
import { namesOf, reportsOf, snOf } from "./surface.js";

const [checkout, commit] = [resolve(process.argv[2]), process.argv[3]];
const cwd = join(ROOT, "test/release/pinned", commit);
mkdirSync(cwd, { recursive: true });

const sn = snOf(checkout, { cwd, env: { SN_HOME: "home" } });
for (const args of [
  ["-i", keyPath("test-1024.snk"), "Release Key"],
  ["-m", "y"],
  ["-i", keyPath("test-2048.snk"), "Größer"],
  ["-Vr", fixturePath("delay-signed.dll")],
  ["-Vr", "*,0123456789abcdef", "ann,bob", fixturePath("other-1024.pub")],
  ["-dg", fixturePath("delay-signed.dll"), "waiting.digest"],
  ["-dg", fixturePath("delay-signed.dll"), "signed.digest"],
  ["-ds", "signed.digest", keyPath("test-1024.snk")],
]) {
  const { status, stderr } = sn(...args);
  if (status !== 0) throw new Error(`sn ${args.join(" ")}: ${stderr}`);
}
const surface = { names: await namesOf(checkout), reports: reportsOf(checkout) };
writeFileSync(join(cwd, "surface.json"), `${JSON.stringify(surface, null, 2)}\n`);
