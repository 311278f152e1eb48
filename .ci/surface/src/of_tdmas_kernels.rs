//! The public items of `tdmas_kernels` 0.1.0. Written by `freeze.py`; do not edit.

used!(fn f(a0: num_complex::Complex64, a1: Option<tdmas_kernels::laplace::Reflector>) -> tdmas_kernels::laplace::Medium { tdmas_kernels::laplace::Medium { wavenumber: a0, ground: a1 } });
used!(fn f(this: &tdmas_kernels::laplace::Medium, a1: &[tdmas_kernels::laplace::PointSource], a2: &tdmas_kernels::laplace::Targets, a3: f64, a4: tdmas_kernels::laplace::Part) -> Vec<num_complex::Complex64> { tdmas_kernels::laplace::Medium::point_sources(this, a1, a2, a3, a4) });
used!(fn f(this: &tdmas_kernels::laplace::Medium, a1: &[tdmas_kernels::laplace::PlaneWave], a2: &tdmas_kernels::laplace::Targets, a3: f64, a4: tdmas_kernels::laplace::Part) -> Vec<num_complex::Complex64> { tdmas_kernels::laplace::Medium::plane_waves(this, a1, a2, a3, a4) });
implements!(tdmas_kernels::laplace::Medium: Send);
implements!(tdmas_kernels::laplace::Medium: Sync);
implements!(tdmas_kernels::laplace::Medium: Unpin);
implements!(tdmas_kernels::laplace::Medium: std::panic::UnwindSafe);
implements!(tdmas_kernels::laplace::Medium: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::laplace::Medium: std::fmt::Debug);
implements!(tdmas_kernels::laplace::Medium: Clone);
implements!(tdmas_kernels::laplace::Medium: Copy);
implements!(tdmas_kernels::laplace::Medium: PartialEq);

used!(fn f(this: &tdmas_kernels::laplace::Part) { match this { tdmas_kernels::laplace::Part::Whole { .. } => (), tdmas_kernels::laplace::Part::Reflected { .. } => () } });
used!(fn f() -> tdmas_kernels::laplace::Part { tdmas_kernels::laplace::Part::Whole });
used!(fn f() -> tdmas_kernels::laplace::Part { tdmas_kernels::laplace::Part::Reflected });
implements!(tdmas_kernels::laplace::Part: Send);
implements!(tdmas_kernels::laplace::Part: Sync);
implements!(tdmas_kernels::laplace::Part: Unpin);
implements!(tdmas_kernels::laplace::Part: std::panic::UnwindSafe);
implements!(tdmas_kernels::laplace::Part: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::laplace::Part: std::fmt::Debug);
implements!(tdmas_kernels::laplace::Part: Clone);
implements!(tdmas_kernels::laplace::Part: Copy);
implements!(tdmas_kernels::laplace::Part: PartialEq);
implements!(tdmas_kernels::laplace::Part: Eq);

used!(fn f(a0: kurbo::Vec2, a1: f64) -> tdmas_kernels::laplace::PlaneWave { tdmas_kernels::laplace::PlaneWave { direction: a0, path: a1 } });
implements!(tdmas_kernels::laplace::PlaneWave: Send);
implements!(tdmas_kernels::laplace::PlaneWave: Sync);
implements!(tdmas_kernels::laplace::PlaneWave: Unpin);
implements!(tdmas_kernels::laplace::PlaneWave: std::panic::UnwindSafe);
implements!(tdmas_kernels::laplace::PlaneWave: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::laplace::PlaneWave: std::fmt::Debug);
implements!(tdmas_kernels::laplace::PlaneWave: Clone);
implements!(tdmas_kernels::laplace::PlaneWave: Copy);
implements!(tdmas_kernels::laplace::PlaneWave: PartialEq);

used!(fn f(a0: kurbo::Vec2, a1: kurbo::Vec2, a2: num_complex::Complex64) -> tdmas_kernels::laplace::PointSource { tdmas_kernels::laplace::PointSource { position: a0, axis: a1, dipole: a2 } });
used!(fn f(a0: kurbo::Vec2) -> tdmas_kernels::laplace::PointSource { tdmas_kernels::laplace::PointSource::monopole(a0) });
implements!(tdmas_kernels::laplace::PointSource: Send);
implements!(tdmas_kernels::laplace::PointSource: Sync);
implements!(tdmas_kernels::laplace::PointSource: Unpin);
implements!(tdmas_kernels::laplace::PointSource: std::panic::UnwindSafe);
implements!(tdmas_kernels::laplace::PointSource: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::laplace::PointSource: std::fmt::Debug);
implements!(tdmas_kernels::laplace::PointSource: Clone);
implements!(tdmas_kernels::laplace::PointSource: Copy);
implements!(tdmas_kernels::laplace::PointSource: PartialEq);

used!(fn f(a0: tdmas_geom::HalfPlane, a1: tdmas_model::Polarization, a2: num_complex::Complex64, a3: num_complex::Complex64, a4: f64) -> tdmas_kernels::laplace::Reflector { tdmas_kernels::laplace::Reflector { plane: a0, polarization: a1, impedance: a2, inverse_index_squared: a3, accuracy: a4 } });
implements!(tdmas_kernels::laplace::Reflector: Send);
implements!(tdmas_kernels::laplace::Reflector: Sync);
implements!(tdmas_kernels::laplace::Reflector: Unpin);
implements!(tdmas_kernels::laplace::Reflector: std::panic::UnwindSafe);
implements!(tdmas_kernels::laplace::Reflector: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::laplace::Reflector: std::fmt::Debug);
implements!(tdmas_kernels::laplace::Reflector: Clone);
implements!(tdmas_kernels::laplace::Reflector: Copy);
implements!(tdmas_kernels::laplace::Reflector: PartialEq);

used!(fn f(a0: kurbo::Vec2, a1: kurbo::Vec2, a2: num_complex::Complex64, a3: num_complex::Complex64) -> tdmas_kernels::laplace::Target { tdmas_kernels::laplace::Target { position: a0, direction: a1, of_value: a2, of_slope: a3 } });
used!(fn f(a0: kurbo::Vec2) -> tdmas_kernels::laplace::Target { tdmas_kernels::laplace::Target::value_at(a0) });
used!(fn f(a0: kurbo::Vec2, a1: kurbo::Vec2) -> tdmas_kernels::laplace::Target { tdmas_kernels::laplace::Target::slope_at(a0, a1) });
implements!(tdmas_kernels::laplace::Target: Send);
implements!(tdmas_kernels::laplace::Target: Sync);
implements!(tdmas_kernels::laplace::Target: Unpin);
implements!(tdmas_kernels::laplace::Target: std::panic::UnwindSafe);
implements!(tdmas_kernels::laplace::Target: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::laplace::Target: std::fmt::Debug);
implements!(tdmas_kernels::laplace::Target: Clone);
implements!(tdmas_kernels::laplace::Target: Copy);
implements!(tdmas_kernels::laplace::Target: PartialEq);
implements!(tdmas_kernels::laplace::Targets: std::iter::FromIterator<tdmas_kernels::laplace::Target>);

used!(fn f(this: &tdmas_kernels::laplace::Targets) -> usize { tdmas_kernels::laplace::Targets::count(this) });
implements!(tdmas_kernels::laplace::Targets: Send);
implements!(tdmas_kernels::laplace::Targets: Sync);
implements!(tdmas_kernels::laplace::Targets: Unpin);
implements!(tdmas_kernels::laplace::Targets: std::panic::UnwindSafe);
implements!(tdmas_kernels::laplace::Targets: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::laplace::Targets: std::fmt::Debug);
implements!(tdmas_kernels::laplace::Targets: Clone);
implements!(tdmas_kernels::laplace::Targets: Default);
implements!(tdmas_kernels::laplace::Targets: std::iter::FromIterator<tdmas_kernels::laplace::Target>);

used!(fn f(a0: num_complex::Complex64, a1: &[tdmas_kernels::laplace::PointSource], a2: &tdmas_kernels::laplace::Targets, a3: f64) -> Vec<num_complex::Complex64> { tdmas_kernels::laplace::library_field(a0, a1, a2, a3) });

used!(fn f(this: &tdmas_kernels::transient::Derivative) { match this { tdmas_kernels::transient::Derivative::Backward { .. } => (), tdmas_kernels::transient::Derivative::Exact { .. } => () } });
used!(fn f() -> tdmas_kernels::transient::Derivative { tdmas_kernels::transient::Derivative::Backward });
used!(fn f() -> tdmas_kernels::transient::Derivative { tdmas_kernels::transient::Derivative::Exact });
implements!(tdmas_kernels::transient::Derivative: Send);
implements!(tdmas_kernels::transient::Derivative: Sync);
implements!(tdmas_kernels::transient::Derivative: Unpin);
implements!(tdmas_kernels::transient::Derivative: std::panic::UnwindSafe);
implements!(tdmas_kernels::transient::Derivative: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::transient::Derivative: std::fmt::Debug);
implements!(tdmas_kernels::transient::Derivative: Clone);
implements!(tdmas_kernels::transient::Derivative: Copy);
implements!(tdmas_kernels::transient::Derivative: PartialEq);
implements!(tdmas_kernels::transient::Derivative: Eq);

used!(fn f(a0: Vec<f64>, a1: usize) -> tdmas_kernels::transient::Filter { tdmas_kernels::transient::Filter { taps: a0, advance: a1 } });
used!(fn f(this: &tdmas_kernels::transient::Filter, a1: isize) -> f64 { tdmas_kernels::transient::Filter::at(this, a1) });
implements!(tdmas_kernels::transient::Filter: Send);
implements!(tdmas_kernels::transient::Filter: Sync);
implements!(tdmas_kernels::transient::Filter: Unpin);
implements!(tdmas_kernels::transient::Filter: std::panic::UnwindSafe);
implements!(tdmas_kernels::transient::Filter: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::transient::Filter: std::fmt::Debug);
implements!(tdmas_kernels::transient::Filter: Clone);
implements!(tdmas_kernels::transient::Filter: PartialEq);

used!(fn f(a0: tdmas_kernels::transient::Derivative, a1: &tdmas_kernels::transient::Filter, a2: f64, a3: usize) -> tdmas_kernels::transient::FilterDesign { tdmas_kernels::transient::FilterDesign::new(a0, a1, a2, a3) });
used!(fn f(this: &tdmas_kernels::transient::FilterDesign, a1: impl Fn(num_complex::Complex64) -> num_complex::Complex64) -> tdmas_kernels::transient::Filter { tdmas_kernels::transient::FilterDesign::filter(this, a1) });
implements!(tdmas_kernels::transient::FilterDesign: Send);
implements!(tdmas_kernels::transient::FilterDesign: Sync);
implements!(tdmas_kernels::transient::FilterDesign: Unpin);

used!(fn f(a0: &tdmas_model::Problem, a1: f64) -> tdmas_kernels::transient::Incident { tdmas_kernels::transient::Incident::new(a0, a1) });
used!(fn f(this: &tdmas_kernels::transient::Incident, a1: kurbo::Vec2) -> kurbo::Vec2 { tdmas_kernels::transient::Incident::heading(this, a1) });
used!(fn f(this: &tdmas_kernels::transient::Incident, a1: kurbo::Vec2, a2: f64) -> [f64; 2] { tdmas_kernels::transient::Incident::at(this, a1, a2) });
used!(fn f<const K: usize>(this: &tdmas_kernels::transient::Incident, a1: &[kurbo::Vec2], a2: &[f64]) -> Vec<[f64; K]> { tdmas_kernels::transient::Incident::sample::<K>(this, a1, a2) });
implements!(tdmas_kernels::transient::Incident: Send);
implements!(tdmas_kernels::transient::Incident: Sync);
implements!(tdmas_kernels::transient::Incident: Unpin);
implements!(tdmas_kernels::transient::Incident: std::panic::UnwindSafe);
implements!(tdmas_kernels::transient::Incident: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::transient::Incident: std::fmt::Debug);

used!(fn f(a0: f64, a1: f64, a2: [f64; 2], a3: [f64; 3]) -> tdmas_kernels::transient::Pair { tdmas_kernels::transient::Pair { travel: a0, delay: a1, u: a2, v: a3 } });
used!(fn f(a0: kurbo::Vec2, a1: f64, a2: f64, a3: kurbo::Vec2, a4: kurbo::Vec2) -> tdmas_kernels::transient::Pair { tdmas_kernels::transient::Pair::new(a0, a1, a2, a3, a4) });
used!(fn f(this: &tdmas_kernels::transient::Pair, a1: f64) -> [f64; 2] { tdmas_kernels::transient::Pair::step_response(this, a1) });
implements!(tdmas_kernels::transient::Pair: Send);
implements!(tdmas_kernels::transient::Pair: Sync);
implements!(tdmas_kernels::transient::Pair: Unpin);
implements!(tdmas_kernels::transient::Pair: std::panic::UnwindSafe);
implements!(tdmas_kernels::transient::Pair: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::transient::Pair: std::fmt::Debug);
implements!(tdmas_kernels::transient::Pair: Clone);
implements!(tdmas_kernels::transient::Pair: Copy);
implements!(tdmas_kernels::transient::Pair: PartialEq);

used!(fn f(this: &tdmas_kernels::transient::Spline) { match this { tdmas_kernels::transient::Spline::Constant { .. } => (), tdmas_kernels::transient::Spline::Quintic { .. } => () } });
used!(fn f() -> tdmas_kernels::transient::Spline { tdmas_kernels::transient::Spline::Constant });
used!(fn f() -> tdmas_kernels::transient::Spline { tdmas_kernels::transient::Spline::Quintic });
used!(fn f(this: tdmas_kernels::transient::Spline) -> usize { tdmas_kernels::transient::Spline::order(this) });
implements!(tdmas_kernels::transient::Spline: Send);
implements!(tdmas_kernels::transient::Spline: Sync);
implements!(tdmas_kernels::transient::Spline: Unpin);
implements!(tdmas_kernels::transient::Spline: std::panic::UnwindSafe);
implements!(tdmas_kernels::transient::Spline: std::panic::RefUnwindSafe);
implements!(tdmas_kernels::transient::Spline: std::fmt::Debug);
implements!(tdmas_kernels::transient::Spline: Clone);
implements!(tdmas_kernels::transient::Spline: Copy);
implements!(tdmas_kernels::transient::Spline: PartialEq);
implements!(tdmas_kernels::transient::Spline: Eq);

used!(fn f(a0: &[tdmas_kernels::transient::Pair], a1: &[f64], a2: &mut [f64], a3: &mut [f64]) { tdmas_kernels::transient::fill_tails(a0, a1, a2, a3) });

used!(fn f(a0: tdmas_kernels::transient::Spline, a1: &[tdmas_kernels::transient::Pair], a2: usize, a3: &mut [f64], a4: &mut [f64]) { tdmas_kernels::transient::fill_weights(a0, a1, a2, a3, a4) });

used!(fn f(a0: &tdmas_model::Problem, a1: &[kurbo::Vec2], a2: &[f64]) -> Vec<f64> { tdmas_kernels::transient::incident_field(a0, a1, a2) });

used!(fn f(a0: &tdmas_model::Problem) -> tdmas_model::Traces { tdmas_kernels::transient::incident_traces(a0) });
