//! Scenes beyond the paper's, against references that use no auxiliary sources.

use tdmas_geom::{Contour, HalfPlane, Vec2};
use tdmas_march::{Placement, Settings, field_at, plan, solve};
use tdmas_model::{
    Body, Conductor, Ground, ImpedanceModel, Material, Polarization, Problem, Pulse, Source, TimeGrid, Traces, Waveform,
};

use crate::fixtures::load;

fn conductor(conductivity: f64, model: ImpedanceModel) -> Material {
    Material::Conductor(Conductor { conductivity, permittivity: 4.0, permeability: 1.5, model })
}

fn circle(polarization: Polarization) -> Problem {
    Problem { polarization, ..load("paper/circle-tm").problem }
}

fn two_bodies(polarization: Polarization) -> Problem {
    let ellipse = Contour::ellipse(0.2, 0.13).unwrap().placed(0.7, Vec2::new(0.25, -0.1));
    let disc = Contour::circle(0.15).unwrap().placed(0.0, Vec2::new(-0.2, 0.1));
    let bodies = vec![
        Body { contour: ellipse, material: conductor(5.0, ImpedanceModel::Curved) },
        Body { contour: disc, material: Material::Perfect },
    ];
    Problem { bodies, source: Source::PlaneWave { direction: Vec2::from_angle(0.4) }, ..circle(polarization) }
}

/// Holds order 1 and order 6 within their `limits` of `reference`.
#[track_caller]
fn assert_near(problem: &Problem, reference: &Traces, limits: [f64; 2]) {
    for (order, limit) in [1, 6].into_iter().zip(limits) {
        let scattered = solve(problem, &Settings::of_order(order)).unwrap().scattered;
        let errors = [scattered.axial_error(reference), scattered.transverse_error(reference)];
        assert!(errors[0] <= limit && errors[1] <= 2.0 * limit, "order {order}: {errors:?}");
    }
}

#[track_caller]
fn assert_accurate(problem: &Problem, limits: [f64; 2]) {
    let settings = tdmas_ref::Settings::new(limits[1] / 20.0);
    assert_near(problem, &tdmas_ref::solve(problem, &settings).unwrap().scattered, limits);
}

#[test]
fn every_material_model_in_both_polarizations() {
    let models = [ImpedanceModel::GoodConductor, ImpedanceModel::Leontovich, ImpedanceModel::Curved];
    for polarization in [Polarization::Tm, Polarization::Te] {
        for material in models.map(|model| conductor(3.0, model)).into_iter().chain([Material::Perfect]) {
            let mut problem = circle(polarization);
            problem.bodies[0].material = material;
            assert_accurate(&problem, [5e-3, 1e-4]);
        }
    }
}

#[test]
fn every_smooth_waveform_from_both_sources() {
    let pulses = [
        Pulse::Gaussian { width: 1e-9 },
        Pulse::Ricker { frequency: 4e8 },
        Pulse::ModulatedGaussian { frequency: 6e8, width: 1.5e-9 },
    ];
    for pulse in pulses {
        let problem = Problem { waveform: Waveform::new(pulse), ..circle(Polarization::Te) };
        assert_accurate(&problem, [5e-3, 1e-4]);
        let source = Source::LineCurrent { position: Vec2::new(0.4, 0.3) };
        assert_accurate(&Problem { source, ..problem }, [5e-3, 1e-4]);
    }
}

#[test]
fn a_pulse_with_a_kink() {
    let fixture = load("beyond/double-exponential");
    assert_near(&fixture.problem, &fixture.reference, [fixture.limit; 2]);
    assert!(plan(&fixture.problem, &Settings::default()).unwrap().warnings[0].contains("kink"));
}

#[test]
fn two_bodies_of_different_materials() {
    assert_accurate(&two_bodies(Polarization::Tm), [5e-3, 1e-4]);
    assert_accurate(&two_bodies(Polarization::Te), [5e-3, 1e-4]);
}

#[test]
fn a_small_steel_bar_and_a_line_current_that_almost_touches() {
    let rebar = load("beyond/steel-rebar");
    assert_near(&rebar.problem, &rebar.reference, [5e-3, 1e-4]);
    let close = load("beyond/close-line-te");
    assert!(solve(&close.problem, &Settings::of_order(6)).unwrap().scattered.axial_error(&close.reference) < 1e-4);
}

#[test]
fn a_plane_wave_over_a_tilted_ground_with_and_without_a_body() {
    for polarization in [Polarization::Tm, Polarization::Te] {
        let plane = HalfPlane::new(0.2, Vec2::new(0.0, -0.4));
        let mut problem = Problem {
            ground: Some(Ground { plane, material: conductor(3.0, ImpedanceModel::Leontovich) }),
            source: Source::PlaneWave { direction: Vec2::from_angle(-1.0) },
            waveform: Waveform::new(Pulse::Gaussian { width: 1e-9 }),
            probes: vec![Vec2::new(-0.5, 0.3), plane.to_world(Vec2::new(0.5, 0.0))],
            time: TimeGrid::through(0.0, 12e-9, 0.13e-9),
            ..circle(polarization)
        };
        problem.bodies[0].contour = Contour::circle(0.2).unwrap();
        assert_accurate(&problem, [1e-2, 2e-4]);
        problem.bodies.clear();
        assert_accurate(&problem, [1e-6; 2]);
    }
}

#[test]
fn a_far_probe_costs_no_more_steps() {
    let mut problem = circle(Polarization::Te);
    let near = plan(&problem, &Settings::default()).unwrap().steps;
    problem.probes = vec![Vec2::from_angle(2.0) * 3000.0];
    let arrival = 3000.0 / tdmas_model::LIGHT_SPEED;
    problem.time = TimeGrid::through(arrival, arrival + 10e-9, 0.037e-9);
    assert_accurate(&problem, [5e-3, 1e-4]);
    assert!(plan(&problem, &Settings::default()).unwrap().steps <= near);
}

#[test]
fn probes_on_the_surface_and_a_window_that_cuts_the_pulse() {
    let mut problem = circle(Polarization::Tm);
    problem.probes = [0.0, 2.0, 3.0].map(|angle| Vec2::from_angle(angle) * 0.3).to_vec();
    problem.time = TimeGrid::through(2e-9, 2.6e-9, 0.007e-9);
    assert_accurate(&problem, [5e-3, 2e-4]);
}

#[test]
fn silence_where_nothing_arrives() {
    let problem = circle(Polarization::Tm);
    let early = Problem { time: TimeGrid::through(-5e-9, 0.0, 1e-9), ..problem.clone() };
    let empty = Problem { bodies: Vec::new(), ..problem.clone() };
    let dark = Problem { waveform: Waveform { amplitude: 0.0, ..problem.waveform }, ..circle(Polarization::Tm) };
    for problem in [early, empty, dark] {
        for order in [1, 6] {
            let solution = solve(&problem, &Settings::of_order(order)).unwrap();
            assert_eq!(solution.scattered, Traces::zeros(3, problem.time.count));
        }
    }
}

#[test]
fn a_map_agrees_with_probes_from_the_surface_outward() {
    let mut problem = two_bodies(Polarization::Te);
    let surface = problem.bodies[0].contour.point(0.1);
    problem.probes = [0.0, 0.003, 0.05, 0.7, 2.5].map(|gap| surface.position + surface.normal * gap).to_vec();
    // The window ends while the pulse is on the bodies.
    problem.time = TimeGrid::through(0.0, 5.2e-9, 0.05e-9);
    let times: Vec<f64> = problem.time.times().collect();
    for order in [1, 6] {
        let settings = Settings::of_order(order);
        let probes = solve(&problem, &settings).unwrap().scattered.probes;
        let map = field_at(&problem, &problem.probes, &times, &settings).unwrap().scattered;
        let worst = probes.iter().flat_map(|probe| &probe[0]).zip(&map).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
        assert!(worst < 2e-5 && map.iter().any(|value| value.abs() > 0.1), "order {order}: {worst:e}");
    }
}

#[test]
fn resolved_settings_give_the_same_run() {
    let mut partial = [Settings::default(), Settings::default(), Settings::default(), Settings::default()];
    partial[1].sources = Some(24);
    partial[2].time_step = Some(4e-11);
    partial[3].placement = Some(Placement::Offset(0.05));
    let problems = ["circle-line", "inverted-ellipse", "half-plane"].map(|name| load(&format!("paper/{name}")).problem);
    for problem in problems.into_iter().chain([two_bodies(Polarization::Tm)]) {
        for (mut settings, order) in partial.into_iter().flat_map(|settings| [(settings, 1), (settings, 6)]) {
            settings.order = Some(order);
            let first = plan(&problem, &settings).unwrap();
            assert_eq!(plan(&problem, &first.settings).unwrap(), first);
            assert!(first.settings.time_step.is_some() && first.settings.alpha == Some(0.5));
        }
    }
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let problem = two_bodies(Polarization::Te);
    for order in [1, 6] {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(&problem, &Settings::of_order(order)).unwrap())
        });
        assert!(one == three);
    }
}
