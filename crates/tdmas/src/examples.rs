//! The built-in scenes.

use crate::Error;
use crate::format::{quoted, same_name, suggestion};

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

/// The example in `examples/NAME.json`, with the data files beside it.
macro_rules! example {
    ($name:literal, $description:literal $(, $file:literal)*) => {
        Example {
            name: $name,
            description: $description,
            text: include_str!(concat!("../examples/", $name, ".json")),
            files: &[$(ExampleFile { name: $file, text: include_str!(concat!("../examples/", $file)) }),*],
        }
    };
}

const EXAMPLES: &[Example] = &[
    example!("circle-tm", "Paper: a circle under a TM plane wave"),
    example!("circle-tm-medium", "Paper: the same with 15 sources"),
    example!("circle-tm-coarse", "Paper: the same with 10 sources"),
    example!("circle-te", "Paper: a circle under a TE plane wave"),
    example!("circle-line", "Paper: a circle beside a line current"),
    example!("ellipse", "Paper: an ellipse, TM"),
    example!("super-circle", "Paper: a super-circle of exponent 1.75, TE"),
    example!("rounded-triangle", "Paper: a rounded triangle, TM"),
    example!("inverted-ellipse", "Paper: an inverted ellipse, TE"),
    example!("half-plane", "Paper: a line current over lossy ground, with a probe on the surface"),
    example!("minimal", "The shortest useful scene: the times and the solver are chosen"),
    example!("sixth-order", "The circle by sixth-order marching"),
    example!("three-bodies", "Three shapes and materials, to a tolerance of 1e-6"),
    example!("corner-reflector", "An aluminium angle with sharp corners"),
    example!("heat-sink", "A real part: an extruded aluminium heat sink with eight thin fins"),
    example!("pipe-over-ground", "A steel pipe above sea water, lit from the sky"),
    example!("emp", "A high-altitude electromagnetic pulse on a copper bar"),
    example!("emp-tube", "The same pulse diffusing into an aluminium tube, with the tube's shielding effectiveness"),
    example!("slotted-enclosure", "A pulse entering a thin box by a slot: a movie, the shielding and the currents"),
    example!("field-map", "A movie of the pulse passing the circle"),
    example!("echo-width", "The echo width of an ellipse against frequency and angle"),
    example!("direction-sweep", "A rounded triangle lit from every side, with its monostatic echo width"),
    example!("b-scan", "A radar moved past two pipes"),
    example!("conductivity-sweep", "The echo of the circle as its conductivity rises"),
    example!("imported-shape", "A streamlined strut read from an SVG drawing", "imported-shape.svg"),
    example!("sampled-pulse", "A noisy pulse read from a CSV file, on the paper's circle", "sampled-pulse.csv"),
];

impl Example {
    /// All of them, the paper's experiments first.
    pub fn all() -> &'static [Self] {
        EXAMPLES
    }

    /// The one with this name, in any letter case.
    ///
    /// # Errors
    /// If there is none; the message suggests the nearest name.
    pub fn named(name: &str) -> Result<Self, Error> {
        let stem = name.strip_suffix(".json").unwrap_or(name);
        EXAMPLES.iter().copied().find(|example| same_name(example.name, stem)).ok_or_else(|| {
            let names: Vec<&str> = EXAMPLES.iter().map(|example| example.name).collect();
            Error::input(format!("there is no example {}; {}", quoted(name), suggestion(stem, &names)))
        })
    }
}
