//! The vacuum, with the CODATA 2018 permeability.

/// c, in m/s.
pub const LIGHT_SPEED: f64 = 299_792_458.0;
/// μ₀, in H/m.
pub const MU_0: f64 = 1.256_637_062_12e-6;
/// ε₀, in F/m.
pub const EPSILON_0: f64 = 1.0 / (MU_0 * LIGHT_SPEED * LIGHT_SPEED);
/// η = μ₀ c, in Ω.
pub const ETA_0: f64 = MU_0 * LIGHT_SPEED;
