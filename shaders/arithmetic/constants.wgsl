// What the files of this folder share.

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
