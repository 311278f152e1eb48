//! From the samples as written to samples in order, and from those to an even grid.

use super::columns::Record;
use crate::rounding::{Rounding, largest};
use crate::{Fault, Remarks};

/// Straight lines that a curve would move by less than this share of the peak are a doubt, and not corners.
const SLIGHT_BEND: f64 = 1e-3;
/// The grid has at most this many points, unless the samples are more.
const LARGEST_GRID: usize = 1 << 21;

/// Samples with strictly ascending times, in s.
#[derive(Debug)]
pub(super) struct Samples {
    pub(super) times: Vec<f64>,
    pub(super) values: Vec<f64>,
    pub(super) is_even: bool,
}

/// Values at `start` + i `step`.
#[derive(Debug)]
pub(super) struct Grid {
    pub(super) start: f64,
    pub(super) step: f64,
    pub(super) values: Vec<f64>,
    /// About the most by which interpolating them may have gone wrong.
    pub(super) doubt: f64,
}

impl Samples {
    pub(super) fn of(record: Record, remarks: &mut Remarks) -> Result<Self, Fault> {
        let Record { table, mut times, time_unit, mut values, .. } = record;
        let falls = times.windows(2).filter(|pair| pair[1] < pair[0]).count();
        let sign = if 2 * falls >= times.len() { -1.0 } else { 1.0 };
        if let Some(row) = (1..times.len()).find(|&row| sign * (times[row] - times[row - 1]) < 0.0) {
            let remedy = "sort the rows by time, or set `step` if the file has no times";
            let message = format!("the time {:e} is out of order after {:e}; {remedy}", times[row], times[row - 1]);
            return Err(table.fault(table.line(row), message));
        }
        if sign < 0.0 {
            remarks.note("the times run backward, so the rows are reversed");
            times.reverse();
            values.reverse();
        }
        if let Some(span) = unusable_span(&times, time_unit) {
            let message = format!("the times span {span:e} s; check the first column and its unit");
            return Err(table.fault(table.line(times.len() - 1), message));
        }
        require_signal(&values, "check `column`")?;
        Ok(Self::in_order(times, time_unit, values))
    }

    /// Of samples whose `times`, in units of `time_unit`, never fall and have a usable span.
    pub(super) fn in_order(mut times: Vec<f64>, time_unit: f64, mut values: Vec<f64>) -> Self {
        let mut line = even_line(&times);
        if line.is_none() {
            (times, values) = without_repeats(&times, &values);
            line = even_line(&times);
        }
        if let Some([start, step]) = line {
            times.iter_mut().enumerate().for_each(|(i, time)| *time = start + i as f64 * step);
        }
        times.iter_mut().for_each(|time| *time *= time_unit);
        Self { times, values, is_even: line.is_some() }
    }

    pub(super) fn span(&self) -> f64 {
        self.times[self.times.len() - 1] - self.times[0]
    }

    /// Uneven samples get `points_per_edge` points on their steepest edge, if there is room.
    pub(super) fn grid(&self, points_per_edge: f64) -> Grid {
        let (start, count) = (self.times[0], self.times.len());
        if self.is_even {
            return Grid { start, step: self.span() / (count - 1) as f64, values: self.values.clone(), doubt: 0.0 };
        }
        let peak = largest(&self.values);
        let slope = |i: usize| (self.values[i] - self.values[i - 1]).abs() / (self.times[i] - self.times[i - 1]);
        let wanted = points_per_edge * self.span() * (1..count).map(slope).fold(0.0, f64::max) / peak;
        let room = (64 * count + (1 << 16)).min(LARGEST_GRID).max(count);
        let intervals = (wanted.round() as usize).clamp(count, room);
        let step = self.span() / intervals as f64;
        let (mut values, mut doubt) = (Vec::with_capacity(intervals + 1), 0.0_f64);
        for i in 0..count - 1 {
            let end = if i + 2 == count { intervals + 1 } else { ((self.times[i + 1] - start) / step).ceil() as usize };
            let piece = Piece::between(self, i, peak);
            doubt = doubt.max(piece.doubt);
            values
                .extend((values.len()..end.min(intervals + 1)).map(|k| piece.at(start + k as f64 * step, piece.terms)));
        }
        Grid { start, step, values, doubt }
    }
}

/// The span of some times in s, if it is too long, too short, or lost in their size.
pub(super) fn unusable_span(times: &[f64], time_unit: f64) -> Option<f64> {
    let span = times[times.len() - 1] - times[0];
    let is_usable =
        (1e-24..1e24).contains(&(span * time_unit)) && span > 1e-12 * largest(times) && largest(times) < 1e100;
    (!is_usable).then_some(span * time_unit)
}

/// Refuses values that are too large or too small to compute with. The `remedy` is for those that are all zero.
pub(super) fn require_signal(values: &[f64], remedy: &str) -> Result<(), Fault> {
    match largest(values) {
        1e-100..=1e100 => Ok(()),
        0.0 => Err(Fault::new(format!("every sample is zero; {remedy}"))),
        size => {
            Err(Fault::new(format!("the largest sample is {size:e}; scale the values to lie from 1e-100 to 1e100")))
        }
    }
}

/// The start and step of the even times that these are, but for their rounding.
fn even_line(times: &[f64]) -> Option<[f64; 2]> {
    let count = times.len() as f64;
    let (first, middle) = (times[0], (count - 1.0) / 2.0);
    let fits = |[start, step]: [f64; 2], slack: &dyn Fn(f64) -> f64| {
        times.iter().enumerate().all(|(i, &time)| (time - start - i as f64 * step).abs() <= slack(time))
    };
    let through_ends = [first, (times[times.len() - 1] - first) / (count - 1.0)];
    if fits(through_ends, &|_| 1e-6 * through_ends[1]) {
        return Some(through_ends);
    }
    let mean = times.iter().map(|time| time - first).sum::<f64>() / count;
    let moment: f64 = times.iter().enumerate().map(|(i, time)| (i as f64 - middle) * (time - first - mean)).sum();
    let step = 12.0 * moment / (count * (count * count - 1.0));
    let line = [first + mean - middle * step, step];
    // A few short numbers are exact, and so are times rounded to about their own step, unless that made them repeat.
    let (rounding, size) = (Rounding::of(times), largest(times));
    let repeats = times.windows(2).filter(|pair| pair[0] == pair[1]).count();
    let is_rounded = count >= 12.0 && (rounding.step_at(size) <= step / 3.0 || repeats as f64 > count / 50.0);
    let decimal = if is_rounded { 0.7 * rounding.step_at(size) } else { 0.0 };
    // Instruments compute their times in single precision.
    let single = (2.0 * f64::from(f32::EPSILON) * size).min(step / 4.0);
    (decimal < count * step / 20.0 && fits(line, &|_| decimal + single + 1e-4 * step)).then_some(line)
}

/// Drops repeated rows. Two values at one time are a jump, which gets a thousandth of the next interval.
fn without_repeats(times: &[f64], values: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let mut kept = (Vec::new(), Vec::new());
    let mut first = 0;
    for run in times.chunk_by(|a, b| a == b) {
        let (time, end) = (run[0], first + run.len());
        kept.0.push(time);
        kept.1.push(values[first]);
        let later = times.get(end).map(|next| time + 1e-3 * (next - time)).filter(|&later| later > time);
        if let Some(later) = later.filter(|_| values[end - 1] != values[first]) {
            kept.0.push(later);
            kept.1.push(values[end - 1]);
        }
        first = end;
    }
    kept
}

/// The pulse between two uneven samples, as a polynomial in Newton's form.
struct Piece {
    nodes: [f64; 6],
    differences: [f64; 6],
    terms: usize,
    /// The start and the length of the interval, in which the nodes are measured.
    frame: [f64; 2],
    doubt: f64,
}

impl Piece {
    /// The quintic through the six nearest samples where the samples imply a smooth curve, which is where Newton's
    /// series converges. Elsewhere they are noise, or the corners of a table meant to be joined by straight lines.
    fn between(samples: &Samples, i: usize, peak: f64) -> Self {
        let Samples { times, values, .. } = samples;
        let frame = [times[i], times[i + 1] - times[i]];
        let (mut low, mut high) = (i, i + 1);
        let mut order = [i, i + 1, 0, 0, 0, 0];
        let terms = if times.len() < order.len() { 2 } else { order.len() };
        for (slot, index) in order.iter_mut().enumerate().take(terms).skip(2) {
            let goes_down = high + 1 == times.len() || low > 0 && slot % 2 == 0;
            (low, high) = if goes_down { (low - 1, high) } else { (low, high + 1) };
            *index = if goes_down { low } else { high };
        }
        let nodes = order.map(|index| (times[index] - frame[0]) / frame[1]);
        let mut differences = order.map(|index| values[index]);
        for level in 1..terms {
            for k in (level..terms).rev() {
                differences[k] = (differences[k] - differences[k - 1]) / (nodes[k] - nodes[k - level]);
            }
        }
        let piece = Self { nodes, differences, terms, frame, doubt: 0.0 };
        let gained = |from: usize, to: usize| -> f64 {
            let places = [0.25, 0.75].map(|share| frame[0] + share * frame[1]);
            places.iter().map(|&t| (piece.at(t, to) - piece.at(t, from)).abs()).sum()
        };
        let (cubic, quintic) = (gained(2, 4), gained(4, 6));
        let converges = quintic <= 0.25 * cubic && cubic <= 0.06 * peak;
        match converges {
            true => Self { doubt: quintic / 4.0, ..piece },
            false => Self { terms: 2, doubt: if cubic < SLIGHT_BEND * peak { cubic / 2.0 } else { 0.0 }, ..piece },
        }
    }

    fn at(&self, time: f64, terms: usize) -> f64 {
        let x = (time - self.frame[0]) / self.frame[1];
        (0..terms).rev().fold(0.0, |sum, k| sum * (x - self.nodes[k]) + self.differences[k])
    }
}
