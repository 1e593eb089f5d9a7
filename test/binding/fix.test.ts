// The config as --fix writes it.
import { DOMParser } from "@xmldom/xmldom";
import { describe, expect, test } from "vitest";
import { StrongNameError } from "../../src/index.js";
import {
  block,
  built,
  CHAIN,
  CONFIG,
  CURRENT,
  config,
  EMPTY,
  element,
  entry,
  explain,
  explainWeb,
  fullName,
  identity,
  moved,
  NEW,
  OLD,
  probing,
  redirectTo,
  runtime,
  sample,
  UP,
  XMLNS,
} from "../support/binding.js";
import { TOKEN } from "../support/fixtures.js";

const OTHER = moved("1.0.0.0", "3.0.0.0", identity("Other"));
const withConfig = (content) => ({ "Sample.dll": NEW, "App.exe.config": content });

/** The mended config, once it is seen that the app then binds and that a second run changes nothing. */
async function mend(files, options = {}) {
  const { fix } = await explain(files, options);
  const again = await explain({ ...files, [`/${fix.path}`]: fix.bytes }, options);
  expect(again).toMatchObject({ report: { ok: true, redirects: [] }, fix: undefined });
  return Buffer.from(fix.bytes);
}

const mendText = async (text) => (await mend(withConfig(text))).toString();

/** What was put in, given that it is in one place and that all else is kept. */
function inserted(before, after) {
  let start = 0;
  while (start < before.length && before[start] === after[start]) start++;
  const end = start + after.length - before.length;
  expect(after.slice(0, start) + after.slice(end)).toBe(before);
  return after.slice(start, end);
}

/** The redirects that count, as another parser reads them. */
function redirectsIn(text) {
  const document = new DOMParser().parseFromString(text, "text/xml");
  const found = document.getElementsByTagNameNS("urn:schemas-microsoft-com:asm.v1", "bindingRedirect");
  return Array.from(found, (node) => `${node.getAttribute("oldVersion")} ${node.getAttribute("newVersion")}`);
}

describe("what is written", () => {
  test("a config is made where there is none", async () => {
    expect((await explain({ "Sample.dll": NEW })).fix.path).toBe(CONFIG);
    expect(redirectsIn((await mend({ "Sample.dll": NEW })).toString())).toEqual(["0.0.0.0-2.0.0.0 2.0.0.0"]);
  });

  test.each([
    ["healthy", { "Sample.dll": CURRENT }],
    ["missing a file", {}],
    ["given another culture", { "Sample.dll": built("de/Sample.dll") }],
  ])("none is made for an app that is %s", async (_, files) => {
    expect(await explain(files)).toMatchObject({ report: { redirects: [] }, fix: undefined });
  });

  test("the file is the one that was read", async () => {
    const files = { "Sample.dll": NEW, "app.exe.CONFIG": config(), "/host.config": config() };
    expect((await explain(files)).fix.path).toBe("app/app.exe.CONFIG");
    expect((await explain(files, { config: "host.config" })).fix.path).toBe("host.config");
    const web = await explainWeb({ "bin/Middle.dll": built("Middle.dll"), "bin/Sample.dll": NEW });
    expect(web.fix.path).toBe("app/web.config");
  });

  test("a redirect down covers the highest version asked for, and warns", async () => {
    const { report } = await explain({ "Sample.dll": OLD }, { references: [sample("1.10.0.0"), sample("1.9.0.0")] });
    expect(report.redirects).toMatchObject([redirectTo("1.2.3.3", "1.10.0.0")]);
    expect(JSON.stringify(report)).toMatch(/down|older|lower/i);
  });

  test("one run mends what lies behind a mismatched file", async () => {
    const files = { ...CHAIN, ...EMPTY, "Sample.dll": NEW };
    const text = (await mend(files, { references: [fullName("Middle", "0.5.0.0")] })).toString();
    expect(redirectsIn(text).sort()).toEqual(["0.0.0.0-1.0.0.0 1.0.0.0", "0.0.0.0-2.0.0.0 2.0.0.0"]);
  });

  test.each([
    ["too narrow a redirect", config(moved("1.2.3.4", "2.0.0.0"))],
    ["a stale redirect for each version", config(moved("1.2.3.3", "1.5.0.0"), moved("1.2.3.4", "1.6.0.0"))],
    ["a stale redirect for one version", config(moved("1.2.3.4", "1.6.0.0"))],
    ["a stale redirect from a higher version", config(moved("0.0.0.0-3.0.0.0", "3.0.0.0"))],
  ])("one run mends two versions under %s", async (_, text) => {
    await mend({ ...CHAIN, ...withConfig(text) }, { references: [sample()] });
  });

  test("a culture is written", async () => {
    const options = { references: [sample("1.0.0.0", TOKEN, "de")] };
    const text = (await mend({ ...EMPTY, "de/Sample.dll": built("de/Sample.dll") }, options)).toString();
    expect(text).toContain('culture="de"');
  });

  test("nothing is written against the machine's config, which is final", async () => {
    const files = { "Sample.dll": NEW, "/machine.config": config(moved("0.0.0.0-9.0.0.0", "3.0.0.0")) };
    expect(await explain(files, { machineConfig: "machine.config" })).toMatchObject({
      report: { ok: false, redirects: [] },
      fix: undefined,
    });
  });
});

describe("what is kept", () => {
  const settings = element("appSettings", "<add  value = 'a &amp; b &#62; c'   key=\"z\"/>", "<![CDATA[</runtime>]]>");
  const busy = element(
    "configuration",
    "<!-- <runtime></runtime> \u{1f511} -->",
    settings,
    element("runtime", '<gcServer enabled="true"/>', block("<!-- ours -->", OTHER, "<!-- </assemblyBinding> -->")),
    "<startup />",
  );

  test.each([
    ["comments, order and spelling", `<?xml version="1.0"?>\n<!-- top -->\n${busy}\n<!-- </configuration> -->`],
    ["no runtime", element("configuration", settings)],
    ["no assemblyBinding", runtime("<gcServer />")],
    ["one line", config(OTHER).replace(/\n */g, "")],
    ["single quotes", config(OTHER).replaceAll('"', "'")],
  ])("text is only inserted: %s", async (_, text) => {
    const after = await mendText(text);
    expect(inserted(text, after)).toContain("bindingRedirect");
    expect(redirectsIn(after)).toContain("0.0.0.0-2.0.0.0 2.0.0.0");
  });

  test.each([
    ["<configuration/>", "<configuration/>"],
    ["<runtime />", element("configuration", "<runtime />")],
    ["<assemblyBinding />", runtime(`<assemblyBinding ${XMLNS} />`)],
    ["an entry that has no redirect", config(entry(identity()))],
    ["a block with no xmlns", config(UP).replace(` ${XMLNS}`, "")],
    ["a block for version 2", runtime(element(`assemblyBinding ${XMLNS} appliesTo="v2.0.50727"`))],
    ["a prefixed block", runtime(element(`a:assemblyBinding ${XMLNS.replace("=", ":a=")}`))],
  ])("a live redirect is added to %s", async (_, text) => {
    const after = await mendText(text);
    expect(redirectsIn(after)).toEqual(["0.0.0.0-2.0.0.0 2.0.0.0"]);
    expect(after.match(/<runtime/g)).toHaveLength(1);
  });

  test.each([
    ["two spaces and LF", "  ", "\n"],
    ["four spaces and CRLF", "    ", "\r\n"],
    ["tabs", "\t", "\n"],
  ])("new lines have %s", async (_, indent, end) => {
    const text = config(probing("lib")).replaceAll("  ", indent).replaceAll("\n", end);
    const lines = (await mendText(text)).split(end);
    const indentOf = (tag) => lines.find((line) => line.includes(tag)).match(/^\s*/)[0];
    expect(lines.join("")).not.toMatch(/[\r\n]/);
    expect(["<dependentAssembly", "<assemblyIdentity", "<bindingRedirect", "</dependent"].map(indentOf)).toEqual(
      [3, 4, 4, 3].map((depth) => indent.repeat(depth)),
    );
  });

  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each([
    ["UTF-8", "utf-8", (text) => Buffer.from(text)],
    ["UTF-8 with a mark", "utf-8", (text) => Buffer.from(`\ufeff${text}`)],
    ["UTF-16 LE", "utf-16", (text) => utf16(`\ufeff${text}`)],
    ["UTF-16 BE", "utf-16", (text) => utf16(`\ufeff${text}`).swap16()],
    ["windows-1252", "windows-1252", (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1")],
  ])("%s is read, and kept", async (_, label, encode) => {
    const body = config(probing("café€"));
    const declared = (text) => encode(`<?xml version="1.0" encoding="${label}"?>\n${text}`);
    const after = await mend({ "café€/Sample.dll": NEW, "App.exe.config": declared(body) });
    expect(after).toEqual(declared(await mendText(body)));
  });

  const stale = config(moved("0.0.0.0-1.5.0.0", "1.5.0.0"), "<!-- next -->", OTHER);
  test.each([
    ["as MSBuild writes it", stale],
    ["in single quotes", stale.replaceAll('"', "'")],
    ["with its attributes turned", stale.replace(/(oldVersion="\S+") (newVersion="\S+")/, "$2\r\n\t$1")],
    ["before a right one", config(moved("0.0.0.0-1.5.0.0", "1.5.0.0"), UP)],
  ])("a stale redirect is edited where it stands: %s", async (_, text) => {
    expect(await mendText(text)).toBe(text.replaceAll("1.5.0.0", "2.0.0.0"));
  });
});

describe("what is refused", () => {
  test.each([
    ["a wrong end tag", config(UP).replace("</dependentAssembly>", "</dependent>"), 7],
    ["an unquoted value", config(UP).replace('"neutral"', "neutral"), 5],
    ["a repeated attribute", config(UP).replace("newVersion", "oldVersion"), 6],
    ["a bare ampersand", config(probing("a & b")).replaceAll("\n", "\r\n"), 4],
    ["a second root", `${config()}<configuration />`, 7],
    ["an empty file", "", 1],
  ])("broken XML is named by file and line: %s", async (_, text, line) => {
    const error = await explain(withConfig(text)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(StrongNameError);
    expect(error.message).toContain(CONFIG);
    expect(error.message).toMatch(new RegExp(`(config:|line )${line}\\b`, "i"));
  });

  const nested = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
  test.each([
    ["a file", '<!ENTITY e12 SYSTEM "entry.xml">'],
    ["a million million copies", `<!ENTITY e0 "text">${nested.join("")}`],
  ])("an entity for %s is not expanded", async (_, declarations) => {
    const files = { ...withConfig(`<!DOCTYPE configuration [${declarations}]>\n${config("&e12;")}`), "entry.xml": UP };
    const result = await explain(files).catch((thrown) => thrown);
    if (!(result instanceof StrongNameError)) expect(result.report.ok).toBe(false);
  });
});
