//! How much of a half plane is kept.

use tdmas_geom::{Boundary, HalfPlane, Vec2};
use tdmas_model::{LIGHT_SPEED, Problem, Source};

use crate::band::Band;
use crate::setup::Watch;

/// What is kept beyond the last place that can be heard, in wavelengths at the top of the band.
const MARGIN: f64 = 1.0;
/// The default extent stops at this many wavelengths past the probes, since the cost grows as its fourth power.
const MOST_WAVELENGTHS: f64 = 16.0;

/// The strip that stands for `plane`, and a warning if its ends can be heard though its length was left to the solver.
pub(crate) fn strip(
    problem: &Problem,
    plane: HalfPlane,
    band: &Band,
    watch: &Watch<'_>,
    extent: Option<f64>,
) -> (Boundary, Option<String>) {
    // Waves start at the line current, or else at the bodies.
    let bounds = problem.bounds().unwrap_or_default();
    let radius = bounds.size().to_vec2().length() / 2.0;
    let (center, spread, head_start) = match problem.source {
        Source::LineCurrent { position } => (position, 0.0, 0.0),
        Source::PlaneWave { direction } => {
            let center = bounds.center().to_vec2();
            (center, radius, direction.dot(center) - 2.0 * radius)
        }
    };
    let middle = plane.to_local(center).x;
    if let Some(extent) = extent {
        return (Boundary::Strip { plane, middle, extent }, None);
    }
    let local = |point: Vec2| plane.to_local(point) - Vec2::new(middle, 0.0);
    let (height, longest_path) = (local(center).y, LIGHT_SPEED * (watch.latest - band.audible) - head_start);
    // The places heard at a point lie within an ellipse whose foci are that point and the centre.
    let audible = watch.points.iter().map(|&point| local(point)).filter_map(|point| {
        let path = |x: f64| x.hypot(height) + (x - point.x.abs()).hypot(point.y);
        let (mut heard, mut unheard) = (point.x.abs() * height / (height + point.y.max(0.0)), longest_path);
        (path(heard) < longest_path).then(|| {
            for _ in 0..24 {
                let x = heard.midpoint(unheard);
                *(if path(x) < longest_path { &mut heard } else { &mut unheard }) = x;
            }
            [unheard, point.x.abs()]
        })
    });
    let [heard, farthest] = audible.fold([0.0_f64; 2], |most, next| [most[0].max(next[0]), most[1].max(next[1])]);
    let bodies = problem.bounds().map_or(0.0, |_| local(bounds.center().to_vec2()).x.abs() + radius);
    let wanted = heard.max(spread).max(2.0 * height.min(heard)) + MARGIN * band.wavelength().min(4.0 * height);
    let half = wanted.min(farthest.max(bodies) + 3.0 * height + MOST_WAVELENGTHS * band.wavelength());
    let warning = (half < heard).then(|| {
        format!(
            "the half plane is cut to {:.3} m, and a weak echo of its ends can reach a probe within the window; \
             set `extent` to {:.3} m to keep it out, or use the `spectral` solver",
            2.0 * half,
            2.0 * wanted
        )
    });
    (Boundary::Strip { plane, middle, extent: 2.0 * half }, warning)
}
