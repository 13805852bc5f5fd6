const GOLDEN = (1 + Math.sqrt(5)) / 2;

/**
 * Where an item of a series comes in the order of sampling. However long the series, and however
 * few are taken, those of lowest rank are spread over it, and in step with no period that it has.
 */
export function rankOf(position: number): number {
  return ((position + 1) * GOLDEN) % 1;
}
