//! The public items of `tdmas_spectral` 0.1.0. Written by `freeze.py`; do not edit.

used!(fn f(this: &tdmas_spectral::Accuracy) { if let tdmas_spectral::Accuracy { estimated_error: field, .. } = this { let _: &f64 = field; } });
used!(fn f(this: &tdmas_spectral::Accuracy) { if let tdmas_spectral::Accuracy { shortfall: field, .. } = this { let _: &Option<tdmas_spectral::Shortfall> = field; } });
implements!(tdmas_spectral::Accuracy: Send);
implements!(tdmas_spectral::Accuracy: Sync);
implements!(tdmas_spectral::Accuracy: Unpin);
implements!(tdmas_spectral::Accuracy: std::panic::UnwindSafe);
implements!(tdmas_spectral::Accuracy: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Accuracy: std::fmt::Debug);
implements!(tdmas_spectral::Accuracy: Clone);
implements!(tdmas_spectral::Accuracy: Copy);
implements!(tdmas_spectral::Accuracy: PartialEq);

used!(fn f(a0: tdmas_model::Source, a1: Vec<kurbo::Vec2>) -> tdmas_spectral::Case { tdmas_spectral::Case { source: a0, probes: a1 } });
implements!(tdmas_spectral::Case: Send);
implements!(tdmas_spectral::Case: Sync);
implements!(tdmas_spectral::Case: Unpin);
implements!(tdmas_spectral::Case: std::panic::UnwindSafe);
implements!(tdmas_spectral::Case: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Case: std::fmt::Debug);
implements!(tdmas_spectral::Case: Clone);
implements!(tdmas_spectral::Case: PartialEq);

used!(fn f(this: &tdmas_spectral::EchoWidths) { if let tdmas_spectral::EchoWidths { widths: field, .. } = this { let _: &Vec<Vec<Vec<f64>>> = field; } });
used!(fn f(this: &tdmas_spectral::EchoWidths) { if let tdmas_spectral::EchoWidths { accuracy: field, .. } = this { let _: &tdmas_spectral::Accuracy = field; } });
implements!(tdmas_spectral::EchoWidths: Send);
implements!(tdmas_spectral::EchoWidths: Sync);
implements!(tdmas_spectral::EchoWidths: Unpin);
implements!(tdmas_spectral::EchoWidths: std::panic::UnwindSafe);
implements!(tdmas_spectral::EchoWidths: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::EchoWidths: std::fmt::Debug);
implements!(tdmas_spectral::EchoWidths: Clone);
implements!(tdmas_spectral::EchoWidths: PartialEq);

used!(fn f(this: &tdmas_spectral::Error) { match this { tdmas_spectral::Error::Tolerance { .. } => (), tdmas_spectral::Error::TooLarge { .. } => (), tdmas_spectral::Error::Unbounded { .. } => (), tdmas_spectral::Error::NotFinite { .. } => (), _ => () } });
used!(fn f(a0: f64) -> tdmas_spectral::Error { tdmas_spectral::Error::Tolerance(a0) });
used!(fn f(a0: tdmas_model::Cost, a1: tdmas_model::Cost, a2: String) -> tdmas_spectral::Error { tdmas_spectral::Error::TooLarge { expected: a0, limit: a1, driver: a2 } });
used!(fn f() -> tdmas_spectral::Error { tdmas_spectral::Error::Unbounded });
used!(fn f() -> tdmas_spectral::Error { tdmas_spectral::Error::NotFinite });
implements!(tdmas_spectral::Error: Send);
implements!(tdmas_spectral::Error: Sync);
implements!(tdmas_spectral::Error: Unpin);
implements!(tdmas_spectral::Error: std::panic::UnwindSafe);
implements!(tdmas_spectral::Error: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Error: std::fmt::Debug);
implements!(tdmas_spectral::Error: Clone);
implements!(tdmas_spectral::Error: PartialEq);
implements!(tdmas_spectral::Error: std::error::Error);
implements!(tdmas_spectral::Error: std::fmt::Display);

used!(fn f(this: &tdmas_spectral::FieldSamples) { if let tdmas_spectral::FieldSamples { scattered: field, .. } = this { let _: &Vec<f64> = field; } });
used!(fn f(this: &tdmas_spectral::FieldSamples) { if let tdmas_spectral::FieldSamples { accuracy: field, .. } = this { let _: &tdmas_spectral::Accuracy = field; } });
implements!(tdmas_spectral::FieldSamples: Send);
implements!(tdmas_spectral::FieldSamples: Sync);
implements!(tdmas_spectral::FieldSamples: Unpin);
implements!(tdmas_spectral::FieldSamples: std::panic::UnwindSafe);
implements!(tdmas_spectral::FieldSamples: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::FieldSamples: std::fmt::Debug);
implements!(tdmas_spectral::FieldSamples: Clone);
implements!(tdmas_spectral::FieldSamples: PartialEq);

used!(fn f(a0: kurbo::Vec2, a1: Vec<kurbo::Vec2>) -> tdmas_spectral::Look { tdmas_spectral::Look { direction: a0, observers: a1 } });
implements!(tdmas_spectral::Look: Send);
implements!(tdmas_spectral::Look: Sync);
implements!(tdmas_spectral::Look: Unpin);
implements!(tdmas_spectral::Look: std::panic::UnwindSafe);
implements!(tdmas_spectral::Look: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Look: std::fmt::Debug);
implements!(tdmas_spectral::Look: Clone);
implements!(tdmas_spectral::Look: PartialEq);

const _: f64 = tdmas_spectral::MIN_TOLERANCE;

used!(fn f(this: &tdmas_spectral::Plan) { if let tdmas_spectral::Plan { sources: field, .. } = this { let _: &Vec<kurbo::Vec2> = field; } });
used!(fn f(this: &tdmas_spectral::Plan) { if let tdmas_spectral::Plan { matching_points: field, .. } = this { let _: &Vec<kurbo::Vec2> = field; } });
used!(fn f(this: &tdmas_spectral::Plan) { if let tdmas_spectral::Plan { frequencies: field, .. } = this { let _: &usize = field; } });
used!(fn f(this: &tdmas_spectral::Plan) { if let tdmas_spectral::Plan { max_frequency: field, .. } = this { let _: &f64 = field; } });
used!(fn f(this: &tdmas_spectral::Plan) { if let tdmas_spectral::Plan { cost: field, .. } = this { let _: &tdmas_model::Cost = field; } });
implements!(tdmas_spectral::Plan: Send);
implements!(tdmas_spectral::Plan: Sync);
implements!(tdmas_spectral::Plan: Unpin);
implements!(tdmas_spectral::Plan: std::panic::UnwindSafe);
implements!(tdmas_spectral::Plan: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Plan: std::fmt::Debug);
implements!(tdmas_spectral::Plan: Clone);
implements!(tdmas_spectral::Plan: PartialEq);

used!(fn f(this: &tdmas_spectral::Settings) { if let tdmas_spectral::Settings { tolerance: field, .. } = this { let _: &f64 = field; } });
used!(fn f(this: &tdmas_spectral::Settings) { if let tdmas_spectral::Settings { limit: field, .. } = this { let _: &tdmas_model::Cost = field; } });
used!(fn f(a0: f64) -> tdmas_spectral::Settings { tdmas_spectral::Settings::new(a0) });
implements!(tdmas_spectral::Settings: Send);
implements!(tdmas_spectral::Settings: Sync);
implements!(tdmas_spectral::Settings: Unpin);
implements!(tdmas_spectral::Settings: std::panic::UnwindSafe);
implements!(tdmas_spectral::Settings: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Settings: std::fmt::Debug);
implements!(tdmas_spectral::Settings: Clone);
implements!(tdmas_spectral::Settings: Copy);
implements!(tdmas_spectral::Settings: PartialEq);

used!(fn f(this: &tdmas_spectral::Shortfall) { match this { tdmas_spectral::Shortfall::Limit { .. } => (), tdmas_spectral::Shortfall::Kink { .. } => (), tdmas_spectral::Shortfall::Stalled { .. } => (), tdmas_spectral::Shortfall::ProbeOnCorner { .. } => (), tdmas_spectral::Shortfall::Rounding { .. } => (), _ => () } });
used!(fn f() -> tdmas_spectral::Shortfall { tdmas_spectral::Shortfall::Limit });
used!(fn f() -> tdmas_spectral::Shortfall { tdmas_spectral::Shortfall::Kink });
used!(fn f(a0: kurbo::Vec2) -> tdmas_spectral::Shortfall { tdmas_spectral::Shortfall::Stalled { place: a0 } });
used!(fn f(a0: kurbo::Vec2) -> tdmas_spectral::Shortfall { tdmas_spectral::Shortfall::ProbeOnCorner { place: a0 } });
used!(fn f() -> tdmas_spectral::Shortfall { tdmas_spectral::Shortfall::Rounding });
implements!(tdmas_spectral::Shortfall: Send);
implements!(tdmas_spectral::Shortfall: Sync);
implements!(tdmas_spectral::Shortfall: Unpin);
implements!(tdmas_spectral::Shortfall: std::panic::UnwindSafe);
implements!(tdmas_spectral::Shortfall: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Shortfall: std::fmt::Debug);
implements!(tdmas_spectral::Shortfall: Clone);
implements!(tdmas_spectral::Shortfall: Copy);
implements!(tdmas_spectral::Shortfall: PartialEq);
implements!(tdmas_spectral::Shortfall: std::fmt::Display);

used!(fn f(this: &tdmas_spectral::Solution) { if let tdmas_spectral::Solution { scattered: field, .. } = this { let _: &tdmas_model::Traces = field; } });
used!(fn f(this: &tdmas_spectral::Solution) { if let tdmas_spectral::Solution { accuracy: field, .. } = this { let _: &tdmas_spectral::Accuracy = field; } });
used!(fn f(this: &tdmas_spectral::Solution) { if let tdmas_spectral::Solution { arrival_after_window: field, .. } = this { let _: &Option<f64> = field; } });
used!(fn f(this: &tdmas_spectral::Solution) { if let tdmas_spectral::Solution { plan: field, .. } = this { let _: &tdmas_spectral::Plan = field; } });
implements!(tdmas_spectral::Solution: Send);
implements!(tdmas_spectral::Solution: Sync);
implements!(tdmas_spectral::Solution: Unpin);
implements!(tdmas_spectral::Solution: std::panic::UnwindSafe);
implements!(tdmas_spectral::Solution: std::panic::RefUnwindSafe);
implements!(tdmas_spectral::Solution: std::fmt::Debug);
implements!(tdmas_spectral::Solution: Clone);
implements!(tdmas_spectral::Solution: PartialEq);

used!(fn f(a0: &tdmas_model::Problem, a1: &[f64], a2: &[tdmas_spectral::Look], a3: &tdmas_spectral::Settings) -> std::result::Result<tdmas_spectral::EchoWidths, tdmas_spectral::Error> { tdmas_spectral::echo_widths(a0, a1, a2, a3) });

used!(fn f(a0: &tdmas_model::Problem, a1: &[kurbo::Vec2], a2: &[f64], a3: &tdmas_spectral::Settings) -> std::result::Result<tdmas_spectral::FieldSamples, tdmas_spectral::Error> { tdmas_spectral::field_at(a0, a1, a2, a3) });

used!(fn f(a0: &tdmas_model::Problem, a1: &[tdmas_spectral::Case], a2: &tdmas_spectral::Settings) -> std::result::Result<Vec<f64>, tdmas_spectral::Error> { tdmas_spectral::model_errors(a0, a1, a2) });

used!(fn f(a0: &tdmas_model::Problem, a1: &tdmas_spectral::Settings) -> std::result::Result<tdmas_spectral::Plan, tdmas_spectral::Error> { tdmas_spectral::plan(a0, a1) });

used!(fn f(a0: &tdmas_model::Problem, a1: &tdmas_spectral::Settings) -> std::result::Result<tdmas_spectral::Solution, tdmas_spectral::Error> { tdmas_spectral::solve(a0, a1) });

used!(fn f(a0: &tdmas_model::Problem, a1: &[tdmas_spectral::Case], a2: &tdmas_spectral::Settings) -> std::result::Result<Vec<tdmas_spectral::Solution>, tdmas_spectral::Error> { tdmas_spectral::solve_cases(a0, a1, a2) });
