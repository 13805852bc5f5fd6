// The rows of lu-sparse.wgsl, from `tables`. There factor-plan.ts has cut each entry's sum into
// parts. Between two parts, the entry waits in its place.

fn factorisePart(part: u32, scale: real) {
  let at = TABLE_PARTS + part * PART_END;
  let place = tables[at + PART_PLACE];
  let divisor = tables[at + PART_DIVISOR];
  let eliminatedAt = WORK_ELIMINATED + tables[at + PART_ROW];
  let flags = tables[at + PART_FLAGS];
  let isPivot = (flags & IS_PIVOT) != 0u;

  var entry = startEntry(entryFrom(scale, tables[at + PART_SOURCE]), isPivot);
  if ((flags & IS_RESUMED) != 0u) {
    entry.rest = factorAt(place);
    if (isPivot) {
      entry.eliminated = toF32(workAt(eliminatedAt));
    }
  }
  for (var n = tables[at + PART_FIRST_PRODUCT]; n < tables[at + PART_END_PRODUCT]; n++) {
    entry = eliminate(entry, factorAt(tables[TABLE_LEFT + n]), factorAt(tables[TABLE_RIGHT + n]));
  }

  var value = entry.rest;
  let isLast = (flags & IS_LAST) != 0u;
  if (isPivot && isLast) {
    value = finishPivot(entry);
  } else if (isPivot) {
    setWorkAt(eliminatedAt, toReal(entry.eliminated));
  } else if (isLast && (flags & IS_LOWER) != 0u) {
    value = mul(value, factorAt(divisor));
  }
  setFactorAt(place, value);
}

fn factoriseRows(busy: bool) {
  let scale = minusHGamma();
  for (var level = 0u; level < FACTOR_LEVELS; level++) {
    let share = shareOf(TABLE_FACTOR_SHARES, level, busy);
    for (var part = share.first; part < share.end; part++) {
      factorisePart(part, scale);
    }
    endLevel();
  }
}
