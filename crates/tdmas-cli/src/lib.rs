//! The tdmas command: transient scattering from a scene file to waveforms and pictures.
