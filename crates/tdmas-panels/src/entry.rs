//! What a pair of basis functions brings to the matrix.

use num_complex::Complex64;

use crate::lanes::Lanes;

/// Four integrals between a function at x on one panel and a function at y on another. The kernels are G, between the
/// derivatives in TE; G times the product of the normals; ∂G/∂n at y; and ∂G/∂n at x.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) re: Lanes,
    pub(crate) im: Lanes,
}

impl Entry {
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
