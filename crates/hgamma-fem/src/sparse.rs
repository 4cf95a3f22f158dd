//! Sparse matrices in compressed rows.

use rayon::prelude::*;
use sprs::CsMatI;

use crate::lanes::inner;

/// A sparse matrix.
pub type Matrix = CsMatI<f64, u32, usize>;

/// About this many entries are worth handing to another thread.
const SHARE: usize = 20_000;

/// The matrix of zeros with an entry for every two members of a clique. `cliques` is called twice.
#[doc(hidden)]
pub fn zero_matrix<I, C>(size: usize, cliques: impl Fn() -> I) -> Matrix
where
    I: Iterator<Item = C>,
    C: Iterator<Item = u32> + Clone,
{
    // List each pair in its row as often as it is met, then close the rows up.
    let mut ends = vec![0; size + 1];
    for clique in cliques() {
        let count = clique.clone().count();
        clique.for_each(|row| ends[row as usize + 1] += count);
    }
    for row in 0..size {
        ends[row + 1] += ends[row];
    }
    let mut columns = vec![0; ends[size]];
    for clique in cliques() {
        for row in clique.clone() {
            let end = &mut ends[row as usize];
            for column in clique.clone() {
                columns[*end] = column;
                *end += 1;
            }
        }
    }
    let (mut starts, mut last_met_in, mut kept) = (vec![0], vec![usize::MAX; size], 0);
    for row in 0..size {
        for i in if row == 0 { 0 } else { ends[row - 1] }..ends[row] {
            if std::mem::replace(&mut last_met_in[columns[i] as usize], row) != row {
                columns[kept] = columns[i];
                kept += 1;
            }
        }
        columns[starts[row]..kept].sort_unstable();
        starts.push(kept);
    }
    columns.truncate(kept);
    columns.shrink_to_fit();
    Matrix::new((size, size), starts, columns, vec![0.0; kept])
}

/// Adds the `value` for each of the `columns` to a row, which must have those entries.
#[inline]
pub(crate) fn add_to_row(
    matrix: &mut Matrix,
    row: u32,
    columns: &[u32],
    value: impl Fn(usize) -> f64,
) {
    let row = matrix.outer_view_mut(row as usize);
    let (stored, values) = row.expect("a row for each unknown").into_raw_storage();
    if columns.len() > 4 {
        for (i, column) in columns.iter().enumerate() {
            values[stored.partition_point(|other| other < column)] += value(i);
        }
        return;
    }
    // In the short rows of degree 1, counting for all columns at once beats a search for each.
    let (mut before, wanted) = (
        [0u32; 4],
        [0, 1, 2, 3].map(|i| columns.get(i).copied().unwrap_or(0)),
    );
    for other in stored {
        before = std::array::from_fn(|i| before[i] + u32::from(*other < wanted[i]));
    }
    for (i, position) in before.into_iter().enumerate().take(columns.len()) {
        values[position as usize] += value(i);
    }
}

/// A function that gives the columns and values of a row.
#[inline(always)]
#[doc(hidden)]
pub fn rows<'a>(matrix: &'a Matrix) -> impl Fn(usize) -> (&'a [u32], &'a [f64]) {
    let (starts, columns) = (matrix.indptr().into_raw_storage(), matrix.indices());
    let values = &matrix.data()[..columns.len()];
    #[inline(always)]
    move |row| {
        let entries = starts[row]..starts[row + 1];
        (&columns[entries.clone()], &values[entries])
    }
}

/// Visits the columns of a row with their positions in it. A loop would take longer to set up than
/// the two or three entries of a row in 1D, or of an interpolation, take to visit.
#[inline(always)]
#[doc(hidden)]
pub fn each_entry(columns: &[u32], mut visit: impl FnMut(usize, usize)) {
    match *columns {
        [a, b] => {
            visit(0, a as usize);
            visit(1, b as usize);
        }
        [a, b, c] => {
            visit(0, a as usize);
            visit(1, b as usize);
            visit(2, c as usize);
        }
        _ => {
            for (entry, &column) in columns.iter().enumerate() {
                visit(entry, column as usize);
            }
        }
    }
}

/// Adds `factor`·`matrix`·`x` to `y`.
pub fn multiply_add(factor: f64, matrix: &Matrix, x: &[f64], y: &mut [f64]) {
    let height = y.len().div_ceil(matrix.nnz().div_ceil(SHARE).max(1));
    y.par_chunks_mut(height).enumerate().for_each(|(chunk, y)| {
        let row = rows(matrix);
        for (i, y) in y.iter_mut().enumerate() {
            let (columns, values) = row(chunk * height + i);
            // Four sums, so that each addition need not wait for the one before.
            let ((columns, last_columns), (values, last_values)) =
                (columns.as_chunks::<4>(), values.as_chunks::<4>());
            let mut sums = [0.0; 4];
            for (columns, values) in columns.iter().zip(values) {
                for lane in 0..4 {
                    sums[lane] += values[lane] * x[columns[lane] as usize];
                }
            }
            let terms = last_columns.iter().zip(last_values);
            let rest = terms.fold(0.0, |sum, (&j, value)| sum + value * x[j as usize]);
            *y += factor * ((sums[0] + sums[1]) + (sums[2] + sums[3]) + rest);
        }
    });
}

/// The matrix without the entries that are zero.
#[doc(hidden)]
pub fn pruned(matrix: &Matrix) -> Matrix {
    let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in matrix.outer_iterator() {
        for (column, &value) in row.iter().filter(|(_, value)| **value != 0.0) {
            columns.push(column as u32);
            values.push(value);
        }
        starts.push(columns.len());
    }
    Matrix::new(matrix.shape(), starts, columns, values)
}

/// Makes the rows and columns of `fixed` unknowns those of the identity.
pub fn fix(matrix: &mut Matrix, fixed: impl Iterator<Item = usize>) {
    for node in fixed {
        for entry in matrix.indptr().outer_inds_sz(node) {
            let other = matrix.indices()[entry] as usize;
            matrix.set(other, node, 0.0);
            matrix.data_mut()[entry] = f64::from(other == node);
        }
    }
}

/// The entries on the diagonal.
#[doc(hidden)]
pub fn diagonal(matrix: &Matrix) -> impl Iterator<Item = f64> {
    matrix
        .diag_iter()
        .map(|entry| entry.copied().unwrap_or(0.0))
}

/// xᵀ·`matrix`·x
#[doc(hidden)]
pub fn square(matrix: &Matrix, x: &[f64]) -> f64 {
    let mut image = vec![0.0; x.len()];
    multiply_add(1.0, matrix, x, &mut image);
    inner(x, &image)
}

/// How far the entries of a symmetric matrix reach from its diagonal.
#[doc(hidden)]
pub fn bandwidth(matrix: &Matrix) -> usize {
    let past = |(row, (columns, _)): (usize, (&[u32], _))| row - columns[0] as usize;
    (0..matrix.rows())
        .map(rows(matrix))
        .enumerate()
        .map(past)
        .max()
        .unwrap_or(0)
}
