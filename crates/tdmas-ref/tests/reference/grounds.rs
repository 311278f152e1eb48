//! Half planes. A resistive surface reflects a pulse unchanged, which gives exact answers in time.

use tdmas_geom::{Contour, HalfPlane, Vec2};
use tdmas_model::ImpedanceModel::Leontovich;
use tdmas_model::{
    ETA_0, Ground, LIGHT_SPEED, Material, Polarization, Problem, Pulse, SampledPulse, Source, TimeGrid, Traces,
    Waveform,
};
use tdmas_ref::Method;

use crate::scenes::*;

/// `factor` times the plane wave along `direction` at each probe.
fn plane_wave(problem: &Problem, direction: Vec2, factor: f64) -> Traces {
    let at_probe = |probe: &Vec2| {
        let fields = problem.time.times().map(|t| {
            let u = factor * problem.waveform.value(t - direction.dot(*probe) / LIGHT_SPEED);
            problem.polarization.components([u, -direction.x * u, -direction.y * u])
        });
        let fields: Vec<[f64; 3]> = fields.collect();
        [0, 1, 2].map(|c| fields.iter().map(|field| field[c]).collect())
    };
    Traces { probes: problem.probes.iter().map(at_probe).collect() }
}

#[test]
fn every_waveform_comes_back_within_the_claimed_accuracy() {
    let mut random = fastrand::Rng::with_seed(4);
    let noisy_step: Vec<f64> = (0..300).map(|i| f64::from(i.min(40)) / 40.0 + 1e-4 * random.f64()).collect();
    let pulses = [
        (Pulse::Sampled(SampledPulse::new(-1e-9, 2e-11, &noisy_step, 1e10).unwrap()), 1e-9),
        (Pulse::Gaussian { width: 1e-9 }, 1e-10),
        (Pulse::GaussianDerivative { width: 0.3e-9 }, 1e-10),
        (Pulse::ModulatedGaussian { frequency: 9e9, width: 1e-9 }, 1e-10),
        (Pulse::Ricker { frequency: 5e8 }, 1e-10),
        (Pulse::DoubleExponential { alpha: 4e7, beta: 6e8 }, 1e-4),
    ];
    let grids = [(0.0, 13e-9, 0.1e-9), (-1e-6, 1e-6, 1.3e-9), (7e-9, 7.01e-9, 1e-14), (7e-9, 7e-9, 1.0)];
    for ((pulse, best), (start, end, step)) in pulses.iter().flat_map(|pulse| grids.map(|grid| (pulse, grid))) {
        let (waveform, time) = (Waveform::new(pulse.clone()), TimeGrid::through(start, end, step));
        let waveform = Waveform { delay: 5e-9, amplitude: -3.0, ..waveform };
        let problem =
            Problem { waveform, time, ground: ground(0.0, resistive(0.5)), ..scene(Polarization::Te, vec![]) };
        let cosine = f64::sin(0.6);
        let exact = plane_wave(&problem, Vec2::from_angle(0.6), (cosine - 0.5) / (cosine + 0.5));
        for accuracy in [1e-3, *best] {
            let reference = solved(&problem, to(accuracy));
            let error = error(&reference.scattered, &exact);
            assert_eq!(reference.method, Method::Fresnel);
            assert!(
                error <= reference.accuracy + 1e-11,
                "{error:e} against {:e}: {pulse:?}, {time:?}",
                reference.accuracy
            );
        }
    }
}

#[test]
fn a_dielectric_reflects_nothing_at_brewsters_angle() {
    let direction = Vec2::new(2.0, -1.0).normalize();
    let peaks = POLARIZATIONS.map(|polarization| {
        let (source, ground) = (Source::PlaneWave { direction }, ground(0.0, resistive(0.5)));
        let problem = Problem { source, ground, ..scene(polarization, vec![]) };
        peak(&tdmas_ref::solve(&problem, &to(1e-3).with_exact(true)).unwrap().scattered.probes[0][0])
    });
    assert!((peaks[0] - 0.6).abs() < 2e-3 && peaks[1] < 1e-9, "{peaks:?}");
}

#[test]
fn a_lossy_ground_tends_to_the_image_in_a_perfect_one() {
    for (polarization, exact) in POLARIZATIONS.into_iter().flat_map(|p| [(p, false), (p, true)]) {
        let field = |material| {
            let (source, probes) = (line_current(0.0, 0.05), points(&[(-0.7, 0.0), (0.2, 0.4)]));
            let problem = Problem { source, probes, ground: ground(0.0, material), ..scene(polarization, vec![]) };
            solved(&problem, to(1e-9).with_exact(exact)).scattered
        };
        let gaps = [1e6, 1e8].map(|sigma| error(&field(conductor(sigma, Leontovich)), &field(Material::Perfect)));
        assert!((gaps[0] / gaps[1] - 10.0).abs() < 0.05, "{gaps:?}");
    }
}

#[test]
fn the_field_of_a_body_above_a_ground_obeys_the_condition_on_both() {
    let plane = HalfPlane::new(0.2, Vec2::new(0.0, -0.16));
    let contour = Contour::ellipse(0.2, 0.1).unwrap();
    // Just off the body, so that the field is integrated and not read from the unknowns.
    let places = [0.3, 0.7].map(|t| contour.point(t)).map(|at| (at.position + at.normal * 1e-8, at.normal, 0.25));
    for polarization in POLARIZATIONS {
        for (material, ground_z) in [(Material::Perfect, 0.0), (resistive(0.4), 0.4)] {
            let on_ground = [-0.5, 0.05].map(|x| (plane.to_world(Vec2::new(x, 0.0)), plane.normal(), ground_z));
            let places = [places, on_ground].concat();
            let mut problem = scene(polarization, vec![body(contour.clone(), (0.0, 0.0), resistive(0.25))]);
            (problem.ground, problem.probes) =
                (Some(Ground { plane, material }), places.iter().map(|at| at.0).collect());
            let (scattered, incident) =
                (solved(&problem, to(1e-6)).scattered, plane_wave(&problem, Vec2::from_angle(-0.6), 1.0));
            for (probe, (_, normal, z)) in places.into_iter().enumerate() {
                let residual = |i: usize| {
                    let [u, x, y] = [0, 1, 2].map(|c| scattered.probes[probe][c][i] + incident.probes[probe][c][i]);
                    let tangential = normal.cross(Vec2::new(x, y));
                    if polarization == Polarization::Tm {
                        u - z * tangential * ETA_0
                    } else {
                        -tangential / ETA_0 - z * u
                    }
                };
                let residual = peak(&(0..problem.time.count).map(residual).collect::<Vec<_>>());
                assert!(residual < 2e-6, "{residual:e} at probe {probe} in {polarization:?} above {material:?}");
            }
        }
    }
}
