// Each state that the page can be in, and how to get there.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { CHAIN, NEW, referringTo } from "./binding.js";
import { edited, fixture, keyBytes } from "./fixtures.js";
import { PASSWORD } from "./password.js";
import { fixturePath, keyPath } from "./paths.js";
import { asNative, tampered } from "./pe-map.js";
import { bundle, elf } from "./published.js";
import { sandbox } from "./sandbox.js";
import { packageFolder, sdkFolder } from "./tools.js";
import { zipOf } from "./zip.js";

export function packagePath(name) {
  const folder = packageFolder(name);
  return join(
    folder,
    readdirSync(folder).find((file) => file.endsWith(".nupkg")),
  );
}

export const sdkRootFiles = () =>
  ["codesignctl", "timestampctl"].map((name) => join(sdkFolder(), `trustedroots/${name}.pem`));

/** Writes the files, and gives the paths of what is at the top. */
export function onDisk(files) {
  const box = sandbox(files);
  return box.list().map(box.path);
}

/** To read all of the SDK's takes seconds. */
function fewRoots() {
  const digiCerts = (path) =>
    readFileSync(path, "latin1")
      .match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g)
      .filter((pem) => Buffer.from(pem.split("-----")[2], "base64").includes("DigiCert"));
  return onDisk(Object.fromEntries(sdkRootFiles().map((path) => [basename(path), digiCerts(path).join("\n")])));
}

export const manyFiles = (count, folder) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, index) => [
      `${folder}/${index % 20}/Lib${index}.dll`,
      fixture(index % 50 === 0 ? "delay-signed.dll" : "signed.dll"),
    ]),
  );

export const MIXED = {
  "release/Contoso.Core.dll": fixture("signed.dll"),
  "release/Contoso.Data.dll": fixture("delay-signed.dll"),
  "release/Contoso.Http.dll": fixture("delay-signed.dll"),
  "release/Contoso.Ui.dll": tampered(fixture("signed.dll")),
  "release/Contoso.Setup.dll": fixture("pki/rsa.dll"),
  "release/ThirdParty.dll": fixture("unsigned.dll"),
  "release/runtimes/win-x64/native/engine.dll": asNative(fixture("signed-x64.dll")),
  "release/tools/contoso": bundle(elf(), { "Tool.dll": fixture("public-signed.dll") }, { isCompressed: true }),
  "release/notes.txt": "Not an assembly.",
};

export const HOSTILE_NAMES = [
  "<img src=x onerror=alert(1)>.dll",
  '"><script>alert(1)<script>.dll',
  "invoice\u202egpj.dll",
  "bell\u0007\u001b[31m\nline.dll",
  `${"W".repeat(240)}.dll`,
  "__proto__.dll",
];

export const hostilePackage = () =>
  zipOf([
    ...HOSTILE_NAMES.map((name) => [name, fixture("signed.dll")]),
    ["lib/Asks.dll", referringTo("<img src=x onerror=alert(2)>\u202e")],
    ["lib/Named.dll", edited(fixture("unsigned.dll"), (copy) => copy.write("<b>\u202e", copy.indexOf("Sample\0")))],
  ]);

const BROKEN_APP = Object.fromEntries(
  Object.entries({ ...CHAIN, "Sample.dll": NEW }).map(([name, bytes]) => [`bin/${name}`, bytes]),
);

/** A worker that never answers, so that the page stays at work. */
const stallWorkers = (page, name) =>
  page.evaluate((stalled) => {
    globalThis.post ??= Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (message) {
      if (message.name !== stalled) globalThis.post.call(this, message);
      else this.dispatchEvent(new MessageEvent("message", { data: { progress: { done: 740, total: 2000 } } }));
    };
  }, name);

export const STATES = {
  async empty(_, look) {
    await look();
  },
  async dragging({ hover }, look) {
    await hover(fixturePath("signed.dll"));
    await look();
  },
  async package({ drop, press, page }, look) {
    await drop(fewRoots());
    await press("Require of each package", "checkbox");
    await look("roots");
    await drop(packagePath("Newtonsoft.Json"));
    await press("net20");
    await page.mouse.move(0, 0);
    await look("trusted");
  },
  async file({ drop, page }, look) {
    await drop(join(packageFolder("Newtonsoft.Json"), "lib/net45/Newtonsoft.Json.dll"));
    await look();
    await drop(onDisk({ "Appended.dll": Buffer.concat([fixture("signed.dll"), Buffer.alloc(900, "data")]) }));
    await page.getByText("The parts, one by one").click();
    await look("uncovered");
    await drop(onDisk({ "Altered.dll": tampered(fixture("pki/rsa.dll")) }));
    await look("altered");
    await drop(onDisk({ "Native.dll": asNative(fixture("pki/rsa.dll")), "Good.dll": fixture("signed.dll") }));
    await look("in-doubt");
  },
  async failed({ pick, press, type }, look) {
    await pick(onDisk(MIXED)[0], "#folder");
    await look();
    await press("delay-signed 2");
    await type("#token", "30ad4f");
    await look("filtered");
  },
  async references({ pick }, look) {
    await pick(onDisk(BROKEN_APP)[0], "#folder");
    await look();
    await pick(["Flurl.Http", "Flurl"].map(packagePath));
    await look("libraries");
  },
  async large({ pick }, look) {
    const tool = join(packageFolder("ilspycmd"), "tools/net10.0/any");
    const names = readdirSync(tool).filter((name) => /^(McMaster|Microsoft\.Extensions)\..*\.dll$/.test(name));
    await pick(names.map((name) => join(tool, name)));
    await look();
  },
  async junk({ drop }, look) {
    await drop(onDisk({ "hostile.nupkg": hostilePackage(), "empty.dll": "", "photo.jpg": "\xff\xd8 no assembly" }));
    await look();
    await drop(onDisk({ "docs/readme.txt": "text" }));
    await look("nothing-found");
    await drop(onDisk({ "key.snk": keyBytes().subarray(0, 300) }));
    await look("bad-key");
  },
  async key({ drop, page, press }, look) {
    await drop(fixturePath("keys/locked-aes.pfx"));
    await look("password");
    await page.fill("#password", "wrong");
    await press("Unlock");
    await look("wrong-password");
    await page.fill("#password", PASSWORD);
    await press("Unlock");
    await look();
  },
  async signing({ drop, press }, look) {
    await drop([packagePath("Flurl"), keyPath("test-2048.snk")]);
    await press("--add", "checkbox");
    await press("Sign the files");
    await look("refused");
    await press("--strip-signatures", "checkbox");
    await press("Sign the files");
    await look("done");
  },
  async working({ page, press }, look) {
    await stallWorkers(page, "verify");
    await page.setInputFiles("#files", fixturePath("signed.dll"));
    await page.getByText("740 of 2000").waitFor();
    await look();
    await press("Stop");
    await look("stopped");
    await stallWorkers(page, "inspect");
    await page.getByRole("button", { name: "Start again" }).click();
    await page.locator(".floating").waitFor();
    await look("after-verdict");
  },
};
