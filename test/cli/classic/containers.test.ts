import { readFileSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fixture, keyBytes, TOKEN } from "../../support/fixtures.js";
import { LONG } from "../../support/long.js";
import { filesUnder } from "../../support/paths.js";
import { withoutSignature } from "../../support/pe-map.js";
import { failure, signingSandbox, success } from "../../support/sandbox.js";

const NOT_FOUND = "Strong name key container not found.";

test.each(["-Rc", "-Rca"])("a pair is installed, used by -pc and %s, and deleted", (resign) => {
  const box = signingSandbox(withoutSignature(fixture("signed.dll")));
  expect(box.sn("-i", "key.snk", "Release")).toEqual(success("Key pair installed into 'Release'"));
  expect(box.sn("-pc", "release", "out.pub")).toEqual(success("Public key written to out.pub"));
  expect(box.sn(resign, "app.dll", "Release")).toEqual(success("Assembly 'app.dll' successfully re-signed"));
  expect([box.read("out.pub"), box.read("app.dll")]).toEqual([fixture("test-1024.pub"), fixture("signed.dll")]);
  expect(box.sn("-d", "Release")).toEqual(success("Container 'Release' deleted"));
  expect(box.sn(resign, "app.dll", "Release")).toEqual(
    failure(`Failed to re-sign the assembly -- ${NOT_FOUND}`, /sn -i/),
  );
  expect(box.sn("-d", "Release")).toEqual(failure(`Failed to delete container 'Release' -- ${NOT_FOUND}`, /key list/));
});

test("-i takes neither a public key nor a name that is in use", () => {
  const box = signingSandbox();
  box.ok("-i", "key.snk", "a");
  expect(box.sn("-i", "other.snk", "A")).toEqual(failure(/^Failed to install key pair -- .* already/, /sn -d/));
  expect(box.sn("-i", "key.pub", "b")).toEqual(
    failure(/^Failed to install key pair -- .* only a public key/, /key.pub/),
  );
  expect(box.ok("-t", "container:a")).toContain(TOKEN);
});

test("-m switches between two sets of containers", () => {
  const box = signingSandbox();
  box.ok("-i", "key.snk", "a");
  expect(box.sn("-m")).toEqual(success("Key containers are user based"));
  expect(box.sn("-m", "y")).toEqual(success("Key containers are machine based"));
  expect(box.sn("-t", "container:a").status).toBe(1);
  expect(box.sn("-m", "maybe")).toEqual(failure("Invalid option maybe", /y\|n/));
  expect(box.sn("-m", "n")).toEqual(success("Key containers are user based"));
  expect(box.ok("-t", "container:a")).toContain(TOKEN);
});

test.each(["../../escape", "/tmp/escape", "CON", "a".repeat(500)])("the name %s is not a path", (name) => {
  const box = signingSandbox();
  box.ok("-i", "key.snk", name);
  expect(filesUnder(box.home, /./)).toEqual([expect.stringMatching(/containers.user.[0-9a-f]{64}\.json$/)]);
});

test("twenty writers at once lose no key, one wins a shared name, and all is private", LONG, async () => {
  const box = signingSandbox();
  const twenty = (args) => Promise.all(Array.from({ length: 20 }, (_, index) => box.start(args(index)).ended));
  expect(await twenty((index) => (index % 2 ? ["-i", "key.snk", `key${index}`] : ["-m", "n"]))).toEqual(
    Array(20).fill(0),
  );
  expect((await twenty(() => ["-i", "key.snk", "shared"])).filter((status) => status === 0)).toEqual([0]);
  expect(box.ok("key", "list").trim().split("\n")).toHaveLength(11);
  expect(filesUnder(box.home, /./).map((path) => statSync(path).mode & 0o777)).toEqual(Array(12).fill(0o600));
});

test("version 1 of a container and of the settings opens", () => {
  const box = signingSandbox();
  box.ok("-m", "y");
  box.ok("-i", "other.snk", "a");
  const [container, settings] = filesUnder(box.home, /./).sort();
  expect(container).toMatch(/machine.ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb.json$/);
  writeFileSync(settings, '{"format":"strongname settings file","version":1,"containers":"machine"}');
  writeFileSync(
    container,
    `{"format":"strongname key container","version":1,"name":"a","keyPair":"${keyBytes().toString("base64")}"}`,
  );
  expect(box.ok("-t", "container:a")).toContain(TOKEN);
});

test.each([0, 1])("a damaged store (%i) is reported, never reset, and never quoted", (index) => {
  const box = signingSandbox();
  box.ok("-m", "n");
  box.ok("-i", "key.snk", "a");
  const path = filesUnder(box.home, /./).sort()[index];
  const damaged = readFileSync(path).subarray(0, -9);
  writeFileSync(path, damaged);
  for (const args of [["-d", "a"], ["-i", "key.snk", "a"], index ? ["-m", "y"] : ["key", "list"]]) {
    expect(box.sn(...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(/^(?!.*BwIA).*It is damaged/) });
  }
  expect(readFileSync(path)).toEqual(damaged);
});
