//! What a pair of basis functions brings to the matrix.

use num_complex::Complex64;

use crate::lanes::Lanes;

/// Four integrals between a function at x on one panel and a function at y on another. The kernels are G;
/// G times the product of the normals; ∂G/∂n at y; and ∂G/∂n at x.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) re: Lanes,
    pub(crate) im: Lanes,
}

impl Entry {
    pub(crate) fn plus(mut self, other: Self) -> Self {
        for lane in 0..4 {
            (self.re[lane], self.im[lane]) = (self.re[lane] + other.re[lane], self.im[lane] + other.im[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn scaled(mut self, factor: f64) -> Self {
        for lane in 0..4 {
            (self.re[lane], self.im[lane]) = (self.re[lane] * factor, self.im[lane] * factor);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn get(&self, integral: usize) -> Complex64 {
        Complex64::new(self.re[integral], self.im[integral])
    }
}

/// Which of the four integrals take a function's derivative along the panel, in place of its value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pairing {
    /// None.
    Values,
    /// The first.
    Slopes,
    /// The first, and the double layers at the point whose normal they do not hold. The derivatives then stand for a flux.
    Mixed,
}

impl Pairing {
    /// What a function with this value and derivative brings to each integral: at x, and at y.
    #[inline(always)]
    pub(crate) fn lanes(self, value: f64, slope: f64) -> [Lanes; 2] {
        match self {
            Self::Values => [[value; 4]; 2],
            Self::Slopes => [[slope, value, value, value]; 2],
            Self::Mixed => [[slope, value, slope, value], [slope, value, value, slope]],
        }
    }
}

/// Which part of the double layers' kernel is wanted. Apart, each keeps its own digits at the lowest frequencies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Terms {
    All,
    /// Its limit at k = 0. The first two integrals are then of no use.
    Static,
    /// The rest.
    Dynamic,
}
