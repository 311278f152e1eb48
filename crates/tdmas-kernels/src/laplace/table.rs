//! K₀(kP) and K₁(kP) at one k, as piecewise Taylor polynomials in x = |k|P.
//!
//! Below x = 4 there are eight cells to an octave, and above it each is 0.5 wide. No cell reaches further than 1/17
//! of the way to the singularity at 0, so twelve terms leave 17⁻¹² ≈ 2e-15.

use num_complex::Complex64;

use super::bessel::shifted_pair;
use super::lanes::multiply_add;

const TERMS: usize = 12;
/// The step from one centre to the next is twice as long, and needs more terms.
const STEP_TERMS: usize = 16;
/// Cells between two calls of the library, which keep rounding errors from adding up.
const RESTART: u64 = 32;
/// Dropping this many bits of a float leaves its exponent and three bits of its fraction.
const DROPPED_BITS: u32 = 49;
const EVEN_FROM: f64 = 4.0;
const EVEN_WIDTH: f64 = 0.5;
const FIRST_EVEN_CELL: u64 = EVEN_FROM.to_bits() >> DROPPED_BITS;

/// Real and imaginary parts of K₀, then of K₁.
pub(super) type Pair = [f64; 4];

#[repr(C, align(32))]
struct Cell {
    /// Of the powers of (x − centre)/half-width.
    coefficients: [Pair; TERMS],
    centre: f64,
    inverse_half_width: f64,
}

/// Both functions times e^(k shift), over one range of distances.
pub(super) struct Table {
    pub(super) wavenumber: Complex64,
    size: f64,
    last_cell: u64,
    /// From the farthest inward.
    cells: Vec<Cell>,
}

#[inline(always)]
fn cell_of(x: f64) -> u64 {
    let even = (x * (1.0 / EVEN_WIDTH)) as i64 as u64 + (FIRST_EVEN_CELL - (EVEN_FROM / EVEN_WIDTH) as u64);
    if x < EVEN_FROM { x.to_bits() >> DROPPED_BITS } else { even }
}

fn start_of(cell: u64) -> f64 {
    match cell.checked_sub(FIRST_EVEN_CELL) {
        Some(beyond) => EVEN_FROM + beyond as f64 * EVEN_WIDTH,
        None => f64::from_bits(cell << DROPPED_BITS),
    }
}

impl Table {
    /// How many cells cover these distances.
    pub(super) fn cells_for(wavenumber: Complex64, [nearest, farthest]: [f64; 2]) -> u64 {
        let size = wavenumber.norm();
        cell_of(size * farthest).saturating_sub(cell_of(size * nearest)) + 1
    }

    pub(super) fn new(wavenumber: Complex64, distances: [f64; 2], shift: f64) -> Self {
        let size = wavenumber.norm();
        let last_cell = cell_of(size * distances[1]);
        let count = Self::cells_for(wavenumber, distances);
        let mut cells = Vec::with_capacity(count as usize);
        let mut at_centre = [Complex64::ZERO; 2];
        // Inward, since K grows that way and the other solution of Bessel's equation dies out.
        for inward in 0..count {
            let cell = last_cell - inward;
            let [before, start, end] = [cell.saturating_sub(1), cell, cell + 1].map(start_of);
            let (centre, half_width) = (start.midpoint(end), (end - start) / 2.0);
            if inward % RESTART == 0 {
                at_centre = shifted_pair(wavenumber, centre / size, shift);
            }
            let terms = taylor(at_centre, wavenumber * (half_width / size), half_width / centre);
            let coefficients = std::array::from_fn(|n| terms[n]);
            cells.push(Cell { coefficients, centre, inverse_half_width: half_width.recip() });
            let [a, b, c, d] = horner::<false>(&terms, (before.midpoint(start) - centre) / half_width);
            at_centre = [Complex64::new(a, b), Complex64::new(c, d)];
        }
        Self { wavenumber, size, last_cell, cells }
    }

    /// The pair at a distance within the table's range, give or take rounding.
    #[inline(always)]
    pub(super) fn at<const FUSED: bool>(&self, distance: f64) -> Pair {
        let x = self.size * distance;
        let cell = &self.cells[(self.last_cell.saturating_sub(cell_of(x)) as usize).min(self.cells.len() - 1)];
        horner::<FUSED>(&cell.coefficients, (x - cell.centre) * cell.inverse_half_width)
    }
}

#[inline(always)]
fn horner<const FUSED: bool>(terms: &[Pair], t: f64) -> Pair {
    let mut sum = terms[terms.len() - 1];
    for term in terms.iter().rev().skip(1) {
        for part in 0..4 {
            sum[part] = multiply_add::<FUSED>(sum[part], t, term[part]);
        }
    }
    sum
}

/// The series in t of a = K₀(z + δt) and b = K₁(z + δt), with ρ = δ/z. From K₀′ = −K₁ and K₁′ = −K₀ − K₁/z:
/// aₙ₊₁ = −δ bₙ/(n + 1) and bₙ₊₁ = −ρ bₙ − δ (aₙ + ρ aₙ₋₁)/(n + 1).
fn taylor([mut a, mut b]: [Complex64; 2], delta: Complex64, rho: f64) -> [Pair; STEP_TERMS] {
    let mut terms = [[0.0; 4]; STEP_TERMS];
    let mut earlier = Complex64::ZERO;
    for (n, term) in terms.iter_mut().enumerate() {
        *term = [a.re, a.im, b.re, b.im];
        let step = delta * (-1.0 / (n + 1) as f64);
        (earlier, a, b) = (a, step * b, step * (a + earlier * rho) - b * rho);
    }
    terms
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_matches_the_library() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..60 {
            let angle = (2.0 * random.f64()).min(std::f64::consts::FRAC_PI_2);
            let wavenumber = Complex64::from_polar(10f64.powf(6.0 * random.f64() - 4.0), angle);
            let table = Table::new(wavenumber, [1e-7, 2.0], 0.5);
            for distance in (0..100).map(|_| 2.0 * 10f64.powf(-7.3 * random.f64().powi(2))).chain([1e-7, 2.0]) {
                let exact = shifted_pair(wavenumber, distance, 0.5);
                for [a, b, c, d] in [table.at::<true>(distance), table.at::<false>(distance)] {
                    assert!((Complex64::new(a, b) - exact[0]).norm() < 1e-13 * exact[0].norm());
                    assert!((Complex64::new(c, d) - exact[1]).norm() < 1e-13 * exact[1].norm());
                }
            }
        }
    }
}
