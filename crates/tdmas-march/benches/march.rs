//! Marching on the paper's circle, on one thread. The ratios within each group are what matters.

use criterion::Criterion;
use tdmas_geom::{Contour, Vec2};
use tdmas_march::{Placement, Settings, field_at, solve};
use tdmas_model::{
    Body, Conductor, ImpedanceModel, Material, Polarization, Problem, Pulse, Source, TimeGrid, Waveform,
};

/// The paper's TM circle, with a window that ends at `end`.
fn circle(end: f64) -> Problem {
    let model = ImpedanceModel::GoodConductor;
    let material = Material::Conductor(Conductor { conductivity: 15.0, permittivity: 1.0, permeability: 1.0, model });
    Problem {
        polarization: Polarization::Tm,
        bodies: vec![Body { contour: Contour::circle(0.3).expect("the radius is positive"), material }],
        ground: None,
        source: Source::PlaneWave { direction: Vec2::new(1.0, 0.0) },
        waveform: Waveform { delay: 3.5e-9, ..Waveform::new(Pulse::Gaussian { width: 0.5e-9 }) },
        probes: [(-0.9, 0.0), (0.0, 0.9), (0.9, 0.0)].map(Vec2::from).to_vec(),
        time: TimeGrid::through(0.0, end, 0.1e-9),
    }
}

fn papers_settings() -> Settings {
    let mut settings = Settings::default();
    (settings.time_step, settings.placement) = (Some(2.588e-11), Some(Placement::Scale(0.75)));
    (settings.sources, settings.matching_points) = (Some(30), Some(120));
    settings
}

/// Each order over 15 ns, and over windows of ten and a hundred times as many steps.
fn steps(criterion: &mut Criterion) {
    for (name, settings) in [("order 1", papers_settings()), ("order 6", Settings::of_order(6))] {
        let mut group = criterion.benchmark_group(name);
        group.sample_size(10);
        for problem in [15e-9, 132e-9, 1300e-9].map(circle) {
            let plan = tdmas_march::plan(&problem, &settings).expect("the circle is small");
            let id = format!("{} steps, {:.0} MB expected", plan.steps, plan.cost.bytes / 1e6);
            group.bench_function(id, |bencher| bencher.iter(|| solve(&problem, &settings).expect("it is stable")));
        }
    }
}

fn field_map(criterion: &mut Criterion) {
    let (problem, settings) = (circle(15e-9), papers_settings());
    let axis = |index: u32| -1.0 + 2.0 * f64::from(index) / 199.0;
    let grid = (0..200 * 200).map(|index| Vec2::new(axis(index % 200), axis(index / 200)));
    let points: Vec<Vec2> = grid.filter(|point| point.length() >= 0.3).collect();
    let times: Vec<f64> = (0..100).map(|frame| f64::from(frame) * 0.12e-9).collect();
    criterion.benchmark_group("field map").sample_size(10).bench_function("200 x 200 x 100", |bencher| {
        bencher.iter(|| field_at(&problem, &points, &times, &settings).expect("it is stable"));
    });
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().expect("no pool exists yet");
    let mut criterion = Criterion::default().configure_from_args();
    steps(&mut criterion);
    field_map(&mut criterion);
    criterion.final_summary();
}
