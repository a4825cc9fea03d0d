/** An answer that is worked out when it is first wanted. */
export type Later<T> = () => T;

/** Asks for something at each of these grid points. */
export type Walk = <T>(indices: readonly number[], at: (index: number) => T) => Later<T[]>;

/**
 * Answers all that has been asked so far in one pass up the grid. What one grid point gives is then worked out
 * once, and need not be kept: for a dome, all of it would take 100 MB.
 */
export function gridWalk(): Walk {
  let visits: (() => void)[][] = [];
  return <T>(indices: readonly number[], at: (index: number) => T) => {
    const answers: T[] = [];
    indices.forEach((index, k) => (visits[index] ??= []).push(() => (answers[k] = at(index))));
    return () => {
      const due = visits;
      visits = [];
      for (const visit of due.flat()) visit();
      return answers;
    };
  };
}
