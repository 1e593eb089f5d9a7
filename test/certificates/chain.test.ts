// The outcomes are those of RFC 5280. The interop suite runs NIST's own paths.
import { describe, expect, test } from "vitest";
import { Certificate } from "../../src/certificates/certificate.js";
import { findChain } from "../../src/certificates/chain.js";
import { RevocationList } from "../../src/certificates/revocation-list.js";
import { der, integer, NULL, oid, sequence, TRUE, tagged } from "../support/der.js";
import {
  authority,
  certificate,
  extension,
  general,
  nameOf,
  purposes,
  REASONS,
  revocationList,
  rsaKey,
} from "../support/pki.js";

const root = certificate("root", undefined, [authority()]);
const issuer = certificate("issuer", root, [authority()]);
const leaf = certificate("leaf", issuer);

function chainOf({ chain }, { lists = [], ...question } = {}) {
  const [first, ...above] = chain.map(Certificate.read);
  const revocationLists = lists.map((list) => new RevocationList(list));
  return findChain(first, {
    roots: above.slice(-1),
    intermediates: above,
    purpose: "code signing",
    now: new Date("2026-01-01"),
    revocationLists,
    ...question,
  });
}
const why = (...args) => chainOf(...args).fault?.why ?? "trusted";

describe("name constraints", () => {
  const { email, dns, directory, uri, ip, other } = general;
  const limited = (tag, base) => extension("2.5.29.30", sequence(tagged(tag, sequence(base))));
  const named = (name, by) =>
    certificate(
      [
        ["O", "Contoso"],
        ["CN", "leaf"],
      ],
      by,
      name ? [extension("2.5.29.17", sequence(name))] : [],
    );

  test.each([
    ["a subject", directory([["O", " CONTOSO "]]), undefined, true],
    ["another subject", directory([["O", "Contoso Ltd"]]), undefined, false],
    ["a host", dns("example.com"), dns("a.b.EXAMPLE.com"), true],
    ["a host that only ends so", dns("example.com"), dns("badexample.com"), false],
    ["a mailbox", email("a@example.com"), email("a@Example.com"), true],
    ["another mailbox", email("a@example.com"), email("b@example.com"), false],
    ["mail below a domain", email(".example.com"), email("a@x.example.com"), true],
    ["mail below a host", email("example.com"), email("a@x.example.com"), false],
    ["a URI", uri(".example.com"), uri("https://user@x.example.com:8/p"), true],
    ["a URI that only mentions it", uri("example.com"), uri("https://example.com@example.org/example.com"), false],
    ["an address", ip(10, 0, 0, 0, 255, 0, 0, 0), ip(10, 1, 2, 3), true],
    ["another address", ip(10, 0, 0, 0, 255, 0, 0, 0), ip(11, 1, 2, 3), false],
  ])("%s is permitted exactly if it is not excluded, two levels down too", (_, base, name, isWithin) => {
    const passes = (tag) => {
      const branch = certificate("branch", root, [authority(), limited(tag, base)]);
      const middle = certificate([["O", tag ? "Other" : "Contoso"]], branch, [authority()]);
      return why(named(name, base[0] === 0xa4 && !tag && !isWithin ? branch : middle));
    };
    const refused = expect.stringMatching(/name constraints of the certificate "CN=branch"/);
    expect([passes(0), passes(1)]).toEqual(isWithin ? ["trusted", refused] : [refused, "trusted"]);
  });

  test.each([
    ["a kind that sn cannot compare", other(), other()],
    ["a URI with no host", uri("example.com"), uri("urn:a")],
    ["a wildcard that covers what is excluded", dns("secret.example.com"), dns("*.example.com")],
  ])("%s is refused under either kind of limit", (_, base, name) => {
    for (const tag of [0, 1])
      expect(why(named(name, certificate("branch", root, [authority(), limited(tag, base)])))).toMatch(
        /name constraints/,
      );
  });

  test("they bind a root's subjects, an address in a subject, and an issuer in between", () => {
    const top = certificate("top", undefined, [limited(0, directory([["O", "Contoso"]]))]);
    expect([why(named(undefined, top)), why(named(undefined, certificate("middle", top, [authority()])))]).toEqual([
      "trusted",
      expect.stringMatching(/"CN=middle"/),
    ]);
    const branch = certificate("branch", root, [authority(), limited(0, email("example.com"))]);
    expect(why(certificate([["E", "a@example.org"]], branch))).toMatch(/a@example.org/);
  });

  test("limits that cannot be read allow nothing", () => {
    expect(why(named(undefined, certificate("branch", root, [authority(), extension("2.5.29.30", NULL)])))).toMatch(
      /cannot be read/,
    );
  });
});

test("names chain as parsed values, and not as they are shown", () => {
  const ca = certificate(
    [
      ["O", "A  b"],
      ["CN", "c"],
    ],
    root,
    [authority()],
  );
  const under = (issuerName) => why(certificate("leaf", ca, [], { issuerName }));
  expect(
    under(
      nameOf(
        [
          ["O", " a B"],
          ["CN", "C"],
        ],
        19,
      ),
    ),
  ).toBe("trusted");
  const oneRelativeName = sequence(
    der(0x31, sequence(oid("2.5.4.10"), der(12, "A  b")), sequence(oid("2.5.4.3"), der(12, "c"))),
  );
  expect(under(oneRelativeName)).toMatch(/no trusted root/);
});

test("a root needs no extension, but keeps the limits that it states, and an intermediate needs to be an authority", () => {
  const under = (extensions, by) => why(certificate("leaf", certificate("ca", by, extensions)));
  expect([under([]), under([extension("1.2.3", NULL, true)])]).toEqual(["trusted", "trusted"]);
  for (const fault of [under([], root), under([extension("2.5.29.19", sequence())])])
    expect(fault).toMatch(/not a certificate authority/);
  expect(under([purposes("time")])).toMatch(/may not issue certificates for code signing/);
  expect(
    why(certificate("leaf", certificate("ca", certificate("top", undefined, [authority(0)]), [authority()]))),
  ).toMatch(/no path this long/);
});

test("an issuer that demands a policy gets it, under a mapped name too", () => {
  const policies = (id) => extension("2.5.29.32", sequence(sequence(oid(id))));
  const mapping = extension("2.5.29.33", sequence(sequence(oid("1.2.1"), oid("1.2.2"))));
  const ca = certificate("ca", root, [
    authority(),
    policies("1.2.1"),
    mapping,
    extension("2.5.29.36", sequence(integer(0, 0x80))),
  ]);
  expect([[policies("1.2.2")], [policies("1.2.1")], []].map((own) => why(certificate("leaf", ca, own)))).toEqual([
    "trusted",
    ...Array(2).fill(expect.stringMatching(/policy/)),
  ]);
});

test("an algorithm that sn lacks is unsupported", () => {
  const ca = certificate("ca", root, [authority()], { key: rsaKey("root") });
  expect(chainOf(certificate("leaf", ca, [], { scheme: "pss" })).fault.kind).toBe("unsupported");
});

describe("revocation lists", () => {
  const revoking = (options, details) => revocationList(issuer, [[leaf, details]], options);
  const gaps = (lists, subject = leaf) => chainOf(subject, { lists }).links.map(({ gap }) => gap ?? "covered");
  const scoped = (...fields) => ({ extensions: [extension("2.5.29.28", sequence(fields), true)] });
  const point = (name) => tagged(0, tagged(0, general.uri(name)));
  const flag = (tag) => der(0x80 + tag, TRUE.subarray(2));

  test("an issuer that is given as a root is still revoked by the root above it", () => {
    const roots = issuer.chain.map(Certificate.read);
    expect(why(leaf, { roots, lists: [revocationList(root, [[issuer]])] })).toMatch(/"CN=issuer" was revoked/);
    expect(why(leaf, { roots, lists: [revocationList(root)] })).toBe("trusted");
  });

  test("a signer or an issuer that is listed is revoked, and one that is not is covered", () => {
    expect(why(leaf, { lists: [revoking()] })).toBe(
      'the certificate "CN=leaf" was revoked on 2024-01-01T00:00:00.000Z',
    );
    expect(why(leaf, { lists: [revocationList(root, [[issuer]])] })).toMatch(/"CN=issuer" was revoked/);
    expect(gaps([revocationList(issuer, [[issuer]])])).toEqual(["covered", "no list of its issuer was given"]);
  });

  test.each([
    [/has not signed it/, { key: root.key }],
    [/out of date since 2025-06/, { until: "2025-06-01" }],
    [/not valid before 2027/, { from: "2027-01-01" }],
    [/for other certificates/, scoped(flag(2))],
    [/for other certificates/, scoped(point("http://example.invalid/other"))],
    [/critical extension 1.2.3/, { extensions: [extension("1.2.3", NULL, true)] }],
    [/critical extension 1.2.3/, {}, { extensions: extension("1.2.3", NULL, true) }],
  ])("a list does not count where %s", (gap, options, details) => {
    const lists = [revoking(options, details), revocationList(root)];
    expect(gaps(lists)).toEqual([expect.stringMatching(gap), "covered"]);
    expect(why(leaf, { lists, requireRevocationLists: true })).toMatch(gap);
  });

  test("a list for the certificate's own point counts, and one for some reasons or from after it expired does not cover it", () => {
    const pointing = certificate("leaf", issuer, [
      extension("2.5.29.31", sequence(sequence(point("http://example.invalid/a")))),
    ]);
    expect(gaps([revocationList(issuer, [], scoped(point("http://example.invalid/a"), flag(1)))], pointing)[0]).toBe(
      "covered",
    );
    expect(gaps([revocationList(issuer, [], scoped(der(0x83, Buffer.of(6, 0x40))))])[0]).toMatch(/some reasons/);
    const old = certificate("leaf", issuer, [], { until: "2021-01-01" });
    expect(chainOf(old, { lists: [revocationList(issuer)], stampedAt: new Date("2020-06-01") }).links[0].gap).toMatch(
      /after the certificate expired/,
    );
  });

  test("a delta revokes, and lifts a hold but nothing else", () => {
    const numbered = (number, ...more) => ({ extensions: [extension("2.5.29.20", integer(number)), ...more] });
    const delta = (reason) => revoking(numbered(2, extension("2.5.29.27", integer(1), true)), { reason });
    const base = (reason) => revoking(numbered(1), { reason });
    const { keyCompromise, hold, removed } = REASONS;
    const kinds = [
      [revocationList(issuer, [], numbered(1)), delta(keyCompromise)],
      [base(hold), delta(removed)],
      [base(keyCompromise), delta(removed)],
    ];
    expect(kinds.map((lists) => chainOf(leaf, { lists }).fault?.kind)).toEqual(["revoked", undefined, "revoked"]);
  });

  test.each([
    [{}, true, false],
    [{ reason: REASONS.superseded }, true, true],
    [{ reason: REASONS.superseded, on: "2022-01-01" }, false, false],
    [{ reason: REASONS.keyCompromise }, false, false],
    [{ reason: REASONS.keyCompromise, invalidSince: "2023-06-01" }, true, false],
    [{ reason: REASONS.keyCompromise, invalidSince: "2022-06-01" }, false, false],
  ])(
    "after the revocation %j, a time in 2023 stands for a signer: %s, and for an authority: %s",
    (details, ...expected) => {
      const clock = certificate("clock", issuer, [purposes("time")]);
      const question = {
        lists: [
          revocationList(issuer, [
            [leaf, details],
            [clock, details],
          ]),
        ],
        stampedAt: new Date("2023-01-01"),
      };
      expect(
        [why(leaf, question), why(clock, { ...question, purpose: "timestamping" })].map((text) => text === "trusted"),
      ).toEqual(expected);
    },
  );
});

test("a limit on addresses holds for one in UTF-8 (RFC 8398)", () => {
  const barred = extension("2.5.29.30", sequence(tagged(1, sequence(general.email("evil.example")))));
  const mailbox = tagged(0, oid("1.3.6.1.5.5.7.8.9"), tagged(0, der(12, "zoë@evil.example")));
  const limited = certificate("limited", root, [authority(), barred]);
  expect(why(certificate("leaf", limited, [extension("2.5.29.17", sequence(mailbox))]))).toMatch(/name constraints/);
});
