//! The public items of `tdmas_march` 0.1.0. Written by `freeze.py`; do not edit.

used!(fn f(it: tdmas_march::Placement) -> tdmas_geom::Placement { it });

used!(fn f(this: &tdmas_march::BoundaryError) { if let tdmas_march::BoundaryError { times: field, .. } = this { let _: &Vec<f64> = field; } });
used!(fn f(this: &tdmas_march::BoundaryError) { if let tdmas_march::BoundaryError { error_db: field, .. } = this { let _: &Vec<f64> = field; } });
used!(fn f(this: &tdmas_march::BoundaryError) -> Option<f64> { tdmas_march::BoundaryError::peak_db(this) });
implements!(tdmas_march::BoundaryError: Send);
implements!(tdmas_march::BoundaryError: Sync);
implements!(tdmas_march::BoundaryError: Unpin);
implements!(tdmas_march::BoundaryError: std::panic::UnwindSafe);
implements!(tdmas_march::BoundaryError: std::panic::RefUnwindSafe);
implements!(tdmas_march::BoundaryError: std::fmt::Debug);
implements!(tdmas_march::BoundaryError: Clone);
implements!(tdmas_march::BoundaryError: PartialEq);
implements!(tdmas_march::BoundaryError: Default);

used!(fn f(this: &tdmas_march::Error) { match this { tdmas_march::Error::Setting { .. } => (), tdmas_march::Error::Unsupported { .. } => (), tdmas_march::Error::TooLarge { .. } => (), tdmas_march::Error::Diverged { .. } => (), tdmas_march::Error::NotFinite { .. } => (), _ => () } });
used!(fn f(a0: &'static str, a1: String) -> tdmas_march::Error { tdmas_march::Error::Setting { key: a0, reason: a1 } });
used!(fn f(a0: usize, a1: String) -> tdmas_march::Error { tdmas_march::Error::Unsupported { body: a0, reason: a1 } });
used!(fn f(a0: tdmas_model::Cost, a1: tdmas_model::Cost, a2: String) -> tdmas_march::Error { tdmas_march::Error::TooLarge { expected: a0, limit: a1, driver: a2 } });
used!(fn f(a0: f64, a1: String) -> tdmas_march::Error { tdmas_march::Error::Diverged { began: a0, advice: a1 } });
used!(fn f() -> tdmas_march::Error { tdmas_march::Error::NotFinite });
implements!(tdmas_march::Error: Send);
implements!(tdmas_march::Error: Sync);
implements!(tdmas_march::Error: Unpin);
implements!(tdmas_march::Error: std::panic::UnwindSafe);
implements!(tdmas_march::Error: std::panic::RefUnwindSafe);
implements!(tdmas_march::Error: std::fmt::Debug);
implements!(tdmas_march::Error: Clone);
implements!(tdmas_march::Error: PartialEq);
implements!(tdmas_march::Error: std::error::Error);
implements!(tdmas_march::Error: std::fmt::Display);

used!(fn f(this: &tdmas_march::FieldSamples) { if let tdmas_march::FieldSamples { scattered: field, .. } = this { let _: &Vec<f64> = field; } });
used!(fn f(this: &tdmas_march::FieldSamples) { if let tdmas_march::FieldSamples { boundary_error: field, .. } = this { let _: &tdmas_march::BoundaryError = field; } });
used!(fn f(this: &tdmas_march::FieldSamples) { if let tdmas_march::FieldSamples { plan: field, .. } = this { let _: &tdmas_march::Plan = field; } });
implements!(tdmas_march::FieldSamples: Send);
implements!(tdmas_march::FieldSamples: Sync);
implements!(tdmas_march::FieldSamples: Unpin);
implements!(tdmas_march::FieldSamples: std::panic::UnwindSafe);
implements!(tdmas_march::FieldSamples: std::panic::RefUnwindSafe);
implements!(tdmas_march::FieldSamples: std::fmt::Debug);
implements!(tdmas_march::FieldSamples: Clone);
implements!(tdmas_march::FieldSamples: PartialEq);

used!(fn f(this: &tdmas_march::Plan) { if let tdmas_march::Plan { settings: field, .. } = this { let _: &tdmas_march::Settings = field; } });
used!(fn f(this: &tdmas_march::Plan) { if let tdmas_march::Plan { sources: field, .. } = this { let _: &Vec<kurbo::Vec2> = field; } });
used!(fn f(this: &tdmas_march::Plan) { if let tdmas_march::Plan { matching_points: field, .. } = this { let _: &Vec<kurbo::Vec2> = field; } });
used!(fn f(this: &tdmas_march::Plan) { if let tdmas_march::Plan { steps: field, .. } = this { let _: &usize = field; } });
used!(fn f(this: &tdmas_march::Plan) { if let tdmas_march::Plan { cost: field, .. } = this { let _: &tdmas_model::Cost = field; } });
used!(fn f(this: &tdmas_march::Plan) { if let tdmas_march::Plan { warnings: field, .. } = this { let _: &Vec<String> = field; } });
implements!(tdmas_march::Plan: Send);
implements!(tdmas_march::Plan: Sync);
implements!(tdmas_march::Plan: Unpin);
implements!(tdmas_march::Plan: std::panic::UnwindSafe);
implements!(tdmas_march::Plan: std::panic::RefUnwindSafe);
implements!(tdmas_march::Plan: std::fmt::Debug);
implements!(tdmas_march::Plan: Clone);
implements!(tdmas_march::Plan: PartialEq);

used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { order: field, .. } = this { let _: &Option<u32> = field; } });
used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { time_step: field, .. } = this { let _: &Option<f64> = field; } });
used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { sources: field, .. } = this { let _: &Option<usize> = field; } });
used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { matching_points: field, .. } = this { let _: &Option<usize> = field; } });
used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { alpha: field, .. } = this { let _: &Option<f64> = field; } });
used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { placement: field, .. } = this { let _: &Option<tdmas_geom::Placement> = field; } });
used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { extent: field, .. } = this { let _: &Option<f64> = field; } });
used!(fn f(this: &tdmas_march::Settings) { if let tdmas_march::Settings { limit: field, .. } = this { let _: &tdmas_model::Cost = field; } });
used!(fn f(a0: u32) -> tdmas_march::Settings { tdmas_march::Settings::of_order(a0) });
implements!(tdmas_march::Settings: Send);
implements!(tdmas_march::Settings: Sync);
implements!(tdmas_march::Settings: Unpin);
implements!(tdmas_march::Settings: std::panic::UnwindSafe);
implements!(tdmas_march::Settings: std::panic::RefUnwindSafe);
implements!(tdmas_march::Settings: std::fmt::Debug);
implements!(tdmas_march::Settings: Clone);
implements!(tdmas_march::Settings: Copy);
implements!(tdmas_march::Settings: PartialEq);
implements!(tdmas_march::Settings: Default);

used!(fn f(this: &tdmas_march::Solution) { if let tdmas_march::Solution { scattered: field, .. } = this { let _: &tdmas_model::Traces = field; } });
used!(fn f(this: &tdmas_march::Solution) { if let tdmas_march::Solution { boundary_error: field, .. } = this { let _: &tdmas_march::BoundaryError = field; } });
used!(fn f(this: &tdmas_march::Solution) { if let tdmas_march::Solution { plan: field, .. } = this { let _: &tdmas_march::Plan = field; } });
implements!(tdmas_march::Solution: Send);
implements!(tdmas_march::Solution: Sync);
implements!(tdmas_march::Solution: Unpin);
implements!(tdmas_march::Solution: std::panic::UnwindSafe);
implements!(tdmas_march::Solution: std::panic::RefUnwindSafe);
implements!(tdmas_march::Solution: std::fmt::Debug);
implements!(tdmas_march::Solution: Clone);
implements!(tdmas_march::Solution: PartialEq);

used!(fn f(a0: &tdmas_model::Problem, a1: &[kurbo::Vec2], a2: &[f64], a3: &tdmas_march::Settings) -> std::result::Result<tdmas_march::FieldSamples, tdmas_march::Error> { tdmas_march::field_at(a0, a1, a2, a3) });

used!(fn f(a0: &tdmas_model::Problem, a1: &tdmas_march::Settings) -> std::result::Result<tdmas_march::Plan, tdmas_march::Error> { tdmas_march::plan(a0, a1) });

used!(fn f(a0: &tdmas_model::Problem, a1: &tdmas_march::Settings) -> std::result::Result<tdmas_march::Solution, tdmas_march::Error> { tdmas_march::solve(a0, a1) });
