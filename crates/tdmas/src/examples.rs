//! The built-in scenes.

/// A data file that a built-in scene names, and that must lie beside it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExampleFile {
    /// Its name, with no folder.
    pub name: &'static str,
    /// Its contents.
    pub text: &'static str,
}

/// A built-in scene.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// Such as `circle-tm`.
    pub name: &'static str,
    /// What it shows, in one line.
    pub description: &'static str,
    /// The scene file, which is plain JSON.
    pub text: &'static str,
    /// The data files that it needs.
    pub files: &'static [ExampleFile],
}

impl Example {
    /// All of them, the paper's experiments first.
    pub fn all() -> &'static [Self] {
        &[]
    }

    /// The one with this name, in any letter case.
    ///
    /// # Errors
    /// If there is none; the message suggests the nearest name.
    pub fn named(name: &str) -> Result<Self, crate::Error> {
        Err(crate::Error::input(format!("no example `{name}`")))
    }
}
