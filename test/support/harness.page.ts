import { sharedDevice } from "./device.page.js";

export const echo = (value: unknown) => value;

export function raise(error: unknown): never {
  throw error;
}

export const describeArray = (array: Float64Array) =>
  `${array.constructor.name} ${array.join(" ")}`;

export async function labelDevice(label: string): Promise<void> {
  (await sharedDevice()).queue.label = label;
}
