/**
 * A trajectory's colour runs between these with the first parameter that varies. They are red,
 * green and blue, from 0 to 255.
 */
export const COOL = [56, 189, 248];
export const WARM = [251, 113, 133];

/** The CSS colour at a share of the way from cool to warm. */
export function colourFor(shade: number): string {
  const channels = COOL.map((cool, i) => cool + shade * (WARM[i] - cool));
  return `rgb(${channels.join()})`;
}

/** The more trajectories, the fainter each. */
export const opacityFor = (drawn: number): number => Math.min(1, 5.5 / Math.sqrt(drawn));
