//! The discretization in time. The paper's scheme is its simplest case: order 1, with no look-ahead.

use tdmas_kernels::transient::{Derivative, Filter, FilterDesign, Spline};

/// The basis in time, and how each step is solved.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Scheme {
    pub(crate) spline: Spline,
    /// H: how many steps are solved together, of which the first is kept.
    pub(crate) look_ahead: usize,
    /// The penalty on the amplitudes' size: the Tikhonov parameter, for columns of unit norm.
    pub(crate) size_penalty: f64,
    /// The penalty on their roughness, on the same scale.
    pub(crate) roughness_penalty: f64,
}

/// The third difference, scaled to 1 at the Nyquist frequency. Unstable modes oscillate fast and the pulse does not, so
/// a penalty on this damps them at a hundredth of the error that the same penalty on the size would bring.
pub(crate) const ROUGHNESS: [f64; 4] = [0.125, -0.375, 0.375, -0.125];

impl Scheme {
    /// The scheme for sources whose waves take up to `depth` steps to reach the surface. Each later `attempt`, counted
    /// from 0, looks further ahead and regularizes more.
    pub(crate) fn new(spline: Spline, depth: f64, attempt: usize) -> Self {
        if spline == Spline::Constant {
            return Self { spline, look_ahead: 1, size_penalty: 0.0, roughness_penalty: 0.0 };
        }
        // A step must see one whole spline, and its neighbours' waves come in. It diverges under about 1.1 depths.
        let look_ahead = (6.0 + 1.8 * depth).max(12.0) * (1.0 + 0.5 * attempt as f64);
        // The unstable modes are waves too short for the sources. A shorter step must not weaken the penalty on them.
        let oversampled = (depth / 4.0).max(1.0);
        Self {
            spline,
            look_ahead: look_ahead.min(1e9).ceil() as usize,
            size_penalty: 5e-5 * 10f64.powi(attempt as i32),
            roughness_penalty: 1e-2 * oversampled.powi(3) * 3f64.powi(attempt as i32),
        }
    }

    /// What a user who is not served by this scheme can turn to, in words.
    pub(crate) fn alternatives(&self) -> &'static str {
        match self.spline {
            Spline::Constant => "`order` 6 or the `spectral` solver",
            Spline::Quintic => "the `spectral` solver",
        }
    }

    /// How many times finer than the step the impedance is applied. At order 6 the half step makes room for a mask
    /// that vanishes at the Nyquist frequency, and with it for the exact z(s).
    pub(crate) fn oversampling(&self) -> usize {
        match self.spline {
            Spline::Constant => 1,
            Spline::Quintic => 2,
        }
    }

    /// One basis function as a sum of those of the fine step.
    pub(crate) fn basis_mask(&self) -> Filter {
        let taps = match self.spline {
            Spline::Constant => vec![1.0],
            Spline::Quintic => [1.0, 6.0, 15.0, 20.0, 15.0, 6.0, 1.0].map(|tap| tap / 32.0).to_vec(),
        };
        Filter { taps, advance: 0 }
    }

    /// A mask that leaves a well sampled signal as it is.
    pub(crate) fn signal_mask(&self) -> Filter {
        match self.spline {
            Spline::Constant => self.basis_mask(),
            Spline::Quintic => half_band(),
        }
    }

    /// Makes filters under `mask` for `steps` steps of length `step`.
    pub(crate) fn design(&self, mask: &Filter, step: f64, steps: usize) -> FilterDesign {
        let derivative = match self.spline {
            Spline::Constant => Derivative::Backward,
            Spline::Quintic => Derivative::Exact,
        };
        FilterDesign::new(derivative, mask, step / self.oversampling() as f64, steps * self.oversampling())
    }

    /// The fine sample at which the condition of `step` is enforced: the last of that step.
    pub(crate) fn fine_index(&self, step: usize) -> usize {
        self.oversampling() * (step + 1) - 1
    }
}

/// The maximally flat low-pass filter of order 8: the mean of a sample and of its interpolant from the odd neighbours.
pub(crate) fn half_band() -> Filter {
    let taps = [-5, 0, 49, 0, -245, 0, 1225, 2048, 1225, 0, -245, 0, 49, 0, -5];
    Filter { taps: taps.map(|tap| f64::from(tap) / 4096.0).to_vec(), advance: 7 }
}
