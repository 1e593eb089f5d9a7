import { spawn } from "node:child_process";
import { expect, test } from "vitest";
import { fixture, hex, TOKEN } from "../support/fixtures.js";
import { PASSWORD } from "../support/password.js";
import { SN } from "../support/paths.js";
import { mapOf } from "../support/pe-map.js";
import { buildSample, SAMPLE_SOURCE } from "../support/projects.js";
import { sandbox, signingSandbox } from "../support/sandbox.js";
import { csc, oracle, oracleOnEach, run } from "../support/tools.js";

test("what sn key convert makes from a PFX signs in dotnet build with that token", () => {
  const box = sandbox({ password: "secret\n" });
  const openssl = (line) => run("openssl", line.split(" "), { cwd: box.folder });
  openssl("req -x509 -newkey rsa:3072 -noenc -subj /CN=Test -keyout key.pem -out cert.pem");
  openssl("pkcs12 -export -inkey key.pem -in cert.pem -passout pass:secret -out key.pfx");
  const token = box.ok("key", "convert", "key.pfx", "key.snk", "--password-file", "password").trim();
  const built = box.path(buildSample(box, { AssemblyOriginatorKeyFile: "key.snk" }));
  expect(oracleOnEach("check", [built], box.folder)).toMatchObject([{ state: "valid", token }]);
});

test("on a terminal the password is asked for, and not shown", async () => {
  const box = sandbox({ "key.pfx": fixture("keys/locked-aes.pfx") });
  const env = { PATH: process.env.PATH, NODE: process.execPath, SN };
  const child = spawn("script", ["-qec", '"$NODE" "$SN" -t key.pfx', "/dev/null"], { cwd: box.folder, env });
  let screen = "";
  child.stdout.on("data", (text) => {
    screen += text;
    if (screen.endsWith("key.pfx: ")) child.stdin.write(`${PASSWORD}\r`);
  });
  await new Promise((resolve) => child.on("close", resolve));
  expect(screen).toBe(`Password for key.pfx: \r\nPublic key token is ${TOKEN}\r\n`);
});

test("Roslyn takes our counter-signature, and we sign its output as dnlib does", () => {
  const box = signingSandbox();
  box.ok("-k", "2048", "new.snk");
  box.ok("-p", "new.snk", "new.pub", "sha256");
  const [, key, counter] = box
    .ok("-a", "key.pub", "key.snk", "new.pub")
    .replaceAll("\n", "")
    .match(/publicKey=(\w+)counterSignature=(\w+)/);
  const attribute = `[assembly: System.Reflection.AssemblySignatureKey("${key}", "${counter}")]`;
  box.write("Sample.cs", attribute + SAMPLE_SOURCE);
  csc(["-target:library", "-keyfile:key.pub", "-delaysign", "Sample.cs"], { cwd: box.folder });

  expect(box.sn("-R", "Sample.dll", "key.snk").stderr).toMatch(/Use the signature pair/);
  box.ok("-R", "Sample.dll", "new.snk");
  const ours = box.read("Sample.dll");
  expect(oracleOnEach("check", [box.path("Sample.dll")], box.folder)).toMatchObject([{ state: "valid", token: TOKEN }]);
  oracle("dnlib-fill-slot", box.path("Sample.dll"), box.path("new.snk"), "sha256");
  expect([mapOf(ours).slotSize, hex(box.read("Sample.dll"))]).toEqual([256, hex(ours)]);
});

const MD5 =
  "[assembly: System.Reflection.AssemblyAlgorithmId(System.Configuration.Assemblies.AssemblyHashAlgorithm.MD5)]";

test.each([
  ["al", "SHA1", ""],
  ["mcs", "SHA1", ""],
  ["mcs", "MD5", MD5],
])("what %s links with %s holds the right hashes after -Ra", (tool, algorithm, attribute) => {
  const box = signingSandbox(undefined, {
    "Main.cs": attribute,
    "Sample.cs": "public class A {}",
    "a.txt": "a",
    "b.txt": "b",
  });
  const mono = (command, line) => run(command, line.split(" "), { cwd: box.folder });
  mono("mcs", "-target:module Sample.cs");
  const common = "-out:app.dll -target:library -keyfile:key.snk -linkresource:a.txt -linkresource:b.txt";
  if (tool === "al") mono("al", `${common.replaceAll("linkresource", "link")} Sample.netmodule`);
  else mono("mcs", `${common} -addmodule:Sample.netmodule Main.cs`);

  box.write("a.txt", "changed");
  mono("mcs", "-target:module -optimize -debug Sample.cs");
  expect(oracle("members", box.path("app.dll")).find(({ name }) => name === "a.txt").holds).toBe(false);
  box.ok("-Ra", "app.dll", "key.snk");
  expect(oracle("members", box.path("app.dll"))).toMatchObject(Array(3).fill({ algorithm, holds: true }));
  expect(oracleOnEach("check", [box.path("app.dll")], box.folder)).toMatchObject([{ state: "valid" }]);
});
