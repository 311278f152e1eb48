//! What radiates, and what is measured.

use num_complex::Complex64;
use tdmas_geom::Vec2;

/// A monopole and a dipole at one place: u = K₀(kP) + μ (a·e) K₁(kP) at distance P along the unit vector e.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PointSource {
    /// Where it is.
    pub position: Vec2,
    /// a, a unit vector.
    pub axis: Vec2,
    /// μ.
    pub dipole: Complex64,
}

impl PointSource {
    /// u = K₀(kP).
    pub fn monopole(position: Vec2) -> Self {
        Self { position, axis: Vec2::ZERO, dipole: Complex64::ZERO }
    }
}

/// The measurement `of_value` · u + `of_slope` · v at one place, where v = n·∇u/k.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    /// Where it is taken.
    pub position: Vec2,
    /// n, a unit vector.
    pub direction: Vec2,
    /// The weight of u.
    pub of_value: Complex64,
    /// The weight of v.
    pub of_slope: Complex64,
}

impl Target {
    /// Measures u.
    pub fn value_at(position: Vec2) -> Self {
        Self { position, direction: Vec2::ZERO, of_value: Complex64::ONE, of_slope: Complex64::ZERO }
    }

    /// Measures v along `direction`.
    pub fn slope_at(position: Vec2, direction: Vec2) -> Self {
        Self { position, direction, of_value: Complex64::ZERO, of_slope: Complex64::ONE }
    }
}

/// How many targets the inner loops take at a time.
pub(super) const LANES: usize = 16;

/// One number for each of [`LANES`] targets.
pub(super) type Lanes = [f64; LANES];

/// [`LANES`] targets, field by field, so that a loop over them becomes SIMD.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(super) struct Bundle([Lanes; 8]);

impl Bundle {
    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Target {
        let fields = &self.0;
        Target {
            position: Vec2::new(fields[0][lane], fields[1][lane]),
            direction: Vec2::new(fields[2][lane], fields[3][lane]),
            of_value: Complex64::new(fields[4][lane], fields[5][lane]),
            of_slope: Complex64::new(fields[6][lane], fields[7][lane]),
        }
    }
}

/// A list of targets, laid out for the inner loops.
#[derive(Debug, Clone, Default)]
pub struct Targets {
    /// The last bundle is filled up with copies of the last target.
    pub(super) bundles: Vec<Bundle>,
    count: usize,
}

impl Targets {
    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Target> {
        (0..self.count).map(|index| self.bundles[index / LANES].get(index % LANES))
    }
}

impl FromIterator<Target> for Targets {
    fn from_iter<List: IntoIterator<Item = Target>>(list: List) -> Self {
        let list: Vec<Target> = list.into_iter().collect();
        let bundle = |some: &[Target]| {
            let mut fields = [[0.0; LANES]; 8];
            for lane in 0..LANES {
                let Target { position: at, direction: along, of_value, of_slope } = some[lane.min(some.len() - 1)];
                let values = [at.x, at.y, along.x, along.y, of_value.re, of_value.im, of_slope.re, of_slope.im];
                fields.iter_mut().zip(values).for_each(|(field, value)| field[lane] = value);
            }
            Bundle(fields)
        };
        Self { bundles: list.chunks(LANES).map(bundle).collect(), count: list.len() }
    }
}
