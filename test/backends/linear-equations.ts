// Linear equations of a test's choosing, in the form of a model and its Jacobian.
import { defineModel, systemOf, type System } from "../../src/model/system/system.js";

/** hγ. A power of two, so that I − hγJ is exactly the matrix asked for. */
export const SCALE = 0.5;

/** For each row, the columns that may hold an entry. */
export type Shape = readonly (readonly number[])[];

/** A matrix and four right-hand sides, both row by row, in numbers that f32 holds exactly. */
export interface Equations {
  readonly matrix: number[][];
  readonly sides: number[][];
}

/** The solutions, row by row; none where the matrix was flagged as singular. */
export type Solution = number[][] | undefined;

export function systemWith(shape: Shape): System {
  const byState = <T>(value: (columns: readonly number[]) => T) =>
    Object.fromEntries(shape.map((columns, i) => [`y${i}`, value(columns)]));
  return systemOf(
    defineModel({
      states: byState(() => 0),
      derivatives: byState((columns) => columns.map((j) => `y${j}`).join(" + ")),
    }),
  );
}

export const jacobianOf = (system: System, { matrix }: Equations): number[] =>
  system.jacobian.map(
    ({ row, column }) => ((row === column ? 1 : 0) - matrix[row][column]) / SCALE,
  );
