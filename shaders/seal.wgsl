// A round's seal is a word of `results`, which begins as the round's stamp. The host believes
// nothing of a round whose seal is broken.

fn breakSeal() { results[commands[ROUND_SEAL_AT]] = ~commands[ROUND_STAMP]; }

// Every invocation that has done any work ends with this.
fn finish() {
  if (!loopsAreWhole(commands[ROUND_ZERO])) {
    breakSeal();
  }
}
