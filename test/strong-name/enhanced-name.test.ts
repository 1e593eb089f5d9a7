import { expect, test } from "vitest";
import { readPublicKey, signAssembly, verifyAssembly } from "../../src/index.js";
import { microsoftKey } from "../../src/keys/well-known.js";
import { requireCounterSignature } from "../../src/strong-name/enhanced-name.js";
import { edited, fixture, flipped, hex, keyPair } from "../support/fixtures.js";
import { withoutSignature } from "../support/pe-map.js";

// From the .NET Framework's own assemblies.
const SIGNATURE_KEY =
  "002400000c800000140100000602000000240000525341310008000001000100613399aff18ef1a2c2514a273a42d9042b72321f1757102df9ebada69923e2738406c21e5b801552ab8d200a65a235e001ac9adc25f2d811eb09496a4c6a59d4619589c69f5baf0c4179a47311d92555cd006acc8b5959f2bd6e10e360c34537a1d266da8085856583c85d81da7f3ec01ed9564c58d93d713cd0172c8e23a10f0239b80c96b07736f5d8b022542a4e74251a5f432824318b3539a5a087f8e53d2f135f9ca47f3bb2e10aff0af0849504fb7cea3ff192dc8de0edad64c68efde34c56d302ad55fd6e80f302d5efcdeae953658d3452561b5f36c542efdbdd9f888538d374cef106acf7d93a4445c3c73cd911f0571aaf3d54da12b11ddec375b3";
const COUNTER_SIGNATURE =
  "a5a866e1ee186f807668209f3b11236ace5e21f117803a3143abb126dd035d7d2f876b6938aaf2ee3414d5420d753621400db44a49c486ce134300a2106adb6bdb433590fef8ad5c43cba82290dc49530effd86523d9483c00f458af46890036b0e2c61d077d7fbac467a506eba29e467a87198b053c749aa2a4d2840c784e6d";

const file = fixture("enhanced.dll");
const keyText = file.toString("latin1").search(/002400000c80/i);

test("Microsoft's counter-signature verifies, and not with a bit changed", async () => {
  const signatureKey = await readPublicKey(Buffer.from(SIGNATURE_KEY, "hex"));
  const check = (counterSignature) => () =>
    requireCounterSignature({ signatureKey, counterSignature }, microsoftKey().rsa, "sha1");
  expect(check(Buffer.from(COUNTER_SIGNATURE, "hex"))).not.toThrow();
  expect(check(flipped(Buffer.from(COUNTER_SIGNATURE, "hex"), 5))).toThrow(/not by its identity key/);
});

test("the identity pair cannot sign", async () => {
  await expect(signAssembly(file, await keyPair())).rejects.toThrow(/signature pair, not the identity pair/);
});

test("the attribute's hex may be in upper case", async () => {
  const upper = edited(file, (copy) =>
    copy.write(copy.toString("latin1", keyText, keyText + 576).toUpperCase(), keyText),
  );
  expect(verifyAssembly(await signAssembly(upper, await keyPair("test-2048"))).state).toBe("valid");
});

test("a signature key that the identity did not vouch for is invalid and cannot sign", async () => {
  const other = await keyPair("other-1024");
  const forged = edited(file, (copy) => copy.write(hex(other.publicKey.toBytes()).slice(100, 108), keyText + 100));
  for (const candidate of [forged, withoutSignature(forged), edited(file, (copy) => copy.write("zz", keyText))]) {
    expect(verifyAssembly(candidate)).toMatchObject({
      state: "invalid",
      problems: [{ code: "bad-counter-signature" }],
    });
    await expect(signAssembly(candidate, await keyPair("test-2048"))).rejects.toMatchObject({
      code: "bad-counter-signature",
    });
  }
});
