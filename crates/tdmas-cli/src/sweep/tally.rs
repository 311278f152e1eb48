//! Which cases are finished, and the worst that can be said of them.

use std::collections::BTreeSet;

use tdmas::Geometry;

use super::extras::Extra;
use super::record::Facts;
use super::{Header, Record, Shard};
use crate::console::count;
use crate::failure::{Failure, Result};
use crate::pictures::{SweepLayout, SweepPictures};
use crate::summary::{Sizes, Status, Summary, SweepDone};

/// Only the first cases that have warnings are quoted, so that a summary does not grow with the sweep.
const MOST_CASES_QUOTED: usize = 5;

pub(crate) struct Tally {
    finished: Vec<bool>,
    cases: usize,
    /// For each case, whether it fell short of the tolerance.
    pub(super) short: Vec<bool>,
    /// Of any one case, for the shapes that all share.
    pub(super) sample: Facts,
    /// The extra arrays, with the values of those that are axes. Cases that an earlier release solved may lack them.
    pub(super) extras: Vec<(Extra, Vec<f64>)>,
    /// The probes that are shielded in every case.
    pub(super) shielded: Vec<usize>,
    estimated_error: Option<f64>,
    estimated_model_error: Option<f64>,
    boundary_error_db: Option<f64>,
    /// What the cases were expanded in, as far as they say.
    bases: BTreeSet<String>,
    seconds: f64,
    /// The lowest case that fell short, and why.
    first_shortfall: Option<(usize, String)>,
    /// The lowest cases that have warnings.
    quoted: Vec<(usize, Vec<String>)>,
    cases_with_warnings: usize,
}

impl Tally {
    pub(crate) fn new(header: &Header) -> Self {
        Self {
            finished: vec![false; header.values.len()],
            cases: 0,
            short: vec![false; header.values.len()],
            sample: Facts::default(),
            extras: Vec::new(),
            shielded: Vec::new(),
            estimated_error: None,
            estimated_model_error: None,
            boundary_error_db: None,
            bases: BTreeSet::new(),
            seconds: 0.0,
            first_shortfall: None,
            quoted: Vec::new(),
            cases_with_warnings: 0,
        }
    }

    /// The number of finished cases.
    pub(crate) fn cases(&self) -> usize {
        self.cases
    }

    pub(crate) fn has(&self, case: usize) -> bool {
        self.finished[case]
    }

    /// Counts a case, if it has the shape of the others. What comes out does not depend on the order.
    pub(crate) fn add(&mut self, header: &Header, record: &Record) -> Result<()> {
        let facts = &record.facts;
        if self.extras.is_empty() {
            let values =
                |extra: &Extra| record.extra(&extra.name).filter(|_| extra.is_axis()).unwrap_or_default().to_vec();
            self.extras = facts.extras.iter().map(|extra| (extra.clone(), values(extra))).collect();
        }
        if self.cases == 0 {
            self.sample = facts.clone();
            self.shielded.clone_from(&facts.shielded);
        }
        self.shielded.retain(|probe| facts.shielded.contains(probe));
        let fits =
            (facts.probes.len(), facts.times, &facts.echo) == (header.probes, header.times.len(), &self.sample.echo);
        let has_same_extras =
            facts.extras.is_empty() || facts.extras.iter().eq(self.extras.iter().map(|extra| &extra.0));
        if !fits || !has_same_extras || facts.case >= self.finished.len() {
            return Err(Failure::other(format!(
                "case {} does not have the probes, times and frequencies of the others",
                facts.case
            )));
        }
        if std::mem::replace(&mut self.finished[facts.case], true) {
            return Ok(());
        }
        self.cases += 1;
        self.bases.extend(facts.basis.clone());
        self.seconds += facts.seconds;
        let larger = |so_far: Option<f64>, new: Option<f64>| so_far.into_iter().chain(new).max_by(f64::total_cmp);
        self.estimated_error = larger(self.estimated_error, facts.estimated_error);
        self.estimated_model_error = larger(self.estimated_model_error, facts.estimated_model_error);
        self.boundary_error_db = larger(self.boundary_error_db, facts.boundary_error_db);
        if let Some(reason) = &facts.shortfall {
            self.short[facts.case] = true;
            self.first_shortfall = self.first_shortfall.take().into_iter().chain([(facts.case, reason.clone())]).min();
        }
        if !facts.warnings.is_empty() {
            self.cases_with_warnings += 1;
            self.quoted.push((facts.case, facts.warnings.clone()));
            self.quoted.sort();
            self.quoted.truncate(MOST_CASES_QUOTED);
        }
        Ok(())
    }

    pub(crate) fn ensure_complete(&self) -> Result<()> {
        match self.finished.len() - self.cases {
            0 => Ok(()),
            lost => Err(Failure::input(format!(
                "the shards lack {}: a file was cut short; run the shards again",
                count(lost, "case")
            ))),
        }
    }

    /// The summary of the finished cases, whose errors are those of the worst.
    pub(crate) fn summary(&self, command: &'static str, header: &Header, shard: Option<Shard>) -> Summary {
        let short = self.short.iter().filter(|&&short| short).count();
        let mut summary = Summary {
            solver: Some(header.solver.clone()),
            basis: self.bases.iter().cloned().reduce(|first, second| format!("{first} and {second}")),
            tolerance: header.tolerance,
            estimated_error: self.estimated_error,
            estimated_model_error: self.estimated_model_error,
            boundary_error_db: self.boundary_error_db,
            sweep: Some(SweepDone {
                name: header.name.clone(),
                unit: header.unit.clone(),
                cases: header.values.len(),
                shard: shard.map(|shard| shard.to_string()),
                cases_here: self.cases,
                cases_resumed: 0,
                cases_short_of_tolerance: short,
                cases_verified: Vec::new(),
            }),
            sizes: Sizes { solver: None, probes: header.probes, times: header.times.len() },
            warnings: header.warnings.clone(),
            notes: header.notes.clone(),
            has_walls: header.scene["bodies"]
                .as_array()
                .is_some_and(|bodies| bodies.iter().any(|body| !body["thickness"].is_null())),
            ..Summary::new(command, header.scene.clone())
        };
        summary.timings.solve_s = self.seconds;
        for (case, warnings) in &self.quoted {
            summary
                .warnings
                .extend(warnings.iter().map(|warning| format!("at {}: {warning}", header.case_in_words(*case))));
        }
        if self.cases_with_warnings > self.quoted.len() {
            summary.warnings.push(format!("in all, {} cases have warnings", self.cases_with_warnings));
        }
        if let Some((case, reason)) = &self.first_shortfall {
            let (cases, place) = (count(short, "case"), header.case_in_words(*case));
            summary.fall_short(
                Status::ToleranceNotReached,
                format!("{cases} fell short of the tolerance, first at {place}: {reason}"),
            );
        }
        summary
    }

    /// Pictures that wait for the cases.
    pub(crate) fn pictures(&self, header: &Header, geometry: Option<Geometry>) -> SweepPictures {
        SweepPictures::new(SweepLayout {
            kind: header.kind.into(),
            name: header.name.clone(),
            unit: header.unit.clone(),
            values: header.values.clone(),
            times: header.times.clone(),
            polarization: header.polarization(),
            probes: header.probes,
            shielded: self.shielded.clone(),
            frequencies: self.sample.echo.frequencies.clone(),
            geometry,
        })
    }
}
