//! Reads the workspace's fixtures, whose scenes use few of the scene file's forms.

use serde_json::Value;
use tdmas_geom::{Contour, HalfPlane, Vec2};
use tdmas_march::{Placement, Settings};
use tdmas_model::{
    Body, Conductor, Ground, ImpedanceModel, Material, Polarization, Problem, Pulse, Source, TimeGrid, Traces, Waveform,
};

pub(crate) struct Fixture {
    pub(crate) problem: Problem,
    pub(crate) settings: Settings,
    pub(crate) reference: Traces,
    pub(crate) limit: f64,
}

/// The fixture at `path` under `fixtures/`, such as `paper/circle-tm`.
pub(crate) fn load(path: &str) -> Fixture {
    let text = std::fs::read_to_string(format!("{}/../../fixtures/{path}.json", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let file: Value = serde_json::from_str(&text).unwrap();
    let problem = problem(&file["scene"]);
    let names = if problem.polarization == Polarization::Tm { ["Ez", "Hx", "Hy"] } else { ["Hz", "Ex", "Ey"] };
    let column =
        |probe: usize, name: &str| list(&file["reference"]["fields"][format!("p{probe}_{name}_scattered")], number);
    let probes = (1..=problem.probes.len()).map(|probe| names.map(|name| column(probe, name))).collect();
    let settings = settings(&file["scene"]["solver"]["march"]);
    Fixture { problem, settings, reference: Traces { probes }, limit: number(&file["limit"]) }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn point(value: &Value) -> Vec2 {
    Vec2::new(number(&value[0]), number(&value[1]))
}

fn list<T>(value: &Value, item: fn(&Value) -> T) -> Vec<T> {
    value.as_array().unwrap().iter().map(item).collect()
}

/// The only key of an object, and its value.
fn variant(value: &Value) -> (&str, &Value) {
    value.as_object().unwrap().iter().next().map(|(key, value)| (key.as_str(), value)).unwrap()
}

pub(crate) fn problem(scene: &Value) -> Problem {
    let (grounds, bodies): (Vec<&Value>, _) =
        scene["bodies"].as_array().unwrap().iter().partition(|body| body["shape"] == "half_plane");
    let body = |body: &Value| {
        let rotation = body["rotation_deg"].as_f64().unwrap_or(0.0).to_radians();
        let contour = contour(&body["shape"]).placed(rotation, body.get("center").map_or(Vec2::ZERO, point));
        Body { contour, material: material(&body["material"]) }
    };
    let ground =
        |body: &&Value| Ground { plane: HalfPlane::new(0.0, Vec2::ZERO), material: material(&body["material"]) };
    let [start, end, step] = ["start", "end", "step"].map(|key| number(&scene["time"][key]));
    Problem {
        polarization: if scene["polarization"] == "tm" { Polarization::Tm } else { Polarization::Te },
        bodies: bodies.into_iter().map(body).collect(),
        ground: grounds.first().map(ground),
        source: match variant(&scene["source"]) {
            ("line_current", line) => Source::LineCurrent { position: point(&line["position"]) },
            (_, wave) => Source::PlaneWave { direction: Vec2::from_angle(number(&wave["direction_deg"]).to_radians()) },
        },
        waveform: waveform(&scene["waveform"]),
        probes: list(&scene["probes"], point),
        time: TimeGrid::through(start, end, step),
    }
}

fn contour(shape: &Value) -> Contour {
    let (kind, shape) = variant(shape);
    let (get, pair) = (|key: &str| number(&shape[key]), |key: &str| point(&shape[key]));
    let contour = match kind {
        "circle" => Contour::circle(get("radius")),
        "ellipse" => Contour::ellipse(pair("semi_axes").x, pair("semi_axes").y),
        "superellipse" => Contour::superellipse(pair("semi_axes").x, pair("semi_axes").y, get("exponent")),
        "rounded_triangle" => Contour::rounded_triangle(get("radius"), get("bulge")),
        "inverted_ellipse" => Contour::inverted_ellipse(pair("scale").x, pair("scale").y, get("cos2"), get("offset")),
        _ => Contour::polygon(&list(&shape["vertices"], point), shape["corner_radius"].as_f64().unwrap_or(0.0)),
    };
    contour.unwrap()
}

fn material(material: &Value) -> Material {
    let Some(conductivity) = material["conductivity"].as_f64() else { return Material::Perfect };
    let [permittivity, permeability] =
        ["permittivity", "permeability"].map(|key| material[key].as_f64().unwrap_or(1.0));
    let model = match material["model"].as_str() {
        Some("good_conductor") => ImpedanceModel::GoodConductor,
        Some("leontovich") => ImpedanceModel::Leontovich,
        _ => ImpedanceModel::Curved,
    };
    Material::Conductor(Conductor { conductivity, permittivity, permeability, model })
}

fn waveform(waveform: &Value) -> Waveform {
    let (kind, given) = variant(waveform);
    let get = |key: &str| number(&given[key]);
    let mut waveform = Waveform::new(match kind {
        "gaussian" => Pulse::Gaussian { width: get("width") },
        "gaussian_derivative" => Pulse::GaussianDerivative { width: get("width") },
        "modulated_gaussian" => Pulse::ModulatedGaussian { frequency: get("frequency"), width: get("width") },
        "ricker" => Pulse::Ricker { frequency: get("frequency") },
        _ => Pulse::DoubleExponential { alpha: get("alpha"), beta: get("beta") },
    });
    waveform.amplitude = given["amplitude"].as_f64().unwrap_or(1.0);
    waveform.delay = given["delay"].as_f64().unwrap_or(waveform.delay);
    waveform
}

pub(crate) fn settings(march: &Value) -> Settings {
    let mut settings = Settings::default();
    let count = |key: &str| march[key].as_u64().map(|count| count as usize);
    (settings.sources, settings.matching_points) = (count("sources"), count("matching_points"));
    [settings.time_step, settings.alpha, settings.extent] =
        ["time_step", "alpha", "extent"].map(|key| march[key].as_f64());
    let [scale, offset] = ["scale", "offset"].map(|key| march["placement"][key].as_f64());
    settings.placement = scale.map(Placement::Scale).or(offset.map(Placement::Offset));
    settings
}
