// The page in Chromium. The command is the judge of what it shows and of what it makes.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import axe from "axe-core";
import { describe, expect, test } from "vitest";
import { built, CHAIN, failures, NEW, OLD } from "../support/binding.js";
import { FACTS, fixture, keyBytes, TOKEN } from "../support/fixtures.js";
import { mockServer } from "../support/mock-server.js";
import { PAGE, pageOpener } from "../support/page.js";
import {
  HOSTILE_NAMES,
  hostilePackage,
  MIXED,
  manyFiles,
  onDisk,
  packagePath,
  STATES,
  sdkRootFiles,
} from "../support/page-states.js";
import { PASSWORD } from "../support/password.js";
import { fixturePath, keyPath, ROOT } from "../support/paths.js";
import { asNative, tampered, withoutSignature } from "../support/pe-map.js";
import { projectFile } from "../support/projects.js";
import { multiFileSandbox, PROGRAM, programSandbox, sandbox, signingSandbox } from "../support/sandbox.js";
import { attempt, dotnet, run, sdkRoots } from "../support/tools.js";
import { zipOf } from "../support/zip.js";

const open = pageOpener();

const withPackages = (...names) =>
  sandbox(Object.fromEntries(names.map(packagePath).map((path) => [basename(path), readFileSync(path)])));

async function hosted() {
  const host = await mockServer(() => [200, { "content-type": "text/html" }, readFileSync(PAGE)]);
  return { host, ...(await open({ url: `${host.url}/` })) };
}

/** Both the report that the page saves and the rows that it shows. */
async function expectSameAs(expected, { report, rows, text }) {
  expect(await report()).toEqual(expected);
  const shown = new Map((await rows()).map((row) => [row.path, row]));
  expect(shown.size).toBe(expected.files.length);
  for (const { path, state, problems } of expected.files) {
    expect(shown.get(path).state).toBe(state);
    for (const { message } of problems) expect(shown.get(path).text).toContain(message);
  }
  expect(await text("#verdict h2")).toMatch(expected.ok ? /^Passed/ : /^Failed/);
}

describe("verdicts are the command's", () => {
  test("on real packages, and with a token pinned", async () => {
    const box = withPackages("Flurl", "Humanizer.Core.de", "Markdig.Wpf", "System.Memory");
    const user = await open();
    await user.drop(box.list().map(box.path));
    await expectSameAs(box.json("verify", ...box.list()), user);
    await user.type("#token", " PublicKeyToken=CC7B13FFCD2DDD51 ");
    await expectSameAs(box.json("verify", ...box.list(), "--token", "cc7b13ffcd2ddd51"), user);
    for (const { path, repository } of box.json("inspect", ...box.list()).packages)
      expect(await user.page.locator(`[data-package="${path}"]`).textContent()).toContain(repository.thumbprint);
  });

  test("with the SDK's roots, for files and for the package", async () => {
    const box = withPackages("Newtonsoft.Json");
    const [name] = box.list();
    const user = await open();
    await user.drop(sdkRootFiles());
    await user.press("--package-signature", "checkbox");
    await user.pick(box.path(name));
    await expectSameAs(box.json("verify", name, "--authenticode", "--package-signature", ...sdkRoots()), user);
    expect(await user.text("#verdict")).toMatch(/^Passed.*Json\.NET \(\.NET Foundation\)\s+trusted/s);
  });

  test("with a root that is given by itself, but never one that comes with the files", async () => {
    const box = sandbox(
      Object.fromEntries(["rsa.dll", "root.pem", "other-root.pem"].map((name) => [name, fixture(`pki/${name}`)])),
    );
    const user = await open();
    await user.drop(["rsa.dll", "root.pem"].map(box.path));
    await expectSameAs(box.json("verify", "rsa.dll"), user);
    expect(await user.text("#verdict")).toMatch(/rsa\s+claimed/);
    await user.drop(box.path("other-root.pem"), "#roots-title");
    await expectSameAs(box.json("verify", "rsa.dll", "--ca", "other-root.pem"), user);
    await user.pick(box.path("root.pem"), "#roots");
    await expectSameAs(box.json("verify", "rsa.dll", "--ca", "root.pem"), user);
  });

  test.each([
    ["on disk", open],
    ["on a host", hosted],
  ])("on a folder that is dropped or picked, with the page %s", async (_, start) => {
    const box = sandbox({ ...MIXED, ...manyFiles(130, "release") });
    const user = await start();
    await user.drop(box.path("release"));
    await expectSameAs(box.json("verify", "release"), user);
    expect((await user.text("#verdict")).includes("hides files")).toBe(!user.host);
    await user.page.getByRole("button", { name: "Clear" }).click();
    await user.pick(box.path("release"), "#folder");
    await expectSameAs(box.json("verify", "release"), user);
    await user.press("delay-signed 5");
    await user.type("#filter", "HTTP");
    expect((await user.rows()).map(({ path }) => path)).toEqual(["release/Contoso.Http.dll"]);
  });

  test("on a single-file app that the SDK has published, and with --own", async () => {
    const box = signingSandbox(undefined, {
      "App/App.csproj": projectFile({ OutputType: "Exe", SignAssembly: true, AssemblyOriginatorKeyFile: "../key.snk" }),
      "App/App.cs": "System.Console.Write(1);",
    });
    dotnet(["publish", "App", "-o", "out", "--ucr", "--no-self-contained", "-p:PublishSingleFile=true"], {
      cwd: box.folder,
    });
    box.write("Single", box.read("out/App"));
    const user = await open();
    await user.drop(box.path("Single"));
    await expectSameAs(box.json("verify", "Single"), user);
    await user.press("App.dll");
    expect(await user.text("[data-lane=strongName]")).toMatch(/\d kB/);
    await user.press("--own", "checkbox");
    await user.pick(box.path("out"), "#folder");
    await expectSameAs(box.json("verify", "out", "--own"), user);
  });

  test("on junk", async () => {
    const signed = fixture("signed.dll");
    const box = sandbox({
      "empty.dll": "",
      "cut.dll": signed.subarray(0, 700),
      "key.dll": keyBytes(),
      "cut.nupkg": zipOf({ "lib/A.dll": signed }).subarray(0, 900),
      "notes.txt": "cafe",
      "zeros.bin": Buffer.alloc(3 * 2 ** 20),
      "renamed.xml": tampered(signed),
      "zip.dll": zipOf({ "A.dll": signed }),
    });
    const user = await open();
    await user.pick(box.list().map(box.path));
    await expectSameAs(box.json("verify", ...box.list()), user);
  });
});

test("a broken certificate signature is told of, though the verdict was not asked about it", async () => {
  const { drop, text } = await open();
  await drop(onDisk({ "A.dll": fixture("signed.dll"), "Native.dll": asNative(fixture("pki/rsa.dll")) }));
  expect(await text("#verdict")).toMatch(/^Passed, with a warning.*Native\.dll does not hold/s);
});

test("no file hides another of its name, and one that has gone since it was dropped fails", async () => {
  const box = sandbox({ "a/A.dll": fixture("signed.dll"), "b/A.dll": tampered(fixture("signed.dll")) });
  const { drop, rows, type, report } = await open();
  await drop(["a/A.dll", "b/A.dll"].map(box.path));
  expect((await rows()).map(({ state }) => state)).toEqual(["invalid", "valid"]);
  run("rm", [box.path("a/A.dll")]);
  await type("#token", TOKEN);
  expect((await report()).files.map(({ problems }) => problems[0].code)).toEqual(["invalid", "read-failed"]);
});

test("names from files stay text", async () => {
  const names = HOSTILE_NAMES.map((name) => [`odd/${name}`, fixture("signed.dll")]);
  const box = sandbox({ ...Object.fromEntries(names), "odd/<i>.nupkg": hostilePackage() });
  const user = await hosted();
  const { page } = user;
  await user.drop(box.path("odd"));
  expect(await user.report()).toEqual(box.json("verify", "odd"));
  await user.press("Named.dll");
  await page.selectOption("#references select", { label: "odd/<i>.nupkg/lib" });
  await user.drop(onDisk({ "<b>\u202e.snk": keyBytes() }));
  await user.press("--add", "checkbox");
  await user.press("Sign the files");
  const text = await page.locator("main").textContent();
  for (const name of [
    "<img src=x onerror=alert(1)>.dll",
    "invoice\\u202egpj.dll",
    "<b>\\u202e, Version",
    "alert(2)>\\u202e",
  ])
    expect(text).toContain(name);
  expect(text).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(await page.locator("main :is(img, script, b, i:not([class]))").count()).toBe(0);
});

test("the policy lets neither the page nor a worker reach even their own host", async () => {
  const { page, host, faults, pick } = await hosted();
  await pick(fixturePath("signed.dll"));
  const refused = await page.evaluate(async (url) => {
    const violations = [];
    addEventListener("securitypolicyviolation", ({ effectiveDirective }) => violations.push(effectiveDirective));
    const add = (tag, properties) => document.body.appendChild(Object.assign(document.createElement(tag), properties));
    await fetch(url).catch(() => {});
    for (const tag of ["img", "iframe", "script"]) add(tag, { src: url });
    add("link", { rel: "stylesheet", href: url });
    add("base", { href: url });
    add("form", { action: url }).submit();
    const worker = new Worker(
      URL.createObjectURL(new Blob([`fetch("${url}").then(() => "sent", () => "worker").then(postMessage)`])),
    );
    violations.push(await new Promise((resolve) => worker.addEventListener("message", ({ data }) => resolve(data))));
    while (new Set(violations).size < 8) await new Promise((resolve) => setTimeout(resolve, 20));
    return [...new Set(violations)].sort().join(" ");
  }, `${host.url}/leak`);
  expect(refused).toBe("base-uri connect-src form-action frame-src img-src script-src-elem style-src-elem worker");
  expect(host.requests.map(({ url }) => url)).toEqual(["/"]);
  await page.reload();
  faults.length = 0;
});

describe("references", () => {
  const shownFailures = (page) =>
    page.$$eval("[data-outcome]", (all) => all.map(({ dataset, textContent }) => ({ ...dataset, textContent })));

  test("fail as in sn bind, and the mended config is the one that --fix writes", async () => {
    const box = sandbox({ ...CHAIN, "Sample.dll": NEW, "App.exe.config": "<configuration>\r\n</configuration>\r\n" });
    const { page, drop, download, text } = await open();
    await drop(box.list().map(box.path));
    const [{ requested, outcome, steps }, ...others] = failures(box.json("bind", "App.exe"));
    expect(others).toEqual([]);
    expect(await shownFailures(page)).toEqual([
      { requested, outcome, textContent: expect.stringContaining(steps.join("")) },
    ]);
    expect([await text(".box.bad"), await page.locator(".arrow.bad").count()]).toEqual([`Sample.dll\n${outcome}`, 1]);
    const mended = await download("Save the mended config");
    box.ok("bind", "App.exe", "--fix");
    expect(mended).toEqual({ name: "App.exe.config", bytes: box.read("App.exe.config") });

    await drop(onDisk({ "app.zip": zipOf(box.list().map((name) => [`bin/${name}`, box.read(name)])) }));
    expect(await text("#references")).toContain("all will bind");
  });

  test.each([
    ["an older", OLD],
    ["a newer", NEW],
  ])("to %s version fare on .NET as they do when dotnet runs the app", async (_, library) => {
    const runtimeOptions = { framework: { name: "Microsoft.NETCore.App", version: "10.0.0" } };
    const box = sandbox({
      "App.dll": built("App.exe"),
      "Sample.dll": library,
      "App.runtimeconfig.json": JSON.stringify({ runtimeOptions }),
    });
    const { page, drop } = await open();
    await drop(box.list().map(box.path));
    const fails = attempt("dotnet", [box.path("App.dll")]).stderr.includes("Could not load file or assembly 'Sample");
    expect([fails, (await shownFailures(page)).length > 0]).toEqual([library === OLD, fails]);
  });
});

describe("keys", () => {
  /** One for each reader and each cipher. The unit tests have the rest. */
  const FORMS = [
    "pair.blob",
    "pair-dotnet.xml",
    "pair-pkcs1.der",
    "pair-with-certificate.pem",
    "public-dotnet.cer",
    "public-spki.pem",
    "locked-no-mac.pfx",
    "locked-pkcs1-3des.pem",
    "locked-pkcs8.der",
    "locked-rare.pfx",
  ];

  test("in every form give the token, and a locked one asks for its password", async () => {
    const { page, pick, done, text } = await open();
    for (const name of FORMS) {
      await pick(fixturePath(`keys/${name}`), "#key");
      if (name.startsWith("locked")) {
        await page.fill("#password", PASSWORD);
        await page.keyboard.press("Enter");
        await done();
      }
      expect(await text("#key-card"), name).toContain(TOKEN);
    }
  });

  test("give the line of sn key show, or its error", async () => {
    const box = sandbox({
      "ec.pem": fixture("keys/bad-ec.pem"),
      "cut.xml": fixture("keys/pair-dotnet.xml").subarray(0, 400),
    });
    const { page, drop, text, type } = await open();
    await drop(fixturePath("sha256.dll"), "#key-title");
    await type("#friend", 'My."Tests"');
    const { internalsVisibleTo } = box.json("key", "show", fixturePath("sha256.dll"), "--friend", 'My."Tests"');
    expect(await page.inputValue("#friend-line")).toBe(internalsVisibleTo);
    for (const name of box.list()) {
      await drop(box.path(name));
      expect(`error: ${(await text("#key-card [role=alert]")).trim()}\n`).toBe(box.sn("key", "show", name).stderr);
    }
  });
});

describe("signing", () => {
  test("a real package needs leave to break its signature, and gives one that the command passes", async () => {
    const box = withPackages("Flurl");
    const { page, drop, press, download, text } = await open();
    await drop([box.path(box.list()[0]), keyPath("test-2048.snk")]);
    await press("--add", "checkbox");
    await press("Sign the files");
    expect([await text("#signed h2"), await page.locator("#download").count()]).toEqual(["Nothing was signed", 0]);
    await press("--strip-signatures", "checkbox");
    await press("Sign the files");
    const { name, bytes } = await download("Download");
    expect([name]).toEqual(box.list());
    box.write(name, bytes);
    expect(box.json("verify", name, "--token", FACTS.tokens["test-2048"])).toMatchObject({
      ok: true,
      summary: { valid: 3 },
    });
    run("unzip", ["-t", box.path(name)]);
  });

  test("with a locked PFX gives Roslyn's bytes", async () => {
    const { page, drop, press, download } = await open();
    await drop([...onDisk({ "A.dll": withoutSignature(fixture("signed.dll")) }), fixturePath("keys/locked-rc2.pfx")]);
    await page.fill("#password", PASSWORD);
    await press("Unlock");
    await press("Sign the files");
    expect(await download("Download")).toEqual({ name: "A.dll", bytes: fixture("signed.dll") });
  });

  test.each([
    ["a program", programSandbox, PROGRAM],
    ["member files", () => multiFileSandbox({ "more.dll": fixture("delay-signed.dll") }), ["notes.txt", "more.dll"]],
  ])("a folder of %s gives what --out writes, and not the key that lies in it", async (_, makeBox, some) => {
    const [box, results] = [makeBox(), sandbox()];
    const { pick, press, download } = await open();
    await pick(box.folder, "#folder");
    await pick(box.path("key.snk"));
    await press("--add", "checkbox");
    await press("Sign the files");
    results.write("signed.zip", (await download("Download")).bytes);
    run("unzip", ["signed.zip"], { cwd: results.folder });
    box.ok("sign", ".", "--add", "--key", "key.snk", "--out", results.path("out"));
    run("diff", ["-r", "out", basename(box.folder)], { cwd: results.folder });
    expect(readdirSync(results.path("out"), { recursive: true })).toEqual(expect.arrayContaining(some));
  });
});

test("2,000 files show progress, can be stopped, and are drawn a few at a time", async () => {
  const box = sandbox(manyFiles(2000, "many"));
  const user = await open();
  const { page } = user;
  await page.evaluate(() => {
    const seen = Object.assign(globalThis, { mostAtOnce: 0 });
    new MutationObserver((records) => {
      const added = records.flatMap(({ addedNodes }) => [...addedNodes]);
      const rows = added.reduce(
        (sum, node) => sum + (node.matches?.("[data-path]") ? 1 : (node.querySelectorAll?.("[data-path]").length ?? 0)),
        0,
      );
      seen.mostAtOnce = Math.max(seen.mostAtOnce, rows);
      if (!seen.hasStopped && document.querySelector("progress[value]")) {
        seen.hasStopped = true;
        document.querySelector(".activity button").click();
      }
    }).observe(document.body, { childList: true, subtree: true, attributes: true });
  });
  await user.pick(box.path("many"), "#folder");
  expect([await user.text(".results"), await user.rows()]).toEqual([expect.stringContaining("no verdict"), []]);
  await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
  await user.press("Start again");
  await expectSameAs(box.json("verify", "many"), user);
  expect(await page.evaluate("mostAtOnce")).toBeLessThanOrEqual(100);
});

test("the keyboard alone picks files, filters them, opens one, signs and downloads", async () => {
  const box = signingSandbox(undefined, { "other.dll": fixture("signed.dll") });
  const { page, done, text } = await open();
  const tabTo = async (selector) => {
    for (let step = 0; !(await page.evaluate((one) => document.activeElement.matches(one), selector)); step++) {
      expect(step, selector).toBeLessThan(60);
      await page.keyboard.press("Tab");
    }
  };
  const enter = async (selector, event) => {
    const happening = event && page.waitForEvent(event);
    await tabTo(selector);
    await page.keyboard.press("Enter");
    return happening;
  };
  await (await enter("#files", "filechooser")).setFiles(["app.dll", "other.dll", "key.snk"].map(box.path));
  await page.waitForSelector("#key-card:focus");
  await done();
  await tabTo("#filter");
  await page.keyboard.type("valid");
  await enter("[data-path] button");
  await done();
  expect(await text(".files")).toMatch(/^(?!.*app\.dll).*other\.dll.*What the signatures cover/s);
  await enter("#sign");
  await page.waitForSelector("#signed:focus");
  expect((await enter("#download", "download")).suggestedFilename()).toBe("signed.zip");
});

/** A folder for screenshots of every state. With it, the README's is remade too. */
const { PAGE_SHOTS } = process.env;
const [DESK, PHONE] = [
  { width: 1280, height: 800 },
  { width: 360, height: 740 },
];
const LOOKS = [
  ["dark", PHONE],
  ...(PAGE_SHOTS
    ? [
        ["dark", DESK],
        ["light", PHONE],
      ]
    : []),
  ["light", DESK],
];

test.each(Object.keys(STATES))("the state %s has no fault that axe finds, and fits a phone", async (name) => {
  const user = await open();
  const { page } = user;
  await page.evaluate(axe.source);
  await STATES[name](user, async (step) => {
    for (const [colorScheme, viewport] of LOOKS) {
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize(viewport);
      const label = [name, step, colorScheme, viewport.width].filter(Boolean).join("-");
      if (PAGE_SHOTS) await page.screenshot({ path: join(PAGE_SHOTS, `${label}.png`), fullPage: true });
      if (PAGE_SHOTS && label === "package-trusted-light-1280")
        await page.screenshot({ path: join(ROOT, "docs/page.png"), fullPage: true, clip: { x: 0, y: 0, ...DESK } });
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ resultTypes: ["violations"], preload: false }),
      );
      expect(
        violations.map(({ id, nodes: [{ html, failureSummary }] }) => `${id}: ${html} ${failureSummary}`),
        label,
      ).toEqual([]);
      expect(await page.evaluate("document.documentElement.scrollWidth"), label).toBeLessThanOrEqual(viewport.width);
    }
  });
});
