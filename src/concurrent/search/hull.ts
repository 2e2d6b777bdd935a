// The linear equations that some points all meet.
import { weightedSum } from '../../logic/arithmetic';
import { equal } from '../../logic/structures';
import { int, type Term } from '../../logic/term';
import { gcd } from '../../logic/values';

function eliminate(row: readonly bigint[], by: readonly bigint[], column: number): bigint[] {
  const combined = row.map((entry, at) => entry * by[column] - by[at] * row[column]);
  const common = combined.reduce(gcd, 0n) || 1n;
  return combined.map((entry) => entry / common);
}

/** The smallest affine space that holds some points (Karr). */
export class Hull {
  private origin?: readonly bigint[];
  /** Its directions in reduced echelon form, by the column of each one's first entry. */
  private readonly rows = new Map<number, readonly bigint[]>();

  /** Says whether the space grew. */
  add(point: readonly bigint[]): boolean {
    const { origin, rows } = this;
    this.origin ??= point;
    if (!origin) return true;
    let direction = point.map((entry, at) => entry - origin[at]);
    for (const [column, row] of rows) if (direction[column] !== 0n) direction = eliminate(direction, row, column);
    const pivot = direction.findIndex((entry) => entry !== 0n);
    if (pivot < 0) return false;
    for (const [column, row] of rows) if (row[pivot] !== 0n) rows.set(column, eliminate(row, direction, pivot));
    rows.set(pivot, direction);
    return true;
  }

  /** The equations of the space, with these terms for its coordinates. It must hold a point. */
  equations(coordinates: readonly Term[]): Term[] {
    const origin = this.origin as readonly bigint[];
    return coordinates.flatMap((_, free) => {
      if (this.rows.has(free)) return [];
      const rows = [...this.rows].filter(([, row]) => row[free] !== 0n);
      const multiple = rows.reduce((product, [pivot, row]) => (product * row[pivot]) / gcd(product, row[pivot]), 1n);
      const columns = [free, ...rows.map(([pivot]) => pivot)];
      const weights = [multiple, ...rows.map(([pivot, row]) => (-multiple * row[free]) / row[pivot])];
      const offset = columns.reduce((total, column, at) => total + weights[at] * origin[column], 0n);
      const terms = columns.map((column) => coordinates[column]);
      return [equal(weightedSum(terms, weights), int(offset))];
    });
  }
}
