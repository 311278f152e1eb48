//! The normal equations of a cubic spline: symmetric, with three diagonals on each side, and cyclic for a loop.

use kurbo::Vec2;

/// The lower triangle, each row from its first entry that is not zero. Cholesky's factor has the same outline.
pub(super) struct Skyline {
    /// The first column of each row, and the row's entries.
    rows: Vec<(usize, Vec<f64>)>,
}

impl Skyline {
    pub(super) fn new(count: usize, is_cyclic: bool) -> Self {
        let first_column = |row: usize| if is_cyclic && row + 3 >= count { 0 } else { row.saturating_sub(3) };
        Self { rows: (0..count).map(|row| (first_column(row), vec![0.0; row + 1 - first_column(row)])).collect() }
    }

    /// Entries above the diagonal are implied, and so are passed over.
    pub(super) fn add(&mut self, row: usize, column: usize, value: f64) {
        if column <= row {
            let (first, entries) = &mut self.rows[row];
            entries[column - *first] += value;
        }
    }

    fn at(&self, row: usize, column: usize) -> f64 {
        self.rows[row].1[column - self.rows[row].0]
    }

    /// Replaces the right-hand sides by the solution. `None` if the matrix is singular to rounding.
    pub(super) fn solve(mut self, values: &mut [Vec2]) -> Option<()> {
        for row in 0..self.rows.len() {
            let first = self.rows[row].0;
            for column in first..=row {
                let shared = first.max(self.rows[column].0)..column;
                let rest = self.at(row, column) - shared.map(|k| self.at(row, k) * self.at(column, k)).sum::<f64>();
                if column == row && !(rest > 1e-13 * self.at(row, row)) {
                    return None;
                }
                self.rows[row].1[column - first] =
                    if column < row { rest / self.at(column, column) } else { rest.sqrt() };
            }
            values[row] =
                (first..row).fold(values[row], |rest, k| rest - values[k] * self.at(row, k)) / self.at(row, row);
        }
        for row in (0..self.rows.len()).rev() {
            values[row] /= self.at(row, row);
            let (known, (first, entries)) = (values[row], &self.rows[row]);
            for (value, entry) in values[*first..row].iter_mut().zip(entries) {
                *value -= known * *entry;
            }
        }
        Some(())
    }
}
