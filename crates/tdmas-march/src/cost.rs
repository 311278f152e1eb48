//! What a run will take, from a count of its operations and arrays.

use tdmas_kernels::transient::Spline;
use tdmas_model::{Cost, LIGHT_SPEED};

use crate::Error;
use crate::history::BATCH;
use crate::lags::Lags;
use crate::map::{NODES, TABLE_ROWS};
use crate::march::CHECKS_AT_ONCE;
use crate::scheme::Scheme;
use crate::setup::{Setup, Watch};

/// Seconds for one multiplication and addition in a product of matrices.
const PRODUCT: f64 = 6e-11;
/// Seconds for one value of a signal, through its FFTs or as a kernel's weight of order 6.
const SAMPLE: f64 = 2e-8;
/// Seconds for one value of a line current's field, where it is interpolated from a few.
const LINE_SAMPLE: f64 = 3e-7;

/// The sizes that set the cost. They are real numbers, since a slipped unit can make them huge.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Size {
    scheme: Scheme,
    plane_wave: bool,
    wavelength: f64,
    /// The length of all surfaces together.
    perimeter: f64,
    sources: f64,
    points: f64,
    steps: f64,
    step: f64,
    reach: f64,
    check_stride: f64,
    watched: f64,
    times: f64,
    /// For a map, the distances that are tabulated.
    distances: Option<f64>,
    pub(crate) reflection_samples: f64,
}

impl Size {
    /// The size with no sources yet.
    pub(crate) fn new(setup: &Setup, watch: &Watch<'_>, perimeter: f64) -> Self {
        let (wavelength, watched) = (setup.band.wavelength(), watch.points.len() as f64);
        let distances = watch.is_map.then(|| {
            let span = watch.points.iter().map(|&point| (point - watch.points[0]).length()).fold(0.0, f64::max);
            (TABLE_ROWS as f64 * watched).min(2.0 * TABLE_ROWS as f64 + 10.0 * (span + perimeter / 2.0) / wavelength)
        });
        Self {
            scheme: setup.scheme,
            plane_wave: setup.plane_wave,
            wavelength,
            perimeter,
            sources: 0.0,
            points: 0.0,
            steps: 0.0,
            step: 0.0,
            reach: 0.0,
            check_stride: 1.0,
            watched,
            times: watch.times as f64,
            distances,
            reflection_samples: 0.0,
        }
    }

    pub(crate) fn with_layout(&mut self, sources: f64, points: f64) {
        (self.sources, self.points) = (sources, points.max(sources));
    }

    pub(crate) fn with_time(&mut self, setup: &Setup, steps: f64) {
        (self.scheme, self.step, self.steps, self.reach) = (setup.scheme, setup.step, steps, setup.reach);
        self.check_stride = setup.check_stride() as f64;
    }

    /// The cost of the matrices, which the number of steps changes little, and that of the history.
    fn parts(&self) -> [Cost; 2] {
        let (n, m, steps, depth) = (self.sources, self.points, self.steps, self.scheme.look_ahead as f64);
        let [near, modes] = Lags::counts(&self.scheme, self.reach, steps);
        let (slots, ratio) = ((near + modes).max(16.0), self.scheme.oversampling() as f64);
        let inputs = ratio * near + 2.0 * modes;
        let weights = 2.0 * m * n * inputs * SAMPLE / if self.scheme.spline == Spline::Constant { 10.0 } else { 2.0 };
        let folds = 2.0 * m * n * inputs * (slots + depth);
        let gain = (depth * n).powi(2) * (depth * n / 6.0 + m) + if depth == 1.0 { 16.0 * m * n * n } else { 0.0 };
        let matrices = Cost {
            seconds: weights + PRODUCT * (folds + gain + depth * m * n * n * slots),
            bytes: 8.0
                * (m * n * (slots + 3.0 * depth)
                    + n * n * (slots + depth * depth + BATCH as f64)
                    + n * slots * (BATCH + CHECKS_AT_ONCE) as f64
                    + 4.0 * inputs * slots
                    + if depth == 1.0 { m * m } else { 0.0 }),
        };

        let marching = n * (n * (slots + 4.0 * BATCH as f64) + m * depth + 2.0 * n * slots / self.check_stride);
        let drive = 2.0 * m * ratio * if self.plane_wave { SAMPLE } else { LINE_SAMPLE };
        let (fields, field_bytes) = match self.distances {
            None => (self.watched * (3.0 * n * steps + 6.0 * self.times) * SAMPLE, 24.0 * self.watched * self.times),
            Some(distances) => (
                n * distances * (steps + 4.0 * self.times) * SAMPLE
                    + n * self.watched * (4.0 * SAMPLE + self.times * NODES as f64 * 8.0 * PRODUCT),
                self.watched * (8.0 * self.times + 8.0 * n) + TABLE_ROWS as f64 * (56.0 * steps + 16.0 * self.times),
            ),
        };
        let per_step = m * (1.0 + self.check_stride.recip()) + 5.0 * n + if n > 0.0 { 160.0 } else { 0.0 };
        let history = Cost {
            seconds: steps * (PRODUCT * marching + drive) + fields + 10.0 * SAMPLE * self.reflection_samples,
            bytes: 8.0 * (steps * per_step + 24.0 * self.reflection_samples) + field_bytes,
        };
        [matrices, history]
    }

    /// The cost, if it is within `limit`.
    pub(crate) fn check(&self, limit: &Cost) -> Result<Cost, Error> {
        let [matrices, history] = self.parts();
        let expected = Cost { seconds: matrices.seconds + history.seconds, bytes: matrices.bytes + history.bytes };
        // Beyond this no index fits, whatever the limit.
        if expected.is_within(limit) && expected.bytes < 1e15 {
            return Ok(expected);
        }
        let share = |cost: Cost| (cost.seconds / limit.seconds).max(cost.bytes / limit.bytes);
        let others = self.scheme.alternatives();
        let count = |value: f64| match value {
            1.0..1e7 => format!("{value:.0}"),
            _ => format!("{value:.1e}"),
        };
        let driver = if share(matrices) >= share(history) {
            let span = self.reach * self.step * LIGHT_SPEED;
            let across =
                if span > 0.0 { format!(" in a scene {} steps across", count(self.reach)) } else { String::new() };
            format!(
                "it takes {} sources or more{across}, for surfaces {:.3e} m long, which is {} wavelengths at the \
                 top of the pulse's band; check the units of the sizes, the pulse and any `time_step`, or use {others}",
                count(self.sources),
                self.perimeter,
                count(self.perimeter / self.wavelength)
            )
        } else if self.watched * self.times > self.steps * self.sources.max(1.0) + self.reflection_samples {
            format!("the field is wanted at {} points and {} times; ask for fewer", self.watched, self.times)
        } else {
            format!(
                "the history is {} steps long; check the units of `time.end`, the pulse and `time_step`, shorten the \
                 window, or use {others}",
                count(self.steps.max(self.reflection_samples))
            )
        };
        Err(Error::TooLarge { expected, limit: *limit, driver })
    }
}
