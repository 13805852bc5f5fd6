// Arithmetic on pairs: a wide stands for hi + lo, where lo is what rounding the sum to f32 leaves
// over. That is about 48 bits. It rests on sums and products whose rounding error is recovered
// exactly. Algebra says that those errors are zero, and a compiler may use algebra, so each
// intermediate value goes through guard(x). selftest.wgsl finds out whether a device needs that.

struct wide { hi: f32, lo: f32 }

fn widePick(c: bool, ifTrue: wide, ifFalse: wide) -> wide {
  return wide(select(ifFalse.hi, ifTrue.hi, c), select(ifFalse.lo, ifTrue.lo, c));
}

// a + b without error (Knuth).
fn exactSum(first: f32, b: f32) -> wide {
  // It may be a literal, and even compilers that leave variables alone rewrite (1 + b) - 1 as b.
  let a = opaque(first);
  let sum = guard(a + b);
  let fromB = guard(sum - a);
  let fromA = guard(sum - fromB);
  return wide(sum, guard(guard(a - fromA) + guard(b - fromB)));
}

// The same in fewer operations, when b is the smaller and a is no literal (Dekker).
fn orderedSum(a: f32, b: f32) -> wide {
  let sum = guard(a + b);
  return wide(sum, guard(b - guard(sum - a)));
}

// x rounded to its leading 12 bits, by adding half of the last of them and clearing the rest.
fn leadingHalf(x: f32) -> f32 {
  return bitcast<f32>((bitcast<u32>(x) + 0x800u) & 0xfffff000u);
}

// a · b without error, though lo may reach a whole unit of hi's last place. fma cannot give this,
// since it may round twice. Products of halves are exact, so it does not matter which of them a
// compiler fuses.
fn exactProduct(a: f32, b: f32) -> wide {
  let aHead = leadingHalf(a);
  let bHead = leadingHalf(b);
  let aTail = guard(a - aHead);
  let bTail = guard(b - bHead);
  let upper = orderedSum(guard(aHead * bHead), guard(aHead * bTail + aTail * bHead));
  return wide(upper.hi, guard(upper.lo + aTail * bTail));
}

fn wideNeg(a: wide) -> wide { return wide(-a.hi, -a.lo); }

// The error is relative to |a| + |b|, as the operands' own is. Making it relative to the sum would
// double the code.
fn wideAdd(a: wide, b: wide) -> wide {
  let sum = exactSum(a.hi, b.hi);
  return orderedSum(sum.hi, guard(sum.lo + (a.lo + b.lo)));
}

fn wideSub(a: wide, b: wide) -> wide { return wideAdd(a, wide(-b.hi, -b.lo)); }

fn wideMul(a: wide, b: wide) -> wide {
  let product = exactProduct(a.hi, b.hi);
  return orderedSum(product.hi, guard(product.lo + (a.hi * b.lo + a.lo * b.hi)));
}

// a - x · y, where the product is so near to a that the leading parts cancel exactly.
fn leftOver(a: wide, x: f32, y: f32) -> f32 {
  let product = exactProduct(x, y);
  return guard(guard(a.hi - product.hi) - product.lo) + a.lo;
}

// a / b by long division, for a b that is known to be a divisor.
fn wideQuotient(a: wide, b: wide) -> wide {
  // A quotient may be compiled as a product, and then be fused into the sum below without its
  // rounding.
  let first = opaque(a.hi / b.hi);
  let remainder = leftOver(a, first, b.hi) - first * b.lo;
  return orderedSum(first, guard(remainder / b.hi));
}

fn wideDiv(a: wide, b: wide) -> wide {
  let valid = isDivisor(b.hi);
  let quotient = wideQuotient(a, widePick(valid, b, wide(1.0, 0.0)));
  return widePick(valid, quotient, wide(failedQuotient(a.hi, b.hi), 0.0));
}
