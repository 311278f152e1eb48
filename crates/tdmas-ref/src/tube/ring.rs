//! Iₙ and Kₙ of every order at one radius, by slopes and ratios that stay in range.

use num_complex::Complex64;

use crate::bessel::{RisingK, i_slopes};

/// One order at one radius.
#[derive(Clone, Copy)]
pub(super) struct Order {
    /// Iₙ′/Iₙ and Kₙ′/Kₙ.
    pub(super) slopes: [Complex64; 2],
    /// Iₙ Kₙ, which is 1/(z (Iₙ′/Iₙ − Kₙ′/Kₙ)) by the Wronskian.
    pub(super) product: Complex64,
    /// Kₙ₊₁/Kₙ.
    rise: Complex64,
}

/// The first orders at z = γ · `radius`.
pub(super) struct Ring {
    pub(super) radius: f64,
    pub(super) z: Complex64,
    pub(super) orders: Vec<Order>,
    /// e^z K₀(z).
    scaled_first: Complex64,
}

impl Ring {
    pub(super) fn new(gamma: Complex64, radius: f64, count: usize) -> Self {
        let z = gamma * radius;
        let mut outgoing = RisingK::new(z);
        let order = |i_slope: Complex64| {
            let (k_slope, rise) = (outgoing.slope(), outgoing.ratio);
            outgoing.advance();
            Order { slopes: [i_slope, k_slope], product: (z * (i_slope - k_slope)).inv(), rise }
        };
        let orders = i_slopes(z, count).into_iter().map(order).collect();
        Self { radius, z, orders, scaled_first: outgoing.scaled_first }
    }

    /// For each order, Iₙ here over Iₙ at `outer`, and Kₙ at `outer` over Kₙ here. Both leave out e^(−γ · distance).
    pub(super) fn falls(&self, outer: &Self) -> Vec<[Complex64; 2]> {
        let mut of_k = outer.scaled_first / self.scaled_first;
        let pair = |(here, there): (&Order, &Order)| {
            let falls = [of_k * (here.product / there.product), of_k];
            of_k *= there.rise / here.rise;
            falls
        };
        self.orders.iter().zip(&outer.orders).map(pair).collect()
    }

    /// e^(−z)/Kₙ(z) for each order.
    pub(super) fn inverse_k(&self) -> Vec<Complex64> {
        let step = |value: &mut Complex64, order: &Order| Some(std::mem::replace(value, *value / order.rise));
        self.orders.iter().scan(self.scaled_first.inv(), step).collect()
    }
}
