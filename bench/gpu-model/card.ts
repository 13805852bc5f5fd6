// The card that is modelled: RDNA2, in the size of a Radeon RX 6800.

export const CARD = {
  /** Mesa's name for the chip. */
  chip: "navi21",
  memoryBytes: 8e9,
  bindingBytes: 2 ** 31,
  mostInvocations: 256,
  units: 60,
  simdsPerUnit: 2,
  hertz: 2.2e9,
  bytesPerSecond: 512e9,
  secondsPerDispatch: 5e-6,
  wavesPerSimd: 16,
  registersPerSimd: 1024,
  sharedBytesPerUnit: 64 * 1024,
  l0BytesPerUnit: 16 * 1024,
  l2Bytes: 4 * 1024 * 1024,
} as const;

/** The invocations in a wave. */
export const LANES = 32;
/** Memory moves in lines of this size. */
export const LINE_BYTES = 128;

/** What a workgroup holds for as long as it runs. */
export interface Needs {
  readonly invocations: number;
  /** Vector registers, for each invocation. */
  readonly registers: number;
  /** Workgroup memory. */
  readonly sharedBytes: number;
}

export function wavesIn({ invocations }: Pick<Needs, "invocations">): number {
  return Math.ceil(invocations / LANES);
}

/** How many workgroups the whole card can hold at once. */
export function residentWorkgroups(needs: Needs): number {
  const waves = Math.min(CARD.wavesPerSimd, Math.floor(CARD.registersPerSimd / needs.registers));
  const byRegisters = Math.floor((CARD.simdsPerUnit * waves) / wavesIn(needs));
  const byMemory = Math.floor(CARD.sharedBytesPerUnit / needs.sharedBytes);
  return CARD.units * Math.max(1, Math.min(byRegisters, byMemory));
}
