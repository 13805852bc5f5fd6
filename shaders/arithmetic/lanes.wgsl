// The types that arithmetic runs in: a lane is one value, and a lane4 is four stages side by side.
//
// Most files in this folder are written for one lane. prelude.ts makes a second copy of them, with
// a 4 after each type and function. So they use only what is valid on vectors too: & and | for
// logic, select for choice, and lane(…) around a literal that is compared. What must be declared
// only once is here.

alias lane = f32;
alias laneBits = u32;
alias laneInt = i32;
alias mask = bool;

alias lane4 = vec4f;
alias laneBits4 = vec4u;
alias laneInt4 = vec4i;
alias mask4 = vec4<bool>;

// The bit patterns of f32.
const SIGN_BIT = 0x80000000u;
const INFINITY_BITS = 0x7f800000u;
const NAN_BITS = 0x7fc00000u;
const LEAST_NORMAL_BITS = 0x00800000u;
const FRACTION_BITS = 23u;
const EXPONENT_BIAS = 127;

// π/2 as a pair.
const HALF_PI_HI = 1.57079637;
const HALF_PI_LO = -4.37113883e-8;

// Zero, but the compiler cannot know. Every entry point that computes sets it first, from a buffer.
var<private> opaqueZero: u32;

fn splatWide(a: wide) -> wide4 { return wide4(lane4(a.hi), lane4(a.lo)); }
