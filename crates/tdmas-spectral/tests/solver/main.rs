//! The solver against the independent methods of `tdmas-ref`, and against what must hold of any solution.

mod accuracy;
mod faults;
mod few_frequencies;
mod model_error;
mod outputs;
mod panels;
mod scenes;
