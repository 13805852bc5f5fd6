// What an emulated workgroup did, instruction by instruction. The model of time needs nothing else.

/** Tables are the buffers that kernels only read. All workgroups use the same few lines of them. */
export type Space = "buffer" | "table" | "scratch";

export type Event =
  | { readonly kind: "scalar" | "jump" | "scalar load" | "barrier" | "end" }
  | {
      readonly kind: "vector";
      /** Whether it runs at a quarter of the usual rate. */
      readonly slow: boolean;
      /** Vector registers. */
      readonly reads: readonly number[];
      readonly writes: readonly number[];
    }
  | {
      readonly kind: "load" | "store";
      readonly space: Space;
      readonly reads: readonly number[];
      /** The distinct lines of memory that the lanes touch. */
      readonly lines: readonly number[];
    }
  | {
      readonly kind: "shared";
      readonly reads: readonly number[];
      /** The most words that any one bank of workgroup memory has to serve. */
      readonly turns: number;
    }
  | {
      readonly kind: "wait";
      /** How many loads may still be under way afterwards. */
      readonly loadsLeft: number;
      /** Whether it also waits for scalar loads and workgroup memory. */
      readonly others: boolean;
    };

/** The events of each wave from one barrier to the next. A wave that has ended has none. */
export type Phase = readonly (readonly Event[])[];
export type Trace = readonly Phase[];
