import { expect, test } from "vitest";
import { Certificate } from "../../src/certificates/certificate.js";
import { isPublisher } from "../../src/certificates/publisher-name.js";
import { certificate } from "../support/pki.js";

const withSubject = (name) => Certificate.read(certificate(name).der);
const CONTOSO = withSubject([
  ["ST", "WA"],
  ["O", "Contoso, Inc."],
  ["E", "a@example.com"],
  ["CN", "Zoë, Inc."],
]);

test.each([
  "Zoë, Inc.",
  '"ZOË, Inc."',
  "CN=Zoë, Inc.",
  'CN="Zoë, Inc.", E=a@example.com, O="Contoso, Inc.", S=WA',
  String.raw`CN=Zo\C3\AB\, Inc.,emailAddress=a@example.com,O=Contoso\, Inc.,ST=WA`,
  'ST = WA, OID.2.5.4.10 = "Contoso, Inc.", emailAddress = a@example.com, CN = "Zoë, Inc."',
])("%s names the publisher", (wanted) => expect(isPublisher(CONTOSO, wanted)).toBe(true));

test.each([
  "Con\\toso Ltd",
  'Con"toso" Ltd',
  '"Contoso Ltd"',
  "Contoso Ltd\\",
  "Contoso\u200b Ltd",
  "Ｃontoso Ltd",
  "Contoſo Ltd",
  "CN=Contoso Ltd",
  "Contoso Ltd\u00a0",
])("%j does not pass for Contoso Ltd", (name) =>
  expect(["Contoso Ltd", "CN=Contoso Ltd"].map((wanted) => isPublisher(withSubject(name), wanted))).toEqual([
    false,
    false,
  ]),
);

test.each(["Tools, O=Contoso", "Tools+O=Contoso", 'a", O="b', "a\\, O=b", "a\\2C", "Notepad++", "a=b"])(
  "the value %j stays one value, and the subject matches as it is shown",
  (value) => {
    const odd = withSubject([
      ["O", "Other"],
      ["CN", value],
    ]);
    expect([odd.subject, `CN=${value}, O=Other`].map((wanted) => isPublisher(odd, wanted))).toEqual([
      true,
      odd.subject === `CN=${value}, O=Other`,
    ]);
  },
);

test("the parts of an EV subject go by the names that OpenSSL and Windows give them", () => {
  const subject = withSubject([
    ["jurisdictionC", "US"],
    ["postalCode", "98052"],
    ["CN", "Contoso"],
  ]);
  expect(isPublisher(subject, "CN=Contoso, PostalCode=98052, jurisdictionC=US")).toBe(true);
  expect(isPublisher(subject, "CN=Contoso, PostalCode=98053, jurisdictionC=US")).toBe(false);
});
