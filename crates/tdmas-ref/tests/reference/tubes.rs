//! Concentric circular walls.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use tdmas_geom::{Contour, Curve, Vec2};
use tdmas_model::{
    Body, Conductor, ETA_0, ImpedanceModel, LIGHT_SPEED, MU_0, Material, Polarization, Pulse, Scenario, Source,
    TimeGrid, Traces, Wall, WallMaterial, Walls, Waveform,
};
use tdmas_ref::{Error, Reference, circle_echo_width, solve_scenario, tube_echo_width, tube_spectrum};

use crate::scenes::*;

const WAVE: Source = Source::PlaneWave { direction: Vec2::new(0.6, -0.8) };

fn medium(conductivity: f64, permittivity: f64, permeability: f64) -> Conductor {
    Conductor { conductivity, permittivity, permeability, model: ImpedanceModel::Leontovich }
}

fn wall(radius: f64, material: WallMaterial, thickness: f64) -> Wall {
    Wall::new(Contour::circle(radius).unwrap().into(), material, thickness)
}

fn metal(radius: f64, conductivity: f64, thickness: f64) -> Wall {
    wall(radius, WallMaterial::Slab(medium(conductivity, 1.0, 1.0)), thickness)
}

fn tubes(polarization: Polarization, bodies: Vec<Body>, walls: Vec<Wall>) -> Scenario {
    let mut scenario = Scenario::from(&scene(polarization, bodies));
    scenario.walls = Walls::new(walls, &scenario.bodies).unwrap();
    scenario
}

fn converged(scenario: &Scenario, source: Source, probes: &[Vec2], accuracy: f64) -> Reference {
    let reference = solve_scenario(scenario, source, probes, &to(accuracy)).unwrap();
    assert!(reference.converged && reference.accuracy <= accuracy, "{:?}", reference.shortfall);
    reference
}

fn spectrum(scenario: &Scenario, source: Source, probe: Vec2, frequency: f64, exact: bool) -> [Complex64; 3] {
    tube_spectrum(scenario, source, &[probe], frequency, &to(1e-8).with_exact(exact)).unwrap()[0]
}

/// The larger of the relative errors in u and in v.
fn mismatch(found: [Complex64; 3], truth: [Complex64; 3]) -> f64 {
    let of_v =
        (found[1] - truth[1]).norm().hypot((found[2] - truth[2]).norm()) / truth[1].norm().hypot(truth[2].norm());
    let of_u = (found[0] - truth[0]).norm() / truth[0].norm();
    assert!(!of_u.is_nan() && !of_v.is_nan());
    of_u.max(of_v)
}

#[test]
fn a_thick_or_perfect_wall_is_a_solid_circle() {
    let lossy = medium(1e5, 1.0, 3.0);
    let pairs = [(WallMaterial::Slab(lossy), Material::Conductor(lossy)), (WallMaterial::Perfect, Material::Perfect)];
    for (polarization, (of_wall, of_solid)) in POLARIZATIONS.into_iter().flat_map(|p| pairs.map(|pair| (p, pair))) {
        for source in [WAVE, line_current(0.3, 0.1)] {
            let mut problem = scene(polarization, vec![body(Contour::circle(0.2).unwrap(), (0.03, 0.02), of_solid)]);
            problem.source = source;
            let hollow = Wall::new(problem.bodies[0].contour.clone().into(), of_wall, 0.05);
            let hollow = tubes(polarization, vec![], vec![hollow]);
            let (found, solid) = (converged(&hollow, source, &problem.probes, 1e-8), solved(&problem, to(1e-8)));
            assert!(error(&found.scattered, &solid.scattered) < 2e-8 && found.shielded == [false; 2]);
            let bare = Scenario::from(&problem);
            assert_eq!(solve_scenario(&bare, source, &problem.probes, &to(1e-8)).unwrap(), solid);
            let [of_hollow, of_bare] = [&hollow, &bare].map(|it| spectrum(it, source, problem.probes[0], 7e8, false));
            assert!(mismatch(of_hollow, of_bare) < 1e-12);
            let width = circle_echo_width(0.2, of_solid, polarization, 2e9, 1.1).unwrap();
            assert!((tube_echo_width(&hollow, 2e9, 1.1).unwrap() / width - 1.0).abs() < 1e-11);
        }
    }
}

#[test]
fn a_layer_of_vacuum_is_invisible() {
    let (center, vacuum) = (Vec2::new(0.7, -0.4), WallMaterial::Slab(medium(0.0, 1.0, 1.0)));
    let layer = |radius, thickness| Wall::new(wall(radius, vacuum, 0.0).curve.placed(0.0, center), vacuum, thickness);
    let offsets = points(&[(0.0, 0.0), (0.05, -0.02), (-0.1, 0.15), (0.2, 0.25), (-3.0, 1.0)]);
    // The last frequency puts a zero of J₀ on a face.
    let frequencies = [10.0, 1e6, 3e9, 2.404825557695773 * LIGHT_SPEED / (TAU * 0.11)];
    for (polarization, frequency) in POLARIZATIONS.into_iter().flat_map(|p| frequencies.map(|f| (p, f))) {
        let scenario = tubes(polarization, vec![], vec![layer(0.25, 1e-9), layer(0.1, 0.02)]);
        let s = Complex64::new(0.0, TAU * frequency);
        let k = s / LIGHT_SPEED;
        for (index, probe) in offsets.iter().map(|&offset| center + offset).enumerate() {
            let wave = (-s * WAVE.delay_at(probe)).exp();
            let found = spectrum(&scenario, WAVE, probe, frequency, true);
            assert!(mismatch(found, [wave, -0.6 * wave, 0.8 * wave]) < 1e-11, "{frequency} Hz at {probe}");
            for position in offsets.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, &at)| center + at)
            {
                let (along, z) = ((probe - position).normalize(), k * (probe - position).length());
                let [k0, k1] = [0.0, 1.0].map(|order| complex_bessel::besselk(order, z).unwrap());
                let truth = [k0, -k1 * along.x, -k1 * along.y].map(|x| x * s * Source::line_factor(polarization));
                let found = spectrum(&scenario, Source::LineCurrent { position }, probe, frequency, true);
                assert!(mismatch(found, truth) < 1e-11, "{frequency} Hz from {position} to {probe}");
            }
        }
    }
}

#[test]
fn source_and_probe_may_swap_across_a_core_and_three_walls() {
    let steel = wall(0.4, WallMaterial::Slab(medium(6e6, 1.0, 100.0)), 1e-4);
    let walls = vec![steel, metal(0.3, 35e6, 2e-5), wall(0.5, WallMaterial::Film(30.0), 0.0)];
    let spots = points(&[(0.0, 0.2), (0.25, 0.05), (-0.2, 0.1), (-0.1, 0.33), (0.45, -0.1), (0.9, 0.6)]);
    let mut faintest = 1.0_f64;
    for (polarization, exact) in POLARIZATIONS.into_iter().flat_map(|p| [(p, false), (p, true)]) {
        let scenario = tubes(polarization, vec![circle(conductor(50.0, ImpedanceModel::Curved))], walls.clone());
        for (frequency, (i, j)) in
            [10.0, 1e5, 1e9].into_iter().flat_map(|f| (1..6).flat_map(move |i| (0..i).map(move |j| (f, (i, j)))))
        {
            let [there, back] = [(i, j), (j, i)].map(|(from, to)| {
                spectrum(&scenario, Source::LineCurrent { position: spots[from] }, spots[to], frequency, exact)[0]
            });
            assert!((there - back).norm() < 1e-8 * back.norm(), "{frequency} Hz, {i} and {j}: {there} and {back}");
            faintest = faintest.min(back.norm());
        }
    }
    assert!(faintest < 1e-60);
}

/// A tube far smaller than the wavelength passes H along its axis by 1/(cosh γt + (γa/2μr) sinh γt).
#[test]
fn a_small_tube_has_the_closed_form() {
    for (frequency, permeability) in [(10.0, 1.0), (1e3, 1.0), (1e4, 1.0), (10.0, 1e3), (1e4, 1e4)] {
        let material = Conductor { model: ImpedanceModel::GoodConductor, ..medium(35e6, 1.0, permeability) };
        let scenario = tubes(Polarization::Te, vec![], vec![wall(0.05, WallMaterial::Slab(material), 1e-3)]);
        let gamma = Complex64::new(0.0, TAU * frequency * MU_0 * permeability * 35e6).sqrt();
        let inverse = (gamma * 1e-3).cosh() + gamma * 0.025 / permeability * (gamma * 1e-3).sinh();
        let found = spectrum(&scenario, WAVE, Vec2::ZERO, frequency, false)[0];
        assert!((found * inverse - 1.0).norm() < 1e-8, "{frequency} Hz: {found}");
    }
}

#[test]
fn a_thin_layer_is_a_sheet_and_a_thinner_one_a_film() {
    let probes = points(&[(0.0, 0.0), (0.1, 0.2), (0.8, -0.3)]);
    for (polarization, probe) in POLARIZATIONS.into_iter().flat_map(|p| probes.iter().map(move |&probe| (p, probe))) {
        let field = |wall, exact| spectrum(&tubes(polarization, vec![], vec![wall]), WAVE, probe, 2e9, exact);
        // Here γa is 1e6, and the wall is 100 nepers thick. The cavities are equal, and kt = 2e-3 remains.
        let steel = |radius| wall(radius, WallMaterial::Slab(medium(6e6, 1.0, 100.0)), 5e-5);
        assert!(mismatch(field(steel(0.5), false), field(steel(0.500025), true)) < 1e-2);
        let film = field(wall(0.5, WallMaterial::Film(ETA_0 / 3.0), 0.0), false);
        for exact in [false, true] {
            assert!(mismatch(field(metal(0.5, 3e11 / ETA_0, 1e-11), exact), film) < 1e-7);
        }
    }
}

#[test]
fn a_layer_on_a_core_of_the_same_medium_is_a_larger_core() {
    let soil = medium(0.05, 4.0, 2.0);
    for polarization in POLARIZATIONS {
        let core = body(Contour::circle(0.15).unwrap(), (0.0, 0.0), Material::Conductor(soil));
        let coated = tubes(polarization, vec![core], vec![wall(0.175, WallMaterial::Slab(soil), 0.05)]);
        let mut problem = scene(polarization, vec![circle(Material::Conductor(soil))]);
        problem.probes.push(Vec2::new(0.12, 0.16));
        let settings = to(1e-8).with_exact(true);
        let found = solve_scenario(&coated, problem.source, &problem.probes, &settings).unwrap();
        assert!(found.converged && error(&found.scattered, &solved(&problem, settings).scattered) < 2e-8);
    }
}

#[test]
fn waveforms_in_every_region_have_the_spectrum() {
    let walls = vec![wall(0.3, WallMaterial::Film(300.0), 0.0), metal(0.4, 4.0, 2e-3)];
    let probes = points(&[(0.12, -0.16), (0.0, 0.35), (0.6, 0.1)]);
    for (polarization, source) in POLARIZATIONS.into_iter().flat_map(|p| [(p, WAVE), (p, line_current(-0.33, 0.1))]) {
        let mut scenario = tubes(polarization, vec![circle(resistive(0.5))], walls.clone());
        scenario.waveform = Waveform::new(Pulse::Ricker { frequency: 3e8 });
        scenario.time = TimeGrid::through(-3e-9, 150e-9, 0.2e-9);
        let reference = converged(&scenario, source, &probes, 1e-6);
        assert_eq!(reference.shielded, if source == WAVE { [true, true, false] } else { [true, false, true] });
        let s = Complex64::new(0.0, TAU * 3e8);
        for probe in (0..3).filter(|&probe| reference.shielded[probe]) {
            let samples = scenario.time.times().zip(&reference.scattered.probes[probe][0]);
            let transform: Complex64 = samples.map(|(t, u)| u * (-s * t).exp() * scenario.time.step).sum();
            let truth = spectrum(&scenario, source, probes[probe], 3e8, false)[0] * scenario.waveform.spectrum(s, 0.0);
            assert!((transform / truth - 1.0).norm() < 1e-4, "{transform} against {truth}");
        }
    }
}

fn slow_tube(polarization: Polarization, pulse: Pulse, end: f64) -> Scenario {
    let mut scenario = tubes(polarization, vec![], vec![metal(0.5, 35e6, 1e-3)]);
    (scenario.waveform, scenario.time) = (Waveform::new(pulse), TimeGrid::through(0.0, end, end / 200.0));
    scenario
}

const STRIKE: Pulse = Pulse::DoubleExponential { alpha: 4e7, beta: 6e8 };

#[test]
fn a_slow_wall_meets_the_accuracy_that_is_reported() {
    let probes = points(&[(0.0, 0.0), (0.3, 0.2)]);
    let pulses = [STRIKE, Pulse::Ricker { frequency: 1e9 }, Pulse::ModulatedGaussian { frequency: 1e9, width: 2e-9 }];
    for (polarization, pulse) in POLARIZATIONS.into_iter().flat_map(|p| pulses.clone().map(|pulse| (p, pulse))) {
        for end in [5e-5, 2e-6, 1.5e-6, 1e-7] {
            let scenario = slow_tube(polarization, pulse.clone(), end);
            let [rough, fine] = [1e-4, 1e-8].map(|accuracy| converged(&scenario, WAVE, &probes, accuracy));
            assert!(
                error(&rough.scattered, &fine.scattered) <= rough.accuracy + fine.accuracy + 1e-13,
                "{pulse:?} to {end}"
            );
        }
    }
}

/// Early on, the closed form is 4t e^(−x)/ax with x = √(sτ). Its impulse response is 4t e^(−τ/4T)/(a √(πτT)).
#[test]
fn the_first_field_through_a_wall_is_that_of_diffusion() {
    let (tau, width, end) = (MU_0 * 35.0, 1e-11, 4e-7);
    let scenario = slow_tube(Polarization::Te, Pulse::Gaussian { width }, end);
    let found = converged(&scenario, WAVE, &[Vec2::ZERO], 1e-6).scattered.probes[0][0][200];
    let truth = PI.sqrt() * width * 8e-3 * (-tau / (4.0 * end)).exp() / (PI * tau * end).sqrt();
    assert!((found / truth - 1.0).abs() < 0.1, "{found} against {truth}");
}

#[test]
fn nothing_through_a_slow_wall_is_not_converged_but_nothing_through_a_perfect_one_is() {
    let early = solve_scenario(&slow_tube(Polarization::Te, STRIKE, 1e-8), WAVE, &[Vec2::ZERO], &to(1e-4)).unwrap();
    assert!(!early.converged && early.shortfall.unwrap().contains("lengthen the window"));
    for polarization in POLARIZATIONS {
        let closed = tubes(polarization, vec![], vec![wall(0.2, WallMaterial::Perfect, 0.0)]);
        for (source, probe) in [(WAVE, Vec2::ZERO), (line_current(0.0, 0.0), Vec2::new(0.5, 0.0))] {
            let reference = converged(&closed, source, &[probe], 1e-8);
            assert!(reference.shielded[0] && reference.scattered == Traces::zeros(1, closed.time.count));
            assert_eq!(spectrum(&closed, source, probe, 1e9, false), [Complex64::ZERO; 3]);
        }
    }
}

#[test]
fn what_the_series_cannot_do_is_refused() {
    let refusal = |scenario: &Scenario, source, probe: (f64, f64), exact| match solve_scenario(
        scenario,
        source,
        &[probe.into()],
        &to(1e-6).with_exact(exact),
    ) {
        Err(Error::NoMethod(reason)) => reason,
        other => panic!("{other:?}"),
    };
    let of = |bodies, walls| tubes(Polarization::Tm, bodies, walls);
    let (tube, perfect) = (metal(0.3, 1e3, 0.02), |curve| Wall::new(curve, WallMaterial::Perfect, 0.0));
    let mut grounded = of(vec![], vec![tube.clone()]);
    grounded.ground = ground(-1.0, Material::Perfect);
    let others = [
        grounded,
        of(vec![], vec![perfect(Curve::arc(0.3, 0.0, 3.0).unwrap())]),
        of(vec![], vec![tube.clone(), perfect(metal(0.1, 1.0, 0.01).curve.placed(0.0, Vec2::new(0.01, 0.0)))]),
        of(vec![body(Contour::ellipse(0.1, 0.05).unwrap(), (0.0, 0.0), Material::Perfect)], vec![tube.clone()]),
    ];
    for scenario in &others {
        assert!(refusal(scenario, WAVE, (1.0, 0.0), false).contains("only concentric circular walls"));
        assert!(matches!(tube_echo_width(scenario, 1e9, 0.0), Err(Error::NoMethod(_))));
    }
    assert!(
        refusal(&of(vec![], vec![tube.clone(), metal(0.31, 1e3, 0.02)]), WAVE, (1.0, 0.0), true).contains("overlaps")
    );
    let lone = of(vec![], vec![tube]);
    assert!(refusal(&lone, WAVE, (0.305, 0.0), true).contains("probe 1 lies within"));
    assert!(refusal(&lone, line_current(0.0, 0.295), (1.0, 0.0), true).contains("line current lies within"));
    assert!(refusal(&lone, WAVE, (0.3, 0.0), false).contains("on a wall"));
    assert!(refusal(&lone, line_current(0.0, 0.3000001), (0.2999999, 0.0), false).contains("too long"));
    for frequency in [0.0, f64::NAN, 1e30] {
        assert!(matches!(tube_spectrum(&lone, WAVE, &[Vec2::ZERO], frequency, &to(1e-6)), Err(Error::NoMethod(_))));
    }
}
