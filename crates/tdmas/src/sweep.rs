//! Many cases of one scene.

use std::ops::Range;

use serde_json::{Value, json};

use tdmas_import::Remarks;
use tdmas_model::Source;

use crate::format::KeyPath;
use crate::scene::Variation;
use crate::solve::{Claims, Probed};
use crate::{Currents, EchoWidth, Error, Fields, Illumination, Scene, Shielding, SolverKind, Spectrum, Verification};

/// The most memory that the results of one batch take, unless a single case takes more.
const BATCH_BYTES: f64 = 64e6;

/// What a sweep varies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SweepKind {
    /// The direction of the plane wave.
    Directions,
    /// The place of the line current and the probes.
    Scan,
    /// One number of the scene.
    Parameter,
}

/// The values that a sweep runs through, one for each case.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SweepAxis {
    /// What varies.
    pub kind: SweepKind,
    /// `direction_deg`, `distance` (moved along a scan), or the parameter's path.
    pub name: String,
    /// `deg`, `m`, `S/m` and so on; empty for a plain number.
    pub unit: &'static str,
    /// In that unit.
    pub values: Vec<f64>,
}

impl SweepAxis {
    fn new(variation: &Variation) -> Self {
        let (kind, name, unit, values) = match variation {
            Variation::Directions(values) => (SweepKind::Directions, "direction_deg".into(), "deg", values.clone()),
            Variation::Scan { step, count } => {
                (SweepKind::Scan, "distance".into(), "m", (0..*count).map(|case| step.length() * case as f64).collect())
            }
            Variation::Parameter { path, unit, values } => {
                (SweepKind::Parameter, path.to_string(), *unit, values.clone())
            }
        };
        Self { kind, name, unit, values }
    }
}

/// The answer to one case of a sweep.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Case {
    /// Its place on the axis, from 0.
    pub index: usize,
    /// The plane wave or line current of this case.
    pub illumination: Illumination,
    /// Where its probes are.
    pub probes: Vec<[f64; 2]>,
    /// The fields at the probes.
    pub fields: Fields,
    /// The echo width, if the scene asks for it. All cases have the same frequencies and angles; there may be no angles.
    pub echo_width: Option<EchoWidth>,
    /// The spectrum at the probes, if the scene asks for it.
    pub spectrum: Option<Spectrum>,
    /// The shielding effectiveness, if the scene asks for it.
    pub shielding: Option<Shielding>,
    /// The net currents, if the scene asks for currents.
    pub currents: Option<Currents>,
    /// As [`crate::Solution::estimated_error`].
    pub estimated_error: Option<f64>,
    /// As [`crate::Solution::estimated_model_error`].
    pub estimated_model_error: Option<f64>,
    /// What `spectral` expanded the field at the probes in.
    pub basis: Option<crate::Basis>,
    /// The peak of [`crate::Solution::boundary_error`], in dB.
    pub boundary_error_db: Option<f64>,
    /// As [`crate::Solution::shortfall`].
    pub shortfall: Option<String>,
    /// Reasons to doubt this case, beyond those of [`Sweep::warnings`].
    pub warnings: Vec<String>,
}

impl Scene {
    /// The cases from the index `first` on, given their `lightings` and what is `probed` of each, with their outputs.
    fn with_outputs(
        &self,
        first: usize,
        lightings: &[tdmas_spectral::Case],
        probed: Vec<Probed>,
    ) -> Result<Vec<Case>, Error> {
        let sources: Vec<Source> = lightings.iter().map(|lighting| lighting.source).collect();
        let ((echo_widths, of_widths), (spectra, of_spectra)) = (self.echo_widths(&sources)?, self.spectra(lightings)?);
        let (currents, of_currents) = self.net_currents(&sources)?;
        let (mut echo_widths, mut spectra, mut currents) =
            (echo_widths.into_iter(), spectra.into_iter(), currents.into_iter());
        let case = |((index, lighting), mut probed): ((usize, &tdmas_spectral::Case), Probed)| {
            [&of_widths, &of_spectra, &of_currents].into_iter().for_each(|quality| probed.include(quality.clone()));
            let (spectra, (currents, of_currents)) = (spectra.next().unwrap_or_default(), currents.next().unzip());
            Case {
                basis: probed.basis(),
                index,
                illumination: Illumination::new(&lighting.source),
                probes: lighting.probes.iter().map(|probe| [probe.x, probe.y]).collect(),
                fields: probed.fields,
                echo_width: echo_widths.next(),
                spectrum: spectra.spectrum,
                shielding: spectra.shielding,
                currents,
                estimated_error: probed.estimated_error,
                estimated_model_error: probed.model_error.map(crate::ModelError::worst),
                boundary_error_db: probed.boundary_error.map(|residual| residual.peak_db),
                shortfall: probed.shortfall,
                warnings: [probed.warnings, spectra.remarks.warnings, of_currents.unwrap_or_default()].concat(),
            }
        };
        Ok((first..).zip(lightings).zip(probed).map(case).collect())
    }
}

/// Many cases of one scene, solved in batches whose bounds and results depend on the scene alone.
///
/// ```
/// let scene = tdmas::Scene::parse(tdmas::Example::named("ellipse")?.text)?
///     .with_tolerance(1e-3)?
///     .with("sweep.directions_deg", [0, 45, 90])?;
/// let sweep = scene.sweep()?.expect("the scene has a sweep");
/// for batch in 0..sweep.batches().len() {
///     for case in sweep.solve_batch(batch)? {
///         println!("{}°: {:?}", sweep.axis().values[case.index], case.estimated_error);
///     }
/// }
/// # Ok::<(), tdmas::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sweep {
    scene: Scene,
    variation: Variation,
    axis: SweepAxis,
    remarks: Remarks,
}

impl Scene {
    /// The scene's sweep, with every case validated, or `None` if it has none.
    pub fn sweep(&self) -> Result<Option<Sweep>, Error> {
        let Some(variation) = self.variation.clone() else { return Ok(None) };
        let mut sweep =
            Sweep { scene: self.clone(), axis: SweepAxis::new(&variation), variation, remarks: self.remarks.clone() };
        let mut shared_warnings: Option<Vec<String>> = None;
        for case in 0..sweep.variation.len() {
            if sweep.axis.kind == SweepKind::Parameter {
                let own = sweep.scene(case)?.remarks.warnings;
                shared_warnings.get_or_insert_with(|| own.clone()).retain(|warning| own.contains(warning));
            } else {
                sweep.lighting(case)?;
            }
        }
        if let Some(warnings) = shared_warnings {
            sweep.remarks.warnings = warnings;
            // The dearest case is most likely at an end, and should be refused now rather than hours into the sweep.
            for case in sweep.extreme_cases() {
                sweep.scene(case)?.plan().map_err(|error| sweep.blame(case, error))?;
            }
        }
        self.remark_on_outputs(&mut sweep.remarks);
        if self.outputs.field_map.is_some() {
            sweep.remarks.notes.push("the field map is of the scene as written, not of the sweep's cases".into());
        }
        if self.outputs.currents.is_some() {
            sweep.remarks.notes.push("the surface current is of the scene as written, not of the sweep's cases".into());
        }
        Ok(Some(sweep))
    }
}

impl Sweep {
    /// The values, one for each case.
    pub fn axis(&self) -> &SweepAxis {
        &self.axis
    }

    /// The cases of each batch: consecutive ranges that cover the axis.
    pub fn batches(&self) -> Vec<Range<usize>> {
        (0..).map_while(|batch| self.batch(batch)).collect()
    }

    fn batch(&self, batch: usize) -> Option<Range<usize>> {
        let cases = self.variation.len();
        // Large batches share more work, and small ones lose less to an interruption and divide better among shards.
        // Shards of different releases fit together only as long as these bounds stay the same.
        let wanted = if self.shares_factorizations() {
            cases.div_ceil(if cases > 200 { 3 } else { 5 }).clamp(8, 120)
        } else {
            (cases / 32).clamp(1, 8)
        };
        let bytes = self.scene.case_bytes();
        let size = wanted.min((BATCH_BYTES / bytes) as usize).max(1);
        let start = batch.checked_mul(size).filter(|&start| start < cases)?;
        Some(start..cases.min(start + size))
    }

    pub(crate) fn shares_factorizations(&self) -> bool {
        self.axis.kind != SweepKind::Parameter
            && (self.scene.solver() == SolverKind::Spectral || !self.scene.needs_solver())
    }

    /// The cases with the least and the greatest value.
    pub(crate) fn extreme_cases(&self) -> Vec<usize> {
        let (values, cases) = (&self.axis.values, 0..self.variation.len());
        let order = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        cases.clone().min_by(order).into_iter().chain(cases.max_by(order)).collect()
    }

    /// Solves the batch with this index among [`Self::batches`].
    pub fn solve_batch(&self, batch: usize) -> Result<Vec<Case>, Error> {
        let range = self.batch(batch).ok_or_else(|| Error::input(format!("the sweep has no batch {batch}")))?;
        if self.axis.kind == SweepKind::Parameter {
            return range.map(|case| self.solve_alone(case)).collect();
        }
        let lightings = range.clone().map(|case| self.lighting(case)).collect::<Result<Vec<_>, _>>()?;
        let mut probed = if self.shares_factorizations() {
            self.scene.probe_cases(&lightings)?
        } else {
            let probe = |case| self.scene(case)?.probe().map_err(|error| self.blame(case, error));
            range.clone().map(probe).collect::<Result<_, _>>()?
        };
        probed.iter_mut().for_each(|one| one.warnings.extend(self.scene.ringing_warning(&one.fields, &one.reaches)));
        self.scene.with_outputs(range.start, &lightings, probed)
    }

    fn solve_alone(&self, index: usize) -> Result<Case, Error> {
        let (scene, blame) = (self.scene(index)?, |error| self.blame(index, error));
        let mut probed = scene.probe().map_err(blame)?;
        probed.warnings.extend(self.scene.ringing_warning(&probed.fields, &probed.reaches));
        probed
            .warnings
            .extend(scene.remarks.warnings.iter().filter(|own| !self.remarks.warnings.contains(own)).cloned());
        Ok(scene.with_outputs(index, &[scene.problem.case()], vec![probed]).map_err(blame)?.remove(0))
    }

    /// The source and probes of one case of directions or of a scan, checked.
    fn lighting(&self, case: usize) -> Result<tdmas_spectral::Case, Error> {
        let (source, mut probes) = self.variation.lighting(&self.scene.problem, case);
        let surroundings = self.scene.surroundings();
        let checked = surroundings.check_source(&source).and_then(|()| match self.axis.kind {
            SweepKind::Scan => surroundings.settle_probes(&source, &mut probes),
            _ => Ok(None),
        });
        checked.map_err(|error| self.blame(case, error))?;
        Ok(tdmas_spectral::Case { source, probes })
    }

    /// One case as a scene of its own, to verify or draw it.
    pub fn scene(&self, case: usize) -> Result<Scene, Error> {
        let &value = self.axis.values.get(case).ok_or_else(|| Error::input(format!("the sweep has no case {case}")))?;
        let key = |key: &str| KeyPath::parse(key).map_err(Error::input);
        let changes = match &self.variation {
            Variation::Parameter { path, .. } => vec![(path.clone(), value.into())],
            Variation::Directions(_) => vec![(key("source.plane_wave.direction_deg")?, value.into())],
            Variation::Scan { .. } => {
                let tdmas_spectral::Case { source, probes } = self.lighting(case)?;
                let (Illumination::LineCurrent(position) | Illumination::PlaneWave(position)) =
                    Illumination::new(&source);
                let probes: Value = probes.iter().map(|probe| json!([probe.x, probe.y])).collect();
                vec![(key("source.line_current.position")?, json!(position)), (key("probes")?, probes)]
            }
        };
        self.scene.case(changes).map_err(|error| self.blame(case, error))
    }

    /// Holds a solved case against the reference, as [`Scene::verify`] does a solution.
    pub fn verify(&self, case: &Case) -> Result<Verification, Error> {
        let Case { fields, echo_width, spectrum, shielding, estimated_error, .. } = case;
        let (spectrum, shielding) = (spectrum.as_ref(), shielding.as_ref());
        let claims = Claims {
            fields,
            field_map: None,
            echo_width: echo_width.as_ref(),
            spectrum,
            shielding,
            estimated_error: *estimated_error,
        };
        self.scene(case.index)?.verify_claims(claims)
    }

    /// Says in which case a fault lies, and quotes the sweep unless the scene is quoted already.
    fn blame(&self, case: usize, error: Error) -> Error {
        let SweepAxis { name, unit, values, .. } = &self.axis;
        let value: f64 = format!("{:.9e}", values[case]).parse().unwrap_or(values[case]);
        let circumstance = format!("in case {} of the sweep, with {name} = {value:?} {unit}", case + 1);
        error.during(circumstance.trim_end()).at("sweep").quoting(self.scene.excerpt("sweep"))
    }

    /// Reasons to doubt all cases.
    pub fn warnings(&self) -> &[String] {
        &self.remarks.warnings
    }

    /// What was read from files, and what was chosen or adjusted on the user's behalf.
    pub fn notes(&self) -> &[String] {
        &self.remarks.notes
    }
}
