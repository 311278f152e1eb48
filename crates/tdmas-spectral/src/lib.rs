//! The method of auxiliary sources, solved for the whole history to a tolerance.
