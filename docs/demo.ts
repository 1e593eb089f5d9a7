// `npm run demo`: the life of a signature, in a temporary folder.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "sn-demo-"));
const app = join(folder, "app.dll");

function step(comment: string, command: string, expectedStatus: number): void {
  console.log(`\n# ${comment}\n$ sn ${command}`);
  const args = [resolve("bin/sn.cjs"), ...command.split(" ")];
  const { status } = spawnSync(process.execPath, args, { cwd: folder, stdio: "inherit" });
  console.log(`(exit ${status})`);
  if (status !== expectedStatus) process.exitCode = 1;
}

function alterOneByte(): void {
  const bytes = readFileSync(app);
  bytes.write("J", bytes.indexOf("Hello", 0, "utf16le"));
  writeFileSync(app, bytes);
}

try {
  copyFileSync("test/fixtures/built/delay-signed.dll", app);
  copyFileSync("keys/test/test-1024.snk", join(folder, "key.snk"));
  step("The compiler delay-signed this sample, so it does not verify yet.", "-vf app.dll", 1);
  step("Sign it.", "-R app.dll key.snk", 0);
  step("Now it verifies.", "-vf app.dll", 0);
  alterOneByte();
  step('One byte is altered: "Hello" is now "Jello".', "-vf app.dll", 1);
} finally {
  rmSync(folder, { recursive: true });
}
