export type Access = "uniform" | "read-only-storage" | "storage";

const DECLARATION = /@group\((\d+)\)\s*@binding\((\d+)\)\s*var<([^>]*)>/g;

function accessOf(addressSpace: string): Access {
  if (addressSpace.includes("uniform")) return "uniform";
  return addressSpace.includes("read_write") ? "storage" : "read-only-storage";
}

/** How a kernel declares each of its buffers, by binding. */
export function bindingsOf(wgsl: string): Access[] {
  const declared: (Access | undefined)[] = [];
  for (const [, group, binding, addressSpace] of wgsl.matchAll(DECLARATION)) {
    if (group !== "0") throw new Error(`Only bind group 0 is modelled, and not group ${group}.`);
    declared[Number(binding)] = accessOf(addressSpace);
  }
  // Dawn would close a gap by renumbering the bindings after it.
  return Array.from(declared, (access) => access ?? "read-only-storage");
}
