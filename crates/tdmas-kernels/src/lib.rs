//! Fields of auxiliary and incident sources, in time and in the Laplace domain.

pub mod laplace;
pub mod transient;
