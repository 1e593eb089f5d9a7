import { describe, expect, test } from "vitest";
import { fixture, hex } from "../support/fixtures.js";
import { mapOf, withoutSignature } from "../support/pe-map.js";
import { buildSample, SAMPLE_SOURCE } from "../support/projects.js";
import { sandbox } from "../support/sandbox.js";
import { attempt, MONO_SN, oracle, oracleOnEach, run } from "../support/tools.js";

function boxWithNewKey(bits = 2048) {
  const box = sandbox({ "Sample.cs": SAMPLE_SOURCE, "unsigned.dll": fixture("unsigned.dll") });
  box.ok("-k", `${bits}`, "key.snk");
  return box;
}

function expectSameAfterSigningAgain(box, name, key = "key.snk") {
  const original = box.read(name);
  box.ok("-vf", name);
  box.write(name, withoutSignature(original));
  box.ok("-R", name, key);
  expect(hex(box.read(name))).toBe(hex(original));
}

describe("Roslyn", () => {
  const cases = ["AnyCPU", "x86", "x64", "ARM64"].flatMap((platform) =>
    [1024, 2048, 4096].map((bits) => [platform, bits]),
  );
  test.each(cases)("is matched byte for byte on %s with %i bits", (PlatformTarget, bits) => {
    const box = boxWithNewKey(bits);
    expectSameAfterSigningAgain(box, buildSample(box, { PlatformTarget, AssemblyOriginatorKeyFile: "key.snk" }));
  });

  test.each([
    ["DelaySign", "delay-signed"],
    ["PublicSign", "public-signed"],
  ])("output with %s is called %s, and passes Mono's sn after -R", (property, state) => {
    const box = boxWithNewKey();
    box.ok("-p", "key.snk", "key.pub");
    const name = buildSample(box, { [property]: true, AssemblyOriginatorKeyFile: box.path("key.pub") });
    expect(box.sn("-vf", name)).toMatchObject({ status: 1, stderr: expect.stringContaining(`: ${state}: `) });
    expect(attempt(MONO_SN, ["-vf", box.path(name)]).status).not.toBe(0);
    box.ok("-R", name, "key.snk");
    expect(run(MONO_SN, ["-vf", box.path(name)])).toContain("is strongnamed");
  });
});

describe("Mono", () => {
  test("what mcs signed is valid", () => {
    const box = boxWithNewKey();
    run("mcs", ["-target:library", "-keyfile:key.snk", "Sample.cs"], { cwd: box.folder });
    expect(box.sn("-vf", "Sample.dll").status).toBe(0);
  });

  test("what its sn -R signed is valid, though the flag stays clear, and sn sign finishes it as sn -R does", () => {
    const box = boxWithNewKey();
    run("mcs", ["-target:library", "-keyfile:key.snk", "-delaysign+", "Sample.cs"], { cwd: box.folder });
    run(MONO_SN, ["-R", "Sample.dll", "key.snk"], { cwd: box.folder });
    expect(box.sn("-vf", "Sample.dll").status).toBe(0);
    box.write("Twin.dll", box.read("Sample.dll"));
    box.ok("-R", "Twin.dll", "key.snk");
    expect(box.json("sign", "Sample.dll", "--key", "key.snk").summary).toEqual({ changed: 1 });
    expect(box.read("Sample.dll")).toEqual(box.read("Twin.dll"));
  });
});

describe.each(["sha256", "sha384", "sha512"])("dnlib with %s", (hash) => {
  test("signs to the same bytes", () => {
    const box = boxWithNewKey();
    const token = oracle("dnlib-sign", box.path("unsigned.dll"), box.path("a.dll"), box.path("key.snk"), hash);
    expect(box.ok("-T", "a.dll")).toContain(token);
    expectSameAfterSigningAgain(box, "a.dll");
  });

  test("makes our signature for a file that Roslyn delay-signed", () => {
    const box = boxWithNewKey();
    box.ok("-p", "key.snk", "key.pub", hash);
    const name = buildSample(box, { DelaySign: true, AssemblyOriginatorKeyFile: "key.pub" });
    box.ok("-R", name, "key.snk");
    const ours = box.read(name);
    const { slot, slotSize } = mapOf(ours);
    expect(oracleOnEach("check", [box.path(name)], box.folder)).toMatchObject([{ state: "valid" }]);
    expect(oracle("dnlib-fill-slot", box.path(name), box.path("key.snk"), hash)).toBe(
      hex(ours.subarray(slot, slot + slotSize)),
    );
  });
});
