//! The weights of many pairs at many lags, with SIMD chosen at run time.
//!
//! The weight of lag j is the field, at time j + 1, of the amplitude B(t): a B-spline of order p on [0, p]. With
//! U the step response it is S(j + 1) − S(j), where S is U smoothed by the B-spline of order p − 1.
//!
//! No operation is fused or reordered, so every instruction set gives the same bits.

#![allow(clippy::needless_range_loop, reason = "plain loops over the lanes are what the compiler vectorizes")]

use std::sync::LazyLock;

use multiversion::multiversion;

use super::Pair;
use super::line_current::unit_gauss;

/// Pairs that are worked on together.
const LANES: usize = 16;
/// Gauss nodes in each step of the smoothing integral.
const NODES: usize = 6;
/// 24 B₅(q + 1 − f) as a polynomial in f, for each of the five steps q that this spline covers.
const QUARTIC: [[f64; 5]; 5] = [
    [1.0, -4.0, 6.0, -4.0, 1.0],
    [11.0, -12.0, -6.0, 12.0, -4.0],
    [11.0, 12.0, -6.0, -12.0, 6.0],
    [1.0, 4.0, 6.0, 4.0, -4.0],
    [0.0, 0.0, 0.0, 0.0, 1.0],
];

/// B₅ in the middle of its first three steps. As a quadrature rule, these are exact to degree 5.
const MIDDLES: [f64; 3] = [1.0 / 384.0, 76.0 / 384.0, 230.0 / 384.0];
/// This many steps behind its front, a step response is smooth enough for that rule to give nine digits.
const CALM: f64 = 12.0;

static GAUSS: LazyLock<[[f64; NODES]; 2]> = LazyLock::new(unit_gauss);

type Lanes = [f64; LANES];

/// The basis of the amplitudes in time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spline {
    /// Order 1: constant over each step.
    Constant,
    /// Order 6.
    Quintic,
}

impl Spline {
    /// The order p, which is also the number of steps that one basis function lasts.
    pub fn order(self) -> usize {
        match self {
            Self::Constant => 1,
            Self::Quintic => 6,
        }
    }
}

/// A few pairs, one in each lane. Spare lanes repeat the last.
struct Batch {
    travel: Lanes,
    pace: Lanes,
    delay: Lanes,
    u: [Lanes; 2],
    v: [Lanes; 3],
}

impl Batch {
    #[inline(always)]
    fn new(pairs: &[Pair]) -> Self {
        let mut batch = Self {
            travel: [0.0; LANES],
            pace: [0.0; LANES],
            delay: [0.0; LANES],
            u: [[0.0; LANES]; 2],
            v: [[0.0; LANES]; 3],
        };
        for lane in 0..LANES {
            let pair = &pairs[lane.min(pairs.len() - 1)];
            (batch.travel[lane], batch.pace[lane], batch.delay[lane]) = (pair.travel, pair.travel.recip(), pair.delay);
            [batch.u[0][lane], batch.u[1][lane]] = pair.u;
            [batch.v[0][lane], batch.v[1][lane], batch.v[2][lane]] = pair.v;
        }
        batch
    }

    /// The step responses at `age` after the front.
    #[inline(always)]
    fn responses(&self, lane: usize, age: f64) -> [f64; 2] {
        let excess = age * self.pace[lane];
        let root = (excess * (excess + 2.0)).sqrt();
        let theta = ln(1.0 + excess + root);
        [
            self.u[0][lane] * theta + self.u[1][lane] * root,
            self.v[0][lane] * theta + (self.v[1][lane] + self.v[2][lane] * (1.0 + excess)) * root,
        ]
    }

    /// ∫ U(`lag` + f) fᵈ df over [0, 1] for d up to 4, in the variable y = √age, in which U is smooth.
    #[inline(always)]
    fn moments(&self, lag: f64, [nodes, weights]: &[[f64; NODES]; 2]) -> [[Lanes; 5]; 2] {
        let (mut low, mut width, mut start) = ([0.0; LANES], [0.0; LANES], [0.0; LANES]);
        for lane in 0..LANES {
            let age = lag - self.delay[lane];
            let span = positive_part(1.0 - positive_part(-age));
            low[lane] = positive_part(age).sqrt();
            width[lane] = span / (low[lane] + positive_part(age + 1.0).sqrt() + f64::MIN_POSITIVE);
            start[lane] = 1.0 - span;
        }
        let mut moments = [[[0.0; LANES]; 5]; 2];
        for (node, weight) in nodes.iter().zip(weights) {
            for lane in 0..LANES {
                let rise = node * width[lane];
                let y = low[lane] + rise;
                let f = start[lane] + rise * (y + low[lane]);
                let [u, v] = self.responses(lane, y * y);
                let mut factor = 2.0 * weight * width[lane] * y;
                for degree in 0..5 {
                    moments[0][degree][lane] += factor * u;
                    moments[1][degree][lane] += factor * v;
                    factor *= f;
                }
            }
        }
        moments
    }
}

#[inline(always)]
fn positive_part(x: f64) -> f64 {
    if x > 0.0 { x } else { 0.0 }
}

/// ln x for a normal, positive x, in operations that vectorize: x = 2ᵉ m with m near 1, and ln m = 2 atanh s.
#[inline(always)]
fn ln(x: f64) -> f64 {
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    let low_end = std::f64::consts::FRAC_1_SQRT_2.to_bits();
    let shifted = x.to_bits().wrapping_add(1.0_f64.to_bits() - low_end);
    let exponent = f64::from_bits(TWO_TO_52.to_bits() | (shifted >> 52)) - (TWO_TO_52 + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)).wrapping_add(low_end));
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let (s2, s4) = (s * s, (s * s) * (s * s));
    let even = 2.0 + s4 * (2.0 / 5.0 + s4 * (2.0 / 9.0 + s4 * (2.0 / 13.0 + s4 * (2.0 / 17.0))));
    let odd = 2.0 / 3.0 + s4 * (2.0 / 7.0 + s4 * (2.0 / 11.0 + s4 * (2.0 / 15.0 + s4 * (2.0 / 19.0))));
    exponent * std::f64::consts::LN_2 + s * (even + s2 * odd)
}

#[inline(always)]
fn store(row: &mut [f64], values: &Lanes) {
    match row.first_chunk_mut::<LANES>() {
        Some(whole) => *whole = *values,
        None => row.copy_from_slice(&values[..row.len()]),
    }
}

/// Fills `u` and `v` with the weights of lags `first_lag` onward: all pairs of one lag, then all of the next.
///
/// No front may arrive before `first_lag`.
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn fill_weights(spline: Spline, pairs: &[Pair], first_lag: usize, u: &mut [f64], v: &mut [f64]) {
    fill_weights_inline(spline, pairs, first_lag, [u, v]);
}

#[inline(always)]
fn fill_weights_inline(spline: Spline, pairs: &[Pair], first_lag: usize, mut out: [&mut [f64]; 2]) {
    let (gauss, pieces) = (*GAUSS, QUARTIC.map(|piece| piece.map(|coefficient| coefficient / 24.0)));
    for (index, some) in pairs.chunks(LANES).enumerate() {
        let batch = Batch::new(some);
        let arrival = some.iter().fold(f64::INFINITY, |least, pair| least.min(pair.delay));
        let calm = some.iter().fold(0.0_f64, |most, pair| most.max(pair.delay)).ceil() + CALM;
        // S(lag), then what is so far known of S(lag + 1) to S(lag + 5).
        let mut smoothed = [[[0.0; LANES]; 6]; 2];
        // U in the middle of the last five steps.
        let mut middles = [[[0.0; LANES]; 5]; 2];
        for row in 0..out[0].len() / pairs.len() {
            let lag = (first_lag + row) as f64;
            if spline == Spline::Quintic && lag + 4.0 >= calm {
                let (slot, [u, v]) = (row % 5, &mut middles);
                for lane in 0..LANES {
                    [u[slot][lane], v[slot][lane]] = batch.responses(lane, lag + 0.5 - batch.delay[lane]);
                }
            }
            if lag + 1.0 > arrival && spline == Spline::Constant {
                for lane in 0..LANES {
                    let age = positive_part(lag + 1.0 - batch.delay[lane]);
                    [smoothed[0][1][lane], smoothed[1][1][lane]] = batch.responses(lane, age);
                }
            } else if lag >= calm {
                for (sums, middles) in smoothed.iter_mut().zip(&middles) {
                    let [a, b, c, d, e] = [1, 2, 3, 4, 5].map(|age| &middles[(row + age) % 5]);
                    for i in 0..LANES {
                        sums[1][i] = MIDDLES[0] * (a[i] + e[i]) + MIDDLES[1] * (b[i] + d[i]) + MIDDLES[2] * c[i];
                    }
                }
            } else if lag + 1.0 > arrival {
                for (sums, m) in smoothed.iter_mut().zip(&batch.moments(lag, &gauss)) {
                    for (sum, c) in sums[1..].iter_mut().zip(&pieces) {
                        for i in 0..LANES {
                            sum[i] +=
                                c[0] * m[0][i] + c[1] * m[1][i] + c[2] * m[2][i] + c[3] * m[3][i] + c[4] * m[4][i];
                        }
                    }
                }
            }
            for (sums, out) in smoothed.iter_mut().zip(&mut out) {
                let mut weights = sums[1];
                for lane in 0..LANES {
                    weights[lane] -= sums[0][lane];
                }
                store(&mut out[row * pairs.len() + index * LANES..][..some.len()], &weights);
                match spline {
                    Spline::Quintic if lag < calm => {
                        *sums = [sums[1], sums[2], sums[3], sums[4], sums[5], [0.0; LANES]]
                    }
                    _ => sums[0] = sums[1],
                }
            }
        }
    }
}

/// Describes the impulse responses behind every front, each as a + b t + a remainder that decays.
///
/// `u` and `v` get the remainder of all pairs at each of `times` in turn, then all a, then all b. With t′ the time
/// since the source's impulse and R = √(t′² − T²), the responses of K₀, K₁ and K₂ are 1/R, 1/T + q/R and
/// 2t′/T² + q²/R, where q = T/(t′ + R).
#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl", "x86_64+avx2"))]
pub fn fill_tails(pairs: &[Pair], times: &[f64], u: &mut [f64], v: &mut [f64]) {
    fill_tails_inline(pairs, times, [u, v]);
}

#[inline(always)]
fn fill_tails_inline(pairs: &[Pair], times: &[f64], [u, v]: [&mut [f64]; 2]) {
    for (index, some) in pairs.chunks(LANES).enumerate() {
        let batch = Batch::new(some);
        for (row, time) in times.iter().enumerate() {
            let mut remainders = [[0.0; LANES]; 2];
            for lane in 0..LANES {
                let (age, travel) = (time - batch.delay[lane], batch.travel[lane]);
                let root = (age * (age + 2.0 * travel)).sqrt();
                let both = (root * (age + travel + root)).recip();
                let (over_root, q) = (both * (age + travel + root), both * root * travel);
                remainders[0][lane] = (batch.u[0][lane] + q * batch.u[1][lane]) * over_root;
                remainders[1][lane] = (batch.v[0][lane] + q * (batch.v[1][lane] + q * batch.v[2][lane])) * over_root;
            }
            let place = row * pairs.len() + index * LANES;
            store(&mut u[place..][..some.len()], &remainders[0]);
            store(&mut v[place..][..some.len()], &remainders[1]);
        }
    }
    for (index, pair) in pairs.iter().enumerate() {
        let (constant, slope) = (times.len() * pairs.len() + index, (times.len() + 1) * pairs.len() + index);
        let pace = pair.travel.recip();
        (u[constant], u[slope]) = (pair.u[1] * pace, 0.0);
        v[slope] = 2.0 * pair.v[2] * pace * pace;
        v[constant] = pair.v[1] * pace + v[slope] * (pair.travel - pair.delay);
    }
}

#[cfg(test)]
mod tests {
    use tdmas_geom::Vec2;

    use super::*;

    const LAGS: usize = 45;

    fn pairs() -> Vec<Pair> {
        let mut random = fastrand::Rng::with_seed(3);
        let pair = |_| {
            let [toward, axis, normal] = [(); 3].map(|()| Vec2::from_angle(7.0 * random.f64()));
            let travel = 10f64.powf(3.0 * random.f64());
            Pair::new(toward * travel, travel - 20.0 * random.f64(), random.f64(), axis, normal)
        };
        (0..LANES + 5).map(pair).collect()
    }

    fn filled(rows: usize, pairs: &[Pair], fill: impl Fn(&mut [f64], &mut [f64])) -> [Vec<f64>; 2] {
        let [mut u, mut v] = [(); 2].map(|()| vec![f64::NAN; rows * pairs.len()]);
        fill(&mut u, &mut v);
        [u, v]
    }

    /// By the recurrence of Cox and de Boor.
    fn b_spline(order: u32, x: f64) -> f64 {
        let p = f64::from(order);
        match order {
            1 => f64::from((0.0..1.0).contains(&x)),
            _ => (x * b_spline(order - 1, x) + (p - x) * b_spline(order - 1, x - 1.0)) / (p - 1.0),
        }
    }

    /// ∫ U(t) B₆′(lag + 1 − t) dt by the midpoint rule in √age.
    fn plain_quintic_weight(pair: &Pair, lag: f64) -> [f64; 2] {
        const POINTS: u32 = 400;
        let [low, high] = [lag - 5.0, lag + 1.0].map(|time| (time - pair.delay).max(0.0).sqrt());
        let width = (high - low) / f64::from(POINTS);
        (0..POINTS).fold([0.0; 2], |sums, i| {
            let y = low + (f64::from(i) + 0.5) * width;
            let x = lag + 1.0 - pair.delay - y * y;
            let factor = 2.0 * y * width * (b_spline(5, x) - b_spline(5, x - 1.0));
            let responses = pair.step_response(pair.delay + y * y);
            [0, 1].map(|k| sums[k] + factor * responses[k])
        })
    }

    #[test]
    fn weights_match_the_plain_twin() {
        let pairs = pairs();
        let constant = filled(LAGS, &pairs, |u, v| fill_weights(Spline::Constant, &pairs, 0, u, v));
        let quintic = filled(LAGS, &pairs, |u, v| fill_weights(Spline::Quintic, &pairs, 0, u, v));
        for (index, pair) in pairs.iter().enumerate() {
            for lag in 0..LAGS {
                let [before, after] = [lag, lag + 1].map(|time| pair.step_response(time as f64));
                let smooth = plain_quintic_weight(pair, lag as f64);
                for k in 0..2 {
                    let place = lag * pairs.len() + index;
                    assert!((constant[k][place] - (after[k] - before[k])).abs() < 1e-14 * (1.0 + after[k].abs()));
                    assert!((quintic[k][place] - smooth[k]).abs() < 1e-7 * (1.0 + smooth[k].abs()), "{pair:?} {lag}");
                }
            }
        }
    }

    #[test]
    fn tails_are_the_slope_of_the_step_response() {
        let (pairs, times) = (pairs(), [22.0, 50.0, 3000.0]);
        let tails = filled(times.len() + 2, &pairs, |u, v| fill_tails(&pairs, &times, u, v));
        for (index, pair) in pairs.iter().enumerate() {
            for (row, time) in times.into_iter().enumerate() {
                let step = 1e-5 * time;
                let [before, after] = [time - step, time + step].map(|time| pair.step_response(time));
                for k in 0..2 {
                    let [rest, constant, slope] = [row, 3, 4].map(|row| tails[k][row * pairs.len() + index]);
                    let expected = (after[k] - before[k]) / (2.0 * step);
                    assert!((rest + constant + slope * time - expected).abs() < 1e-8 * (1.0 + expected.abs()));
                }
            }
        }
    }

    /// The bodies, compiled here with no target feature, are what a processor without AVX2 runs.
    #[test]
    fn the_fallback_gives_the_same_bits() {
        let pairs = pairs();
        for spline in [Spline::Constant, Spline::Quintic] {
            assert_eq!(
                filled(LAGS, &pairs, |u, v| fill_weights(spline, &pairs, 0, u, v)),
                filled(LAGS, &pairs, |u, v| fill_weights_inline(spline, &pairs, 0, [u, v]))
            );
        }
        assert_eq!(
            filled(3, &pairs, |u, v| fill_tails(&pairs, &[30.0], u, v)),
            filled(3, &pairs, |u, v| fill_tails_inline(&pairs, &[30.0], [u, v]))
        );
    }

    #[test]
    fn the_logarithm_is_good_to_rounding() {
        for x in (0..2000).map(|i| 1.0 + 1e-9 * 1.03_f64.powi(i)) {
            assert!((ln(x) - x.ln()).abs() <= 5e-16 * x.ln());
        }
        assert_eq!(ln(1.0), 0.0);
    }
}
