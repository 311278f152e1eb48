//! The swept number of a scene, in words.

/// Keys that only say where in the scene a number is kept.
const CONTAINERS: [&str; 4] = ["shape", "material", "file", "outputs"];

/// Such as `conductivity of body 1` for `bodies[0].material.conductivity`. Bodies and probes count from 1, as `p1` does.
pub(super) fn in_words(path: &str) -> String {
    let parts: Vec<&str> =
        path.split(['.', '[', ']']).filter(|part| !part.is_empty() && !CONTAINERS.contains(part)).collect();
    let plain = |key: &str| key.trim_end_matches("_deg").replace('_', " ");
    let ordinal = |index: &str| index.parse::<usize>().map_or(index.to_owned(), |index| (index + 1).to_string());
    let axis = |index: &str| if index == "0" { "x" } else { "y" };
    let (owner, rest) = match &parts[..] {
        ["bodies", index, rest @ ..] => (format!("body {}", ordinal(index)), rest),
        ["probes", index, rest @ ..] if index.parse::<usize>().is_ok() => (format!("probe {}", ordinal(index)), rest),
        ["waveform", rest @ ..] => ("the pulse".to_owned(), rest),
        ["source" | "solver", kind, rest @ ..] if !rest.is_empty() => {
            (format!("the {}", if parts[0] == "solver" { "solver".to_owned() } else { plain(kind) }), rest)
        }
        [first, rest @ ..] if !rest.is_empty() => (format!("the {}", plain(first)), rest),
        _ => return plain(path),
    };
    let quantity = match *rest {
        [.., "vertices", vertex, index] => format!("{} of vertex {}", axis(index), ordinal(vertex)),
        [index @ ("0" | "1")] | [.., "center" | "position", index @ ("0" | "1")] => format!("{} position", axis(index)),
        [.., key, index] if index.parse::<usize>().is_ok() => format!("{} {}", plain(key), ordinal(index)),
        [.., key @ ("a" | "b")] => format!("semi-axis {key}"),
        [.., key] => plain(key),
        [] => return owner,
    };
    format!("{quantity} of {owner}")
}

/// The same, to start a caption.
pub(super) fn caption(path: &str) -> String {
    let words = in_words(path);
    match words.split_at_checked(1) {
        Some((first, rest)) if !rest.starts_with(' ') => first.to_uppercase() + rest,
        _ => words,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn key_paths_become_words() {
        for (path, words) in [
            ("bodies[0].material.conductivity", "Conductivity of body 1"),
            ("bodies[1].shape.circle.radius", "Radius of body 2"),
            ("bodies[0].center[1]", "y position of body 1"),
            ("bodies[0].rotation_deg", "Rotation of body 1"),
            ("bodies[0].shape.polygon.vertices[2][0]", "x of vertex 3 of body 1"),
            ("probes[2][0]", "x position of probe 3"),
            ("source.line_current.position[0]", "x position of the line current"),
            ("waveform.gaussian.width", "Width of the pulse"),
            ("solver.march.time_step", "Time step of the solver"),
        ] {
            assert_eq!(super::caption(path), words);
        }
    }
}
