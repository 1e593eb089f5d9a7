import { equal, multiplyAdd, remainder } from "../bignum/arithmetic";
import { Natural } from "../bignum/natural";

/** Whether the parts of a private key are related as RFC 8017, 3.2 says. Primality is not tested. */
export function rsaNumbersAgree(
  d: Natural,
  n: Natural,
  e: u32,
  p: Natural,
  q: Natural,
  dp: Natural,
  dq: Natural,
  qInverse: Natural,
): bool {
  const agree =
    equal(multiplyAdd(p, q, Natural.zero(1)), n) &
    areInverses(q, qInverse, p.trimmed()) &
    exponentsAgree(d, e, p, dp) &
    exponentsAgree(d, e, q, dq);
  return agree !== 0;
}

function exponentsAgree(d: Natural, e: u32, prime: Natural, exponent: Natural): u32 {
  const order = prime.withoutLowBit().trimmed();
  return equal(remainder(d, order), exponent) & areInverses(Natural.small(e, 1), exponent, order);
}

function areInverses(a: Natural, b: Natural, modulus: Natural): u32 {
  return equal(remainder(multiplyAdd(a, b, Natural.zero(1)), modulus), Natural.small(1, 1));
}
