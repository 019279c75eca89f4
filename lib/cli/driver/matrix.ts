/** A matrix inside an array: the entry at row `i` and column `j` is `data[i * rowStep + j * columnStep]`. */
export type Matrix = readonly [data: Float32Array, rowStep: number, columnStep: number];

/** Writes the product of `a` (rows × depth) and `b` (depth × columns) to `out`. Rows and columns are multiples of 4. */
export function multiply(out: Float32Array, a: Matrix, b: Matrix, rows: number, depth: number, columns: number): void {
  const [left, down, along] = a, [right, through, across] = b;
  // A tile of 2 by 4 sums fits in registers, and reads 6 numbers for 8 products.
  for (let i = 0; i < rows; i += 2) {
    for (let j = 0; j < columns; j += 4) {
      let s0 = 0, s1 = 0, s2 = 0, s3 = 0, t0 = 0, t1 = 0, t2 = 0, t3 = 0;
      for (let k = 0, p = i * down, q = j * across; k < depth; k++, p += along, q += through) {
        const s = left[p], t = left[p + down];
        const b0 = right[q], b1 = right[q + across], b2 = right[q + 2 * across], b3 = right[q + 3 * across];
        s0 += s * b0, s1 += s * b1, s2 += s * b2, s3 += s * b3;
        t0 += t * b0, t1 += t * b1, t2 += t * b2, t3 += t * b3;
      }
      const at = i * columns + j, next = at + columns;
      out[at] = s0, out[at + 1] = s1, out[at + 2] = s2, out[at + 3] = s3;
      out[next] = t0, out[next + 1] = t1, out[next + 2] = t2, out[next + 3] = t3;
    }
  }
}
