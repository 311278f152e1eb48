//! A low-pass filter that is short in time, for waveforms that no band holds.
//!
//! A sharp cut rings for ever, and undoing the damping would magnify the ringing. F(s) = e^(−y) Σ yʲ/j! over the
//! first few j, with y = −(sτ)², is flat at low frequencies and is a Gaussian times a polynomial in time as well.

use num_complex::Complex64;

const FLATNESS: u32 = 12;

/// The filter F.
#[derive(Debug, Clone, Copy)]
pub(super) struct Taper {
    tau: f64,
    /// y at the top of the band.
    edge: f64,
}

fn gain(y: Complex64) -> Complex64 {
    (-y).exp() * (1..FLATNESS).rev().fold(Complex64::ONE, |sum, j| 1.0 + sum * y / f64::from(j))
}

impl Taper {
    /// The filter that has fallen to `level` at the angular frequency `top`.
    pub(super) fn new(top: f64, level: f64) -> Self {
        let edge = (FLATNESS..200).map(f64::from).find(|&y| gain(y.into()).re < level).unwrap_or(200.0);
        Self { tau: edge.sqrt() / top, edge }
    }

    /// The same filter for `share` of the band.
    pub(super) fn narrowed(self, share: f64) -> Self {
        Self { tau: self.tau / share, ..self }
    }

    /// F(s).
    pub(super) fn at(self, s: Complex64) -> Complex64 {
        gain(-(s * self.tau).powi(2))
    }

    /// How far the filter reaches to either side in time, in s.
    pub(super) fn reach(self) -> f64 {
        2.0 * self.tau * self.edge.sqrt()
    }
}
