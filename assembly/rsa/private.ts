import { addIf, equal, multiplyAdd, remainder, subtractIf } from "../bignum/arithmetic";
import { Montgomery } from "../bignum/montgomery";
import { Natural, TRUE } from "../bignum/natural";
import { publicPower, secretPower } from "../bignum/power";
import { TwinMontgomery } from "../bignum/twin-montgomery";
import { publicRing, recoverMessage } from "./public";

/**
 * message^d mod n (RFC 8017, 5.2.1), or null if the result does not verify: a faulty CRT result would
 * give the primes away. The key has passed `rsaNumbersAgree`, and `random` is as long as n.
 *
 * Blinding needs no inverse here. With u = m r^(e-1), the signature is (ur)^(d-1) u, because the powers
 * of r come to r^(ed-1) = 1. The primes and their exponents meet only the random number ur.
 */
export function rsaPrivate(
  message: Natural,
  random: Natural,
  n: Natural,
  e: u32,
  p: Natural,
  q: Natural,
  dp: Natural,
  dq: Natural,
  qInverse: Natural,
): Natural | null {
  const ring = publicRing(n);
  const r = ring.enter(random);
  const u = ring.times(ring.enter(message), publicPower(ring, r, e - 1));
  const blinded = ring.leave(ring.times(u, r));

  // dp and dq are odd, being inverses modulo even numbers.
  const modP = Montgomery.of(p);
  const modQ = Montgomery.of(q);
  const both = TwinMontgomery.of(modP, modQ);
  const powers = secretPower(both, both.enter(blinded), dp.withoutLowBit(), dq.withoutLowBit());
  const power = recombine(modP, both.leave(powers, 0), modQ.modulus, both.leave(powers, 1), qInverse);

  const signature = ring.times(power.resized(n.length), u);
  return equal(recoverMessage(ring, signature, e), message) ? signature : null;
}

/** Garner's formula: xq + q * ((xp - xq) / q mod p). Either prime may be the larger. */
function recombine(modP: Montgomery, xp: Natural, q: Natural, xq: Natural, qInverse: Natural): Natural {
  const p = modP.modulus;
  const difference = remainder(xq, p);
  const borrowed = subtractIf(TRUE, difference, xp, difference);
  addIf(borrowed, difference, p);
  return multiplyAdd(modP.times(difference, modP.enter(qInverse)), q, xq);
}
