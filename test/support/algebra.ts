// Plain matrix algebra on arrays of rows, for reference computations.

export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const dot = (a, b) => sum(a.map((value, i) => value * b[i]));
export const range = (length) => Array.from({ length }, (_, i) => i);
export const transpose = (matrix) => (matrix[0] ?? []).map((_, j) => matrix.map((row) => row[j]));
export const apply = (matrix, vector) => matrix.map((row) => dot(row, vector));
export const multiply = (left, right) => left.map((row) => apply(transpose(right), row));
export const minus = (a, b) => a.map((value, i) => value - b[i]);

/** Gauss-Jordan with partial pivoting. */
export function invert(matrix) {
  const rows = matrix.map((row, i) => [...row, ...row.map((_, j) => Number(i === j))]);
  for (const column of range(rows.length)) {
    const pivot = range(rows.length)
      .slice(column)
      .sort((a, b) => Math.abs(rows[b][column]) - Math.abs(rows[a][column]))[0];
    [rows[column], rows[pivot]] = [rows[pivot], rows[column]];
    rows[column] = rows[column].map((value) => value / rows[column][column]);
    for (const i of range(rows.length))
      if (i !== column) rows[i] = rows[i].map((value, j) => value - rows[i][column] * rows[column][j]);
  }
  return rows.map((row) => row.slice(rows.length));
}

/** Least squares on a design of full rank. */
export function leastSquares(design) {
  const covariance = invert(multiply(transpose(design), design));
  const pseudoInverse = multiply(covariance, transpose(design));
  const coefficients = (y) => apply(pseudoInverse, y);
  return { covariance, coefficients, residuals: (y) => minus(y, apply(design, coefficients(y))) };
}
