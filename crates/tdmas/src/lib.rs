//! Transient electromagnetic scattering by conducting cylinders, with no mesh.
