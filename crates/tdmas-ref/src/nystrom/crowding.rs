//! A change of variable that crowds a panel's nodes toward a corner.
//!
//! The distance from the corner goes as the cube of the panel's coordinate x. The field at a right angle, a series in
//! powers of r^⅔, is then smooth in x, and at any other angle it is three times as smooth as in r.

/// Which end of a panel its nodes crowd toward. It maps x to the curve's coordinate ξ, both in [−1, 1].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Crowding {
    Even,
    Start,
    End,
}

impl Crowding {
    /// The x of the crowded end.
    fn corner(self) -> Option<f64> {
        match self {
            Self::Even => None,
            Self::Start => Some(-1.0),
            Self::End => Some(1.0),
        }
    }

    /// ξ and dξ/dx.
    pub(super) fn map(self, x: f64) -> (f64, f64) {
        let Some(corner) = self.corner() else { return (x, 1.0) };
        let t = (1.0 - corner * x) / 2.0;
        (corner * (1.0 - 2.0 * t.powi(3)), 3.0 * t * t)
    }

    /// The x of a ξ.
    pub(super) fn unmap(self, xi: f64) -> f64 {
        self.corner().map_or(xi, |corner| corner * (1.0 - 2.0 * ((1.0 - corner * xi) / 2.0).cbrt()))
    }

    /// The most that ξ changes within `radius` of `x` in the complex plane.
    pub(super) fn spread(self, x: f64, radius: f64) -> f64 {
        let Some(corner) = self.corner() else { return radius };
        let (t, step) = ((1.0 - corner * x) / 2.0, radius / 2.0);
        2.0 * step * (3.0 * t * (t + step) + step * step)
    }

    /// The slope of the chord of ξ between two x.
    pub(super) fn secant(self, x: f64, y: f64) -> f64 {
        let Some(corner) = self.corner() else { return 1.0 };
        let [a, b] = [x, y].map(|x| (1.0 - corner * x) / 2.0);
        a * a + a * b + b * b
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inverse_the_slopes_and_the_spread_agree_with_the_map() {
        for crowding in [Crowding::Even, Crowding::Start, Crowding::End] {
            assert_eq!([-1.0, 1.0].map(|x| crowding.map(x).0), [-1.0, 1.0]);
            for (x, y) in [(-0.9, -0.7), (0.3, -0.2), (0.6, 0.95)] {
                let ((xi, slope), (eta, _)) = (crowding.map(x), crowding.map(y));
                assert!((crowding.unmap(xi) - x).abs() < 1e-13);
                assert!((crowding.secant(x, y) * (x - y) - (xi - eta)).abs() < 1e-14);
                assert!((crowding.secant(x, x) - slope).abs() < 1e-14);
                assert!((xi - eta).abs() <= crowding.spread(x, (x - y).abs()) + 1e-14);
            }
        }
    }
}
