//! The solver against the independent methods of `tdmas-ref`, and against what must hold of any solution.

mod accuracy;
mod faults;
mod model_error;
mod outputs;
mod scenes;
