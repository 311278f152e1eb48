//! Fingerprints, which sweep journals store and so must be the same in every release.

use serde_json::{Value, json};
use tdmas::Scene;

use crate::{circle, circle_json};

const FILES: [(&str, &str); 2] = [
    ("bar.csv", "x [m],y [m]\n0,0\n0.2,0\n0.2,0.1\n0,0.1\n"),
    ("pulse.csv", "t [ns],w\n0,0\n1,0.02\n2,0.17\n3,0.64\n4,1\n5,0.64\n6,0.17\n7,0.02\n8,0\n"),
];

/// Changes to a sweep of the circle, each after the fingerprint that tdmas 0.1.0 wrote into its shards. Between them
/// they leave out every key that had a default then.
#[rustfmt::skip]
fn released() -> Vec<(&'static str, Value)> {
    vec![
        ("e4ab39cbfc7bd48624484031a4e8dbb0", json!({})),
        ("3074072291544d897440bb0d95531601", json!({ "time": null, "description": "The times are chosen." })),
        ("f882690084bc0c4c59b703b5a5a1de80", json!({ "polarization": "te", "source": "plane_wave", "solver": "march" })),
        ("1aabb4d8fe573fba0e710afd3e2f1f9e", json!({ "solver": { "spectral": { "tolerance": 1e-6 } }, "limits": { "time": "1000 s" } })),
        ("3dedb40e32e2cca06e58ded3380db37a", json!({ "solver": { "march": { "order": 6, "placement": { "offset": 0.1 } } } })),
        ("1cc12719823f42001edfba602b04b795", json!({ "waveform": { "gaussian_derivative": { "width": "1 ns" } } })),
        ("a6ca0fafa1061f9def57dd835e31fef8", json!({ "waveform": { "modulated_gaussian": { "frequency": 5e8, "width": 2e-9 } } })),
        ("9c9ebaeb633e269865d8df5371739f11", json!({ "waveform": { "ricker": { "frequency": "300 MHz" } } })),
        ("837e50b014670c48ff8d9ea89aa1f247", json!({ "waveform": { "double_exponential": { "alpha": 4e6, "beta": 6e7 } }, "solver": "march" })),
        ("9e5c39013e2b2d9a05cb277d37df6afd", json!({ "waveform": { "file": { "path": "pulse.csv" } } })),
        ("1d4b3073dd3dcdff9b5b949bfe3835de", json!({ "bodies": [{ "shape": { "file": { "path": "bar.csv" } }, "material": "steel" }] })),
        ("fd7e7650c6753edebcba0c81341a184b", json!({ "bodies": [
            { "shape": { "rectangle": { "size": [0.2, 0.1] } }, "material": "pec", "rotation_deg": 30 },
            { "shape": { "polygon": { "vertices": [[0, 0], [0.2, 0], [0, 0.2]] } }, "material": "pec", "center": [1, 0] },
        ] })),
        ("dc06d6621f362ac76956ef357e0a459c", json!({ "outputs": {
            "echo_width": { "frequencies": { "from": 1e8, "to": 1e9, "count": 3 } },
            "field_map": { "x": [-1, 1], "y": 0, "times": "5 ns" },
        } })),
        ("bd81873986bd4b0d5e88b2d0e64d1edb", json!({
            "bodies": [{ "shape": "half_plane", "material": { "conductivity": 10 }, "center": [0, -1] }],
            "source": { "line_current": { "position": [0, 0] } },
            "sweep": { "scan": { "step": [0.1, 0], "count": 3 } },
        })),
        ("808cad451d2647f62a40f588be26cd27", json!({
            "waveform": { "gaussian": { "width": "1 ns" } },
            "sweep": { "parameter": { "path": "waveform.gaussian.width", "values": ["1 ns", "2 ns"] } },
        })),
    ]
}

#[test]
fn fingerprints_are_those_of_the_release() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in FILES {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for (fingerprint, changes) in released() {
        let mut json = circle_json();
        json["sweep"] = json!({ "directions_deg": [0, 30] });
        json.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
        let scene = Scene::from_bytes(json.to_string().as_bytes(), "scene", folder.path()).unwrap();
        assert_eq!(scene.fingerprint(), fingerprint, "{changes}");
        assert_eq!(Scene::from_json(&scene.to_json()).unwrap().fingerprint(), fingerprint, "{changes}");
    }
}

#[test]
fn a_later_key_counts_only_when_it_is_not_at_its_default() {
    let plain = circle(json!({}));
    let with_basis = |basis| plain.with("solver.spectral.basis", basis).unwrap().fingerprint();
    let [auto, sources, panels] = ["auto", "sources", "panels"].map(with_basis);
    assert_eq!(auto, plain.fingerprint());
    assert!(auto != sources && auto != panels && sources != panels);
}
