//! A user's crate that uses every public item of the released libraries. It is only compiled, never run.
//!
//! It stops compiling when an item is removed or renamed, when a signature or a field's type changes, when a trait
//! (even `Send`) is lost, or when a type that users can build or match in full gains a field or a variant. Mend the
//! library then, and not this crate: `freeze.py` writes its modules anew only at a release.

#![allow(warnings, clippy::all)]

/// Compiles a function in a scope of its own.
macro_rules! used {
    ($function:item) => {
        const _: () = { $function };
    };
}

macro_rules! implements {
    ($type:ty: $($bound:tt)+) => {
        used!(fn f() { fn has<T: $($bound)+>() {} has::<$type>() });
    };
}

#[rustfmt::skip]
mod of_tdmas;
#[rustfmt::skip]
mod of_tdmas_geom;
#[rustfmt::skip]
mod of_tdmas_kernels;
#[rustfmt::skip]
mod of_tdmas_march;
#[rustfmt::skip]
mod of_tdmas_model;
#[rustfmt::skip]
mod of_tdmas_plot;
#[rustfmt::skip]
mod of_tdmas_ref;
#[rustfmt::skip]
mod of_tdmas_spectral;
