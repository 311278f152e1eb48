//! What a caller may choose.

use tdmas_geom::Placement;
use tdmas_kernels::transient::Spline;
use tdmas_model::Cost;

use crate::Error;

/// The settings of a run. Whatever is left out is chosen from the pulse's band and the contours.
///
/// The fields have the names of their keys under `solver.march` in a scene.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The order of the B-splines in time: 1, the paper's scheme and the default, or 6.
    pub order: Option<u32>,
    /// Δt, in s.
    pub time_step: Option<f64>,
    /// N, the number of auxiliary sources in each body.
    pub sources: Option<usize>,
    /// M, the number of matching points on each body. M = N gives the explicit scheme.
    pub matching_points: Option<usize>,
    /// The dipole's share of each source, from 0 to 1. The default is 0.5.
    pub alpha: Option<f64>,
    /// Where the sources go.
    pub placement: Option<Placement>,
    /// The length kept of a half plane, in m.
    pub extent: Option<f64>,
    /// A run that is expected to cost more is refused.
    pub limit: Cost,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            order: None,
            time_step: None,
            sources: None,
            matching_points: None,
            alpha: None,
            placement: None,
            extent: None,
            limit: Cost::DEFAULT_LIMIT,
        }
    }
}

impl Settings {
    /// The given order, with all else left to the solver.
    pub fn of_order(order: u32) -> Self {
        Self { order: Some(order), ..Self::default() }
    }

    pub(crate) fn spline(&self) -> Spline {
        if self.order == Some(6) { Spline::Quintic } else { Spline::Constant }
    }

    /// Whether M = N was asked for.
    pub(crate) fn is_square(&self) -> bool {
        self.sources.is_some() && self.sources == self.matching_points
    }

    /// Checks what can be checked without the problem.
    pub(crate) fn validate(&self) -> Result<(), Error> {
        fn check<T: Copy + std::fmt::Debug>(
            key: &'static str,
            value: Option<T>,
            holds: impl Fn(T) -> bool,
            range: &str,
        ) -> Result<(), Error> {
            match value {
                Some(value) if !holds(value) => Err(Error::setting(key, format!("must be {range}, and is {value:?}"))),
                _ => Ok(()),
            }
        }
        let positive = |value: f64| value > 0.0 && value.is_finite();
        check("order", self.order, |order| order == 1 || order == 6, "1 or 6")?;
        check("time_step", self.time_step, positive, "a positive time")?;
        check("sources", self.sources, |count| count >= 3, "at least 3")?;
        let least = self.sources.unwrap_or(3);
        let enough = format!("at least the number of sources, {least} (four times as many is usual)");
        check("matching_points", self.matching_points, |count| count >= least, &enough)?;
        check("alpha", self.alpha, |alpha| (0.0..=1.0).contains(&alpha), "from 0 to 1")?;
        check("extent", self.extent, positive, "a positive length")?;
        match self.placement {
            Some(Placement::Scale(scale)) => {
                let range = "between 0 and 1, so that the sources are inside the body";
                check("placement.scale", Some(scale), |scale| scale > 0.0 && scale < 1.0, range)
            }
            Some(Placement::Offset(depth)) => check("placement.offset", Some(depth), positive, "a positive length"),
            _ => Ok(()),
        }
    }
}
