//! Reference solutions for transient scattering that use no auxiliary sources.
