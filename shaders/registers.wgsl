// The registers of a program that runs from a table (emit-interpreter.ts). Each crew has its own,
// in `work`. The register IN_HAND stands for the value that the hand has just computed.

fn registerAt(index: u32) -> u32 { return WORK_REGISTERS + index * CREWS + crew; }

// It loads even what it then drops. Without a branch, the loads of two operands overlap.
fn operand(index: u32, inHand: real) -> real {
  return pick(index == IN_HAND, inHand, workAt(registerAt(index)));
}

fn keep(index: u32, value: real) {
  if (index != IN_HAND) {
    setWorkAt(registerAt(index), value);
  }
}
