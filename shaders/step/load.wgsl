// The kernel `load`, an invocation for each run of words:
//   state[slot][first + n] = words[n],   n < length.
// A run is a new member's traits and state, or some of its constants. Its header (LOAD) and its
// words are in `commands`.

@compute @workgroup_size(WAVE)
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= commands[ROUND_LOADS]) { return; }
  let header = commands[ROUND_LOADS_AT] + id.x * LOAD_END;
  let first = commands[header + LOAD_FIRST];
  let words = commands[ROUND_WORDS_AT] + commands[header + LOAD_WORDS];
  stateBase = tiled(commands[header + LOAD_SLOT], STATE_END);
  for (var n = 0u; n < commands[header + LOAD_LENGTH]; n++) {
    setStateWord(first + n, commandNumber(words + n));
  }
  finish();
}
