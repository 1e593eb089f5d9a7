// `openssl ts` behind a loopback port. The path says how to answer. It prints its port, and runs where pki/ is.
const { execFileSync } = require("node:child_process");
const { appendFileSync, writeFileSync } = require("node:fs");
const { createServer } = require("node:http");

const SETTINGS = [
  "serial=serial",
  "signer_cert=pki/timestamps.pem",
  "signer_key=pki/timestamps.key",
  "signer_digest=sha256",
  "default_policy=1.2.3",
  "digests=sha1,sha256",
];
writeFileSync("ts.conf", `[tsa]\ndefault_tsa=x\n[x]\n${SETTINGS.join("\n")}\n`);

function reply(query) {
  writeFileSync("query", query);
  return execFileSync("openssl", ["ts", "-reply", "-config", "ts.conf", "-queryfile", "query"], { stdio: "pipe" });
}

function flipped(bytes, at) {
  bytes[at] ^= 1;
  return bytes;
}

let requests = 0;
const ANSWERS = {
  "/": (query) => [200, reply(query)],
  "/busy-twice": (query) => (requests < 3 ? [503] : [200, reply(query)]),
  "/busy": () => [503],
  "/gone": () => [404],
  "/silent": () => undefined,
  "/page": () => [200, "<html></html>"],
  "/other-nonce": (query) => [200, reply(flipped(query, query.length - 5))],
  "/other-digest": (query) => [200, reply(flipped(query, 30))],
  "/bad-signature": (query) => {
    const bytes = reply(query);
    return [200, flipped(bytes, bytes.length - 1)];
  },
};

const server = createServer(async (request, response) => {
  requests++;
  appendFileSync("requests", ".");
  const answer = ANSWERS[request.url](Buffer.concat(await request.toArray()));
  if (answer) response.writeHead(answer[0], { "content-type": "application/timestamp-reply" }).end(answer[1]);
});
server.listen(0, "127.0.0.1", () => console.log(server.address().port));
