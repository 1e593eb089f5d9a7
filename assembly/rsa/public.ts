import { lessThan } from "../bignum/arithmetic";
import { Montgomery } from "../bignum/montgomery";
import { Natural } from "../bignum/natural";
import { publicPower } from "../bignum/power";

/**
 * signature^e mod n (RFC 8017, 5.2.2), or null for a signature that is not below n.
 * The modulus is odd and its top limb is not zero.
 */
export function rsaPublic(signature: Natural, n: Natural, e: u32): Natural | null {
  return lessThan(signature, n) ? recoverMessage(Montgomery.of(n), signature, e) : null;
}

export function recoverMessage(ring: Montgomery, signature: Natural, e: u32): Natural {
  return ring.leave(publicPower(ring, ring.enter(signature), e));
}
