//! K₀(kP) and K₁(kP) at one k, as piecewise Taylor polynomials in x = |k|P.
//!
//! Below x = 6.5 there are eight cells to an octave, and above it each is 0.75 wide. No cell reaches further than 1/17
//! of the way to the singularity at 0, so twelve terms leave 17⁻¹² ≈ 2e-15.

use num_complex::Complex64;

use super::bessel::shifted_pair;
use super::lanes::{ROUNDER, multiply_add};

const TERMS: usize = 12;
/// The step from one centre to the next is twice as long, and needs more terms.
const STEP_TERMS: usize = 16;
/// Cells between two calls of the library, which keep rounding errors from adding up.
const RESTART: u64 = 32;
/// Dropping this many bits of a float leaves its exponent and three bits of its fraction.
const DROPPED_BITS: u32 = 49;
const EVEN_FROM: f64 = 6.5;
const EVEN_WIDTH: f64 = 0.75;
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
    let rounded = (x - EVEN_FROM) * (1.0 / EVEN_WIDTH) - 0.5 + ROUNDER;
    let even = rounded.to_bits().wrapping_sub(ROUNDER.to_bits() - FIRST_EVEN_CELL);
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
            let [a, b, c, d] =
                horner::<false, STEP_TERMS, 1>([&terms], [(before.midpoint(start) - centre) / half_width])[0];
            at_centre = [Complex64::new(a, b), Complex64::new(c, d)];
        }
        Self { wavenumber, size, last_cell, cells }
    }

    /// The cell for a distance within the table's range, give or take rounding.
    #[inline(always)]
    pub(super) fn locate(&self, distance: f64) -> usize {
        (self.last_cell.saturating_sub(cell_of(self.size * distance)) as usize).min(self.cells.len() - 1)
    }

    /// The pairs at `N` distances, each with its cell from [`Self::locate`].
    #[inline(always)]
    pub(super) fn at<const FUSED: bool, const N: usize>(&self, cells: &[usize; N], distances: &[f64; N]) -> [Pair; N] {
        let (mut terms, mut t) = ([&self.cells[0].coefficients; N], [0.0; N]);
        for i in 0..N {
            let cell = &self.cells[cells[i]];
            (terms[i], t[i]) = (&cell.coefficients, (self.size * distances[i] - cell.centre) * cell.inverse_half_width);
        }
        horner::<FUSED, TERMS, N>(terms, t)
    }
}

/// `N` polynomials in step, so that the processor need not wait for each product.
#[inline(always)]
fn horner<const FUSED: bool, const LENGTH: usize, const N: usize>(
    terms: [&[Pair; LENGTH]; N],
    t: [f64; N],
) -> [Pair; N] {
    let mut sums = [[0.0; 4]; N];
    for power in (0..LENGTH).rev() {
        for (i, sum) in sums.iter_mut().enumerate() {
            for (part, term) in sum.iter_mut().zip(terms[i][power]) {
                *part = multiply_add::<FUSED>(*part, t[i], term);
            }
        }
    }
    sums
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
                let places = [table.locate(distance)];
                for [[a, b, c, d]] in
                    [table.at::<true, 1>(&places, &[distance]), table.at::<false, 1>(&places, &[distance])]
                {
                    assert!((Complex64::new(a, b) - exact[0]).norm() < 1e-13 * exact[0].norm());
                    assert!((Complex64::new(c, d) - exact[1]).norm() < 1e-13 * exact[1].norm());
                }
            }
        }
    }
}
