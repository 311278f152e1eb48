//! Pictures that the `tdmas` command draws of the built-in examples.

use anyhow::{Context, Result};
use tdmas::Example;

use crate::measure::{Program, save_image};

/// A run of an example, and the pictures that are kept of it, by their names in its output folder and in the docs.
struct Exhibit {
    example: &'static str,
    flags: &'static [&'static str],
    pictures: &'static [(&'static str, &'static str)],
}

const EXHIBITS: [Exhibit; 9] = [
    Exhibit { example: "circle-tm", flags: &["--verify"], pictures: &[("waveforms.png", "waveforms.png")] },
    Exhibit { example: "three-bodies", flags: &[], pictures: &[("geometry.png", "geometry.png")] },
    Exhibit {
        example: "field-map",
        flags: &[],
        pictures: &[("field_map.gif", "wave.gif"), ("field_map.png", "snapshots.png")],
    },
    Exhibit {
        example: "echo-width",
        flags: &[],
        pictures: &[("echo_width_polar.png", "echo-polar.png"), ("echo_width_frequency.png", "echo-frequency.png")],
    },
    Exhibit {
        example: "slotted-enclosure",
        flags: &[],
        pictures: &[
            ("field_map.gif", "slot.gif"),
            ("shielding.png", "slot-shielding.png"),
            ("surface_current.png", "slot-current.png"),
        ],
    },
    Exhibit { example: "emp-tube", flags: &[], pictures: &[("waveforms.png", "emp-tube.png")] },
    Exhibit { example: "direction-sweep", flags: &[], pictures: &[("monostatic.png", "monostatic.png")] },
    Exhibit { example: "b-scan", flags: &[], pictures: &[("sweep.png", "b-scan.png")] },
    Exhibit { example: "conductivity-sweep", flags: &[], pictures: &[("sweep.png", "conductivity-sweep.png")] },
];

pub(super) fn draw(program: &Program) -> Result<()> {
    for exhibit in EXHIBITS {
        let (example, folder) = (Example::named(exhibit.example)?, tempfile::tempdir()?);
        let scene = folder.path().join("scene.json");
        std::fs::write(&scene, example.text)?;
        example.files.iter().try_for_each(|file| std::fs::write(folder.path().join(file.name), file.text))?;
        let out = program.run(&scene, exhibit.flags).context(example.name)?;
        for (drawn, kept) in exhibit.pictures {
            let bytes = std::fs::read(out.path().join(drawn)).with_context(|| format!("{}: {drawn}", example.name))?;
            save_image(kept, &bytes)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gallery_shows_every_exhibit_with_its_example() {
        let page = std::fs::read_to_string(crate::root().join("docs/gallery.md")).unwrap();
        for Exhibit { example, pictures, .. } in EXHIBITS {
            assert!(Example::named(example).is_ok() && page.contains(&format!("`{example}`")), "{example}");
            assert!(pictures.iter().all(|(_, kept)| page.contains(&format!("images/{kept}"))), "{example}");
        }
    }
}
