import { equal, lessThan } from "../bignum/arithmetic";
import { Montgomery } from "../bignum/montgomery";
import { Natural } from "../bignum/natural";
import { publicPower } from "../bignum/power";

const MAX_BYTES = 16384 / 8;
/** The last modulus and its R², which costs a third of a check. Most files of a set have one key, and none of this is secret. */
const LAST_MODULUS = Natural.lasting(memory.data(4 + MAX_BYTES));
const LAST_R_SQUARED = Natural.lasting(memory.data(4 + MAX_BYTES));

/**
 * signature^e mod n (RFC 8017, 5.2.2), or null for a signature that is not below n.
 * The modulus is odd and its top limb is not zero.
 */
export function rsaPublic(signature: Natural, n: Natural, e: u32): Natural | null {
  return lessThan(signature, n) ? recoverMessage(publicRing(n), signature, e) : null;
}

export function recoverMessage(ring: Montgomery, signature: Natural, e: u32): Natural {
  return ring.leave(publicPower(ring, ring.enter(signature), e));
}

export function publicRing(n: Natural): Montgomery {
  if (equal(n, LAST_MODULUS)) return Montgomery.of(n, LAST_R_SQUARED);
  const ring = Montgomery.of(n);
  LAST_MODULUS.assign(n);
  LAST_R_SQUARED.assign(ring.rSquared);
  return ring;
}
