//! The public items of `tdmas_ref` 0.1.0. Written by `freeze.py`; do not edit.

used!(fn f(this: &tdmas_ref::Error) { match this { tdmas_ref::Error::NoMethod { .. } => (), tdmas_ref::Error::Accuracy { .. } => (), tdmas_ref::Error::TooLarge { .. } => (), tdmas_ref::Error::NotFinite { .. } => (), _ => () } });
used!(fn f(a0: String) -> tdmas_ref::Error { tdmas_ref::Error::NoMethod(a0) });
used!(fn f(a0: f64) -> tdmas_ref::Error { tdmas_ref::Error::Accuracy(a0) });
used!(fn f(a0: tdmas_model::Cost, a1: tdmas_model::Cost, a2: String) -> tdmas_ref::Error { tdmas_ref::Error::TooLarge { needed: a0, limit: a1, cause: a2 } });
used!(fn f() -> tdmas_ref::Error { tdmas_ref::Error::NotFinite });
implements!(tdmas_ref::Error: Send);
implements!(tdmas_ref::Error: Sync);
implements!(tdmas_ref::Error: Unpin);
implements!(tdmas_ref::Error: std::panic::UnwindSafe);
implements!(tdmas_ref::Error: std::panic::RefUnwindSafe);
implements!(tdmas_ref::Error: std::fmt::Debug);
implements!(tdmas_ref::Error: Clone);
implements!(tdmas_ref::Error: PartialEq);
implements!(tdmas_ref::Error: std::error::Error);
implements!(tdmas_ref::Error: std::fmt::Display);

const _: f64 = tdmas_ref::MIN_ACCURACY;

used!(fn f(this: &tdmas_ref::Method) { match this { tdmas_ref::Method::FreeSpace { .. } => (), tdmas_ref::Method::Series { .. } => (), tdmas_ref::Method::Fresnel { .. } => (), tdmas_ref::Method::Sommerfeld { .. } => (), tdmas_ref::Method::IntegralEquation { .. } => (), _ => () } });
used!(fn f() -> tdmas_ref::Method { tdmas_ref::Method::FreeSpace });
used!(fn f() -> tdmas_ref::Method { tdmas_ref::Method::Series });
used!(fn f() -> tdmas_ref::Method { tdmas_ref::Method::Fresnel });
used!(fn f() -> tdmas_ref::Method { tdmas_ref::Method::Sommerfeld });
used!(fn f() -> tdmas_ref::Method { tdmas_ref::Method::IntegralEquation });
implements!(tdmas_ref::Method: Send);
implements!(tdmas_ref::Method: Sync);
implements!(tdmas_ref::Method: Unpin);
implements!(tdmas_ref::Method: std::panic::UnwindSafe);
implements!(tdmas_ref::Method: std::panic::RefUnwindSafe);
implements!(tdmas_ref::Method: std::fmt::Debug);
implements!(tdmas_ref::Method: Clone);
implements!(tdmas_ref::Method: Copy);
implements!(tdmas_ref::Method: PartialEq);
implements!(tdmas_ref::Method: Eq);
implements!(tdmas_ref::Method: std::fmt::Display);

used!(fn f(this: &tdmas_ref::Reference) { if let tdmas_ref::Reference { scattered: field, .. } = this { let _: &tdmas_model::Traces = field; } });
used!(fn f(this: &tdmas_ref::Reference) { if let tdmas_ref::Reference { method: field, .. } = this { let _: &tdmas_ref::Method = field; } });
used!(fn f(this: &tdmas_ref::Reference) { if let tdmas_ref::Reference { accuracy: field, .. } = this { let _: &f64 = field; } });
used!(fn f(this: &tdmas_ref::Reference) { if let tdmas_ref::Reference { converged: field, .. } = this { let _: &bool = field; } });
used!(fn f(this: &tdmas_ref::Reference) { if let tdmas_ref::Reference { shortfall: field, .. } = this { let _: &Option<String> = field; } });
implements!(tdmas_ref::Reference: Send);
implements!(tdmas_ref::Reference: Sync);
implements!(tdmas_ref::Reference: Unpin);
implements!(tdmas_ref::Reference: std::panic::UnwindSafe);
implements!(tdmas_ref::Reference: std::panic::RefUnwindSafe);
implements!(tdmas_ref::Reference: std::fmt::Debug);
implements!(tdmas_ref::Reference: Clone);
implements!(tdmas_ref::Reference: PartialEq);

used!(fn f(this: &tdmas_ref::Settings) { if let tdmas_ref::Settings { exact: field, .. } = this { let _: &bool = field; } });
used!(fn f(this: &tdmas_ref::Settings) { if let tdmas_ref::Settings { accuracy: field, .. } = this { let _: &f64 = field; } });
used!(fn f(this: &tdmas_ref::Settings) { if let tdmas_ref::Settings { limit: field, .. } = this { let _: &tdmas_model::Cost = field; } });
used!(fn f(a0: f64) -> tdmas_ref::Settings { tdmas_ref::Settings::new(a0) });
used!(fn f(this: tdmas_ref::Settings, a1: bool) -> tdmas_ref::Settings { tdmas_ref::Settings::with_exact(this, a1) });
used!(fn f(this: tdmas_ref::Settings, a1: tdmas_model::Cost) -> tdmas_ref::Settings { tdmas_ref::Settings::with_limit(this, a1) });
implements!(tdmas_ref::Settings: Send);
implements!(tdmas_ref::Settings: Sync);
implements!(tdmas_ref::Settings: Unpin);
implements!(tdmas_ref::Settings: std::panic::UnwindSafe);
implements!(tdmas_ref::Settings: std::panic::RefUnwindSafe);
implements!(tdmas_ref::Settings: std::fmt::Debug);
implements!(tdmas_ref::Settings: Clone);
implements!(tdmas_ref::Settings: Copy);
implements!(tdmas_ref::Settings: PartialEq);
implements!(tdmas_ref::Settings: Default);

used!(fn f(a0: f64, a1: tdmas_model::Material, a2: tdmas_model::Polarization, a3: f64, a4: f64) -> std::result::Result<f64, tdmas_ref::Error> { tdmas_ref::circle_echo_width(a0, a1, a2, a3, a4) });

used!(fn f(a0: &tdmas_model::Problem, a1: &tdmas_ref::Settings) -> std::result::Result<tdmas_ref::Method, tdmas_ref::Error> { tdmas_ref::method_for(a0, a1) });

used!(fn f(a0: &tdmas_model::Problem, a1: &tdmas_ref::Settings) -> std::result::Result<tdmas_ref::Reference, tdmas_ref::Error> { tdmas_ref::solve(a0, a1) });

used!(fn f(a0: &tdmas_model::Problem, a1: &tdmas_ref::Settings) -> std::result::Result<tdmas_ref::Reference, tdmas_ref::Error> { tdmas_ref::solve_by_integral_equation(a0, a1) });
