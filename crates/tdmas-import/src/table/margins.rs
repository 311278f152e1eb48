//! Where a table starts and ends: which of the odd lines above and below its plain rows are rows too.

use std::ops::Range;

use super::rows::{Oddity, Suspect};

/// This many odd lines of one form, one under the other, are rows and not prose.
const SHORTEST_BLOCK: usize = 3;

/// What lies between a row and the one before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Blank,
    Text,
}

/// All lines that may be rows.
pub(super) struct Candidates<'a> {
    pub(super) columns: &'a [Vec<f64>],
    pub(super) suspects: &'a [Option<Suspect>],
    pub(super) gap_before: &'a dyn Fn(usize) -> Gap,
    /// How many cells a row has, up to its last number.
    pub(super) width: usize,
}

/// The rows, and the lines at their ends that could have been read the other way.
pub(super) struct Extent {
    pub(super) rows: Range<usize>,
    pub(super) doubtful: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Row,
    LikelyRow,
    LikelyRemark,
    Remark,
}

impl Candidates<'_> {
    pub(super) fn extent(&self) -> Extent {
        let count = self.suspects.len();
        let Some(core) = self.core() else { return Extent { rows: 0..count, doubtful: Vec::new() } };
        let mut extent = Extent { rows: core.clone(), doubtful: Vec::new() };
        if core.len() == count {
            return extent;
        }
        let bounds = self.bounds(core.clone());
        let mut usual: Vec<Oddity> = Vec::new();
        for suspect in self.suspects[core.clone()].iter().flatten() {
            usual.extend(Some(suspect.oddity).filter(|oddity| !usual.contains(oddity)));
        }
        let has_suffixes = self.suspects[core.clone()].iter().flatten().any(|suspect| suspect.has_suffix);
        let mut takes = |row: usize, is_above: bool| {
            let gap = (self.gap_before)(row + usize::from(is_above));
            let Some(suspect) = self.suspects[row].filter(|_| gap != Gap::Text) else { return false };
            let (fits, is_usual) = (self.fits(row, &bounds), usual.contains(&suspect.oddity));
            let is_no_whole_row = suspect.oddity == Oddity::Short || suspect.has_word && self.columns.len() == 1;
            let verdict = match self.title_number(row, suspect).filter(|_| is_above) {
                Some(number) if number == (count - row - 1) as f64 || number == core.len() as f64 => Verdict::Remark,
                Some(_) if !fits && !suspect.has_hole => Verdict::Remark,
                Some(_) if !fits || !suspect.has_hole => Verdict::LikelyRemark,
                // A size such as `3.5m` or `5 ns pulse`, beside a table of bare numbers.
                _ if suspect.has_suffix && !has_suffixes && is_no_whole_row => Verdict::Remark,
                _ => self.judge(suspect, gap == Gap::None, fits, is_usual, is_above),
            };
            if matches!(verdict, Verdict::LikelyRow | Verdict::LikelyRemark) {
                extent.doubtful.push(row);
            }
            matches!(verdict, Verdict::Row | Verdict::LikelyRow)
        };
        let above = (0..core.start).rev().take_while(|&row| takes(row, true)).count();
        let below = (core.end..count).take_while(|&row| takes(row, false)).count();
        extent.rows = core.start - above..core.end + below;
        extent
    }

    /// The lone whole number of a line, which may count the rows or name a section.
    fn title_number(&self, row: usize, suspect: Suspect) -> Option<f64> {
        Some(self.columns[0][row]).filter(|&n| suspect.oddity == Oddity::Short && n >= 2.0 && n.fract() == 0.0)
    }

    /// A damaged row counts as a row, so that it gets an error if its column is used.
    fn judge(&self, suspect: Suspect, adjoins: bool, fits: bool, is_usual: bool, is_above: bool) -> Verdict {
        let remark = |is_doubtful: bool| if is_doubtful { Verdict::LikelyRemark } else { Verdict::Remark };
        let (extra, is_single) = (suspect.filled as isize - self.width as isize, self.columns.len() == 1);
        match suspect.oddity {
            Oddity::Short if suspect.has_hole && (adjoins || fits) || adjoins && fits => Verdict::Row,
            Oddity::Short => remark(fits || adjoins),
            Oddity::Garbled if suspect.has_word || extra > 0 => remark(adjoins && fits && extra == 0),
            Oddity::Garbled if adjoins && (fits || is_single) => Verdict::Row,
            Oddity::Garbled => remark(extra == 0 && (adjoins || fits)),
            // Some formats open with a line of counts or of bounds.
            Oddity::Overfull if is_above && extra >= 2 => Verdict::Remark,
            Oddity::Overfull if adjoins && fits && !suspect.has_word => Verdict::Row,
            Oddity::Overfull => remark(fits || adjoins && !suspect.has_word),
            Oddity::Worded | Oddity::Suffixed if is_usual && (adjoins || fits) => Verdict::Row,
            Oddity::Worded if is_single => remark(adjoins && fits && extra == 1),
            Oddity::Suffixed if is_single && is_above => remark(adjoins && fits),
            Oddity::Worded if adjoins && fits && !suspect.has_word => Verdict::Row,
            Oddity::Worded | Oddity::Suffixed if adjoins && fits => Verdict::LikelyRow,
            Oddity::Worded | Oddity::Suffixed => remark(fits || adjoins && extra <= 1),
        }
    }

    /// From the first to the last line that is surely a row.
    fn core(&self) -> Option<Range<usize>> {
        let count = self.suspects.len();
        let is_the_rule = |oddity| 2 * self.suspects.iter().flatten().filter(|s| s.oddity == oddity).count() >= count;
        let [has_words, has_suffixes] = [Oddity::Worded, Oddity::Suffixed].map(is_the_rule);
        let form = |row: usize| self.suspects[row].map(|suspect| (suspect.oddity, suspect.filled));
        let is_in_block = |row: usize, length: usize| {
            let starts = row.saturating_sub(length - 1)..=row;
            starts.filter(|start| start + length <= count).any(|start| {
                (start + 1..start + length).all(|i| form(i) == form(start) && (self.gap_before)(i) != Gap::Text)
            })
        };
        let is_sure = |&row: &usize| match self.suspects[row].map(|suspect| suspect.oddity) {
            None => true,
            Some(Oddity::Garbled) => false,
            Some(Oddity::Suffixed) => has_suffixes || is_in_block(row, 2),
            Some(Oddity::Worded) if self.columns.len() == 1 => has_words && is_in_block(row, SHORTEST_BLOCK),
            Some(Oddity::Worded) => has_words || is_in_block(row, SHORTEST_BLOCK),
            Some(Oddity::Short | Oddity::Overfull) => is_in_block(row, SHORTEST_BLOCK),
        };
        let sure_within = |rows: Range<usize>| Some(rows.clone().find(is_sure)?..rows.clone().rfind(is_sure)? + 1);
        let mut core = sure_within(0..count)?;
        // One line of numbers that text parts from the table, and that is far from its numbers, is a date or a setting.
        for is_above in [true, false] {
            let (row, rest) = match is_above {
                true => (core.start, core.start + 1..core.end),
                false => (core.end - 1, core.start..core.end - 1),
            };
            let Some(rest) = sure_within(rest).filter(|rest| rest.len() >= SHORTEST_BLOCK) else { break };
            let mut between = if is_above { row + 1..rest.start + 1 } else { rest.end..row + 1 };
            if between.any(|i| (self.gap_before)(i) == Gap::Text) && !self.fits(row, &self.bounds(rest.clone())) {
                core = rest;
            }
        }
        Some(core)
    }

    /// For each column, its range in these rows, widened on both sides by its own length.
    fn bounds(&self, rows: Range<usize>) -> Vec<[f64; 2]> {
        let widened = |column: &Vec<f64>| {
            let values = column[rows.clone()].iter().copied();
            let (low, high) = (values.clone().fold(f64::NAN, f64::min), values.fold(f64::NAN, f64::max));
            [2.0 * low - high, 2.0 * high - low]
        };
        self.columns.iter().map(widened).collect()
    }

    /// Whether a line has numbers, and all are such as the columns hold.
    fn fits(&self, row: usize, bounds: &[[f64; 2]]) -> bool {
        let numbers = || self.columns.iter().map(|column| column[row]).zip(bounds).filter(|(value, _)| !value.is_nan());
        numbers().next().is_some() && numbers().all(|(value, &[low, high])| (low..=high).contains(&value))
    }
}
