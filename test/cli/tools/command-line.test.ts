import { describe, expect, test } from "vitest";
import { CommandLine } from "../../../src/cli/tools/command-line.js";
import { fixture, keyBytes } from "../../support/fixtures.js";
import { sandbox } from "../../support/sandbox.js";

const OPTIONS = {
  out: { takes: "file" },
  outer: {},
  title: { takes: "text", also: ["t"] },
  delay: { takes: "sign" },
  root: { takes: "word" },
  help: { also: ["?"] },
};
const parse = (argv, more) => new CommandLine({ options: OPTIONS, takesResponseFiles: true, ...more }, argv);
const wordsOf = ({ options, operands }) => [
  ...options.map(({ name, text }) => `${name}=${text}`),
  ...operands.map(({ text }) => text),
];
const fromFile = (content) => parse([`@${sandbox({ "a.rsp": content }).path("a.rsp")}`]);
const fault = (name) => expect.objectContaining({ fault: name });

test.each([
  [
    ["/out:a", "-OUT:b", "--Out=c"],
    ["out=a", "out=b", "out=c"],
  ],
  [
    ["a", "/T:x:y=z, w", "b"],
    ["title=x:y=z, w", "a", "b"],
  ],
  [
    ["/title:", '/title:say "a"', "/title:a\\"],
    ["title=", 'title=say "a"', "title=a\\"],
  ],
  [
    ["/out:C:\\a b\\c.dll", "/out:/tmp/a"],
    ["out=C:\\a b\\c.dll", "out=/tmp/a"],
  ],
  [
    ["-root", "/out", "/root:b"],
    ["root=/out", "root=b"],
  ],
  [
    ["/?", "-?", "/outer"],
    ["help=", "help=", "outer="],
  ],
  [
    ["/no/such/file", "/out/a.dll", "/a.dll", "-"],
    ["/no/such/file", "/out/a.dll", "/a.dll", "-"],
  ],
])("%j is %j", (argv, words) => {
  expect(wordsOf(parse(argv))).toEqual(words);
});

test("the last value wins, and a sign is on unless it is a minus", () => {
  const line = parse(["/out:a", "/out:b"]);
  expect([line.value("out"), line.value("title"), line.has("out"), line.has("help")]).toEqual([
    "b",
    undefined,
    true,
    false,
  ]);
  const signs = [[], ["/delay"], ["/delay+"], ["/delay-"], ["/delay-", "/delay"]];
  expect(signs.map((argv) => parse(argv).isOn("delay"))).toEqual([undefined, true, true, false, true]);
});

test("an unknown word that exists is a path", () => {
  expect(wordsOf(parse(["/tmp", "/tmp,copy"]))).toEqual(["/tmp", "/tmp,copy"]);
});

test("a prefix stands for the one option that it fits, where the tool allows that", () => {
  const withPrefixes = (...argv) => wordsOf(parse(argv, { takesPrefixes: true }));
  expect(withPrefixes("/ti:a", "/out:b", "/oute", "/d-")).toEqual(["title=a", "out=b", "outer=", "delay=-"]);
  expect(() => withPrefixes("/ou:a")).toThrow(/\/out or \/outer/);
});

test("an option may own its short prefixes, and a value may be optional", () => {
  const options = { silence: { takes: "optional" }, silent: { shortest: "si" } };
  const words = wordsOf(parse(["/si", "/silen", "/silenc", "/silence:1"], { options, takesPrefixes: true }));
  expect(words).toEqual(["silent=", "silent=", "silence=", "silence=1"]);
});

test.each([
  ["/nonsense", "unknown-option"],
  ["-nonsense", "unknown-option"],
  ["/nonsense:a/b.c", "unknown-option"],
  ["/ti:a", "unknown-option"],
  ["/constructor", "unknown-option"],
  ["/out", "no-file"],
  ["/out:", "no-file"],
  ["/out+", "no-file"],
  ["/root", "no-file"],
  ["@", "no-file"],
  ["/title", "no-text"],
  ["/delay:yes", "bad-value"],
  ["/outer+", "bad-value"],
  ["@no-such-file", "response-file-unreadable"],
])("%s is refused as %s", (argument, name) => {
  expect(() => parse([argument])).toThrow(fault(name));
});

test("commas cut a value into fields, except in quotes", () => {
  const fields = (line) => line.options.map((option) => option.fields);
  expect(fields(parse(["/out:a b,,c", '/out:"a,b",c']))).toEqual([
    ["a b", "", "c"],
    ["a,b", "c"],
  ]);
  expect(fields(fromFile('/out:"a, b",Name,"c d"'))).toEqual([["a, b", "Name", "c d"]]);
});

describe("a response file", () => {
  test.each([
    ["a  b\tc\r\n\r\nd\re", ["a", "b", "c", "d", "e"]],
    ["# a comment\n  # another\nC#.dll /title:#1", ["title=#1", "C#.dll"]],
    ['"/out:a b" /title:"c  d"e /title:""', ["out=a b", "title=c  de", "title="]],
    ['/title:"say \\"a\\"" /out:"a b\\\\" \\\\server\\c', ['title=say "a"', "out=a b\\", "\\\\server\\c"]],
    ['/title:"never closed\nnext', ["title=never closed", "next"]],
    ["", []],
  ])("%j holds %j", (text, words) => {
    expect(wordsOf(fromFile(text))).toEqual(words);
  });

  test("is UTF-8 or UTF-16", () => {
    const text = "/title:Grüße🔑";
    const utf16 = () => Buffer.from(`\ufeff${text}`, "utf16le");
    for (const content of [text, `\ufeff${text}`, utf16(), utf16().swap16()])
      expect(fromFile(content).value("title")).toBe("Grüße🔑");
    expect(() => fromFile(Buffer.from("/title:Grüße", "latin1"))).toThrow(/a\.rsp: .*UTF-8/);
  });

  test("stands in its place, and nests, each file once", () => {
    const box = sandbox({ inner: "/title:2" });
    box.write("outer", `/title:1 @"${box.path("inner")}" /title:3`);
    box.write("loop", `@"${box.path(".")}/../${box.folder.split(/[/\\]/).at(-1)}/loop"`);
    const [outer, inner, loop] = ["outer", "inner", "loop"].map((name) => `@${box.path(name)}`);
    expect(
      parse(["/title:0", outer, "/title:4"])
        .options.map(({ text }) => text)
        .join(""),
    ).toBe("01234");
    for (const argv of [[outer, inner], [loop]]) expect(() => parse(argv)).toThrow(fault("response-file-repeated"));
    expect(wordsOf(parse([outer], { takesResponseFiles: false }))).toEqual([outer]);
  });

  test("that is a key is not repeated", () => {
    const base64 = keyBytes().toString("base64");
    const texts = [fixture("keys/pair-pkcs8.pem"), `/out:${base64}`];
    for (const text of texts) expect(() => fromFile(text)).toThrow(/holds a key itself/);
  });
});
