import type { Scheme } from "../../../method/scheme.js";
import type { Form, GpuPrecision } from "./prelude.js";

/** Besides the model, everything that the kernels' code depends on. */
export interface Variant {
  readonly precision: GpuPrecision;
  readonly form: Form;
  readonly pivoted: boolean;
  readonly schemes: readonly Scheme[];
  /** In a workgroup, where that is not the usual number. It changes no result. */
  readonly mostInvocations?: number;
}
