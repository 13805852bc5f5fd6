/** The arithmetic of a rung of the ladder: f32 and paired f32 on the GPU, f64 on the CPU. */
export type Precision = "f32" | "df64" | "f64";

/** The ladder, from its lowest rung. */
export const PRECISIONS: readonly Precision[] = ["f32", "df64", "f64"];
