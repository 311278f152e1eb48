//! Time stepping for the method of auxiliary sources.
