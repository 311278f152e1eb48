//! The random numbers of a scene.

use std::f64::consts::TAU;

/// Draws the numbers of a scene, each to four figures so that a miss is easy to read.
pub(super) struct Dice(pub(super) fastrand::Rng);

pub(super) fn rounded(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap_or(value)
}

impl Dice {
    pub(super) fn between(&mut self, from: f64, to: f64) -> f64 {
        rounded(from + (to - from) * self.0.f64())
    }

    pub(super) fn decades(&mut self, from: f64, to: f64) -> f64 {
        rounded(10.0_f64.powf(self.between(from, to)))
    }

    pub(super) fn point(&mut self, nearest: f64, farthest: f64) -> [f64; 2] {
        let (distance, angle) = (self.between(nearest, farthest), self.between(0.0, TAU));
        [distance * angle.cos(), distance * angle.sin()].map(rounded)
    }

    pub(super) fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.usize(..choices.len())]
    }

    pub(super) fn one_in(&mut self, count: u8) -> bool {
        self.0.u8(..count) == 0
    }
}
