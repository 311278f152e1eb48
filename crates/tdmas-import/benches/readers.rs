//! Reading large files. Each kind is timed at two sizes, a factor of ten apart, to show its growth.

use std::f64::consts::TAU;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput, criterion_main};
use tdmas_import::{ContourOptions, Fault, WaveformOptions, read_contours, read_waveform};

/// Writes a file with this many points or samples.
type Writer = fn(usize) -> String;

/// A cam with five lobes, in mm.
fn outline(count: usize) -> impl Iterator<Item = [f64; 2]> {
    (0..=count).map(move |i| {
        let angle = TAU * i as f64 / count as f64;
        [angle.cos(), angle.sin()].map(|part| part * (300.0 + 30.0 * (5.0 * angle).cos()))
    })
}

fn point_list(count: usize, decimals: usize) -> String {
    let rows = outline(count).map(|[x, y]| format!("{x:.decimals$},{y:.decimals$}\n"));
    "x [mm],y [mm]\n".to_owned() + &rows.collect::<String>()
}

fn svg_polygon(count: usize) -> String {
    let points: String = outline(count).map(|[x, y]| format!("{x:.4},{y:.4} ")).collect();
    format!(r#"<svg width="1000mm" height="1000mm" viewBox="0 0 1000 1000"><polygon points="{points}"/></svg>"#)
}

/// The outline as loose lines, each in a group and with a rule of its own.
fn styled_svg_lines(count: usize) -> String {
    let sheet: String = (0..count).map(|i| format!("#g{i} > line {{ stroke: black }}\n")).collect();
    let lines = outline(count).zip(outline(count).skip(1)).enumerate().map(|(i, ([x0, y0], [x1, y1]))| {
        format!(r#"<g id="g{i}"><line x1="{x0:.6}" y1="{y0:.6}" x2="{x1:.6}" y2="{y1:.6}"/></g>"#)
    });
    let lines: String = lines.collect();
    format!(r#"<svg width="1000mm" viewBox="-500 -500 1000 1000"><style>{sheet}</style>{lines}</svg>"#)
}

fn wide_dxf_polyline(count: usize) -> String {
    let vertices: String = outline(count).map(|[x, y]| format!("10\n{x:.9}\n20\n{y:.9}\n")).collect();
    dxf(&format!("0\nLWPOLYLINE\n70\n1\n43\n10\n{vertices}"))
}

fn shuffled_dxf_lines(count: usize) -> String {
    let line = |([x0, y0], [x1, y1]): ([f64; 2], [f64; 2])| {
        format!("0\nLINE\n10\n{x0:.6}\n20\n{y0:.6}\n11\n{x1:.6}\n21\n{y1:.6}\n")
    };
    let mut lines: Vec<String> = outline(count).zip(outline(count).skip(1)).map(line).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut lines);
    dxf(&lines.concat())
}

fn dxf(entities: &str) -> String {
    let header = "0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n";
    format!("{header}0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n")
}

/// A Gaussian on an offset, with noise, over 20 ns. Each time is late by up to `jitter` steps.
fn record(count: usize, jitter: f64) -> String {
    let mut random = fastrand::Rng::with_seed(2);
    let rows = (0..count).map(|i| {
        let t = 20.0 * (i as f64 + jitter * random.f64()) / count as f64;
        format!("{t:.9},{:.6}\n", (-((t - 3.5) / 0.5).powi(2)).exp() + 0.01 * random.f64())
    });
    "Time (ns),CH1\n".to_owned() + &rows.collect::<String>()
}

fn time<T>(
    criterion: &mut Criterion,
    name: &str,
    largest: usize,
    writers: &[(&str, Writer)],
    read: impl Fn(&[u8]) -> Result<T, Fault>,
) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (kind, write) in writers {
        for count in [largest / 10, largest] {
            let text = write(count);
            group.throughput(Throughput::Elements(count as u64));
            group.bench_function(BenchmarkId::new(*kind, count), |bencher| {
                bencher.iter(|| read(text.as_bytes()).expect("the file is valid"));
            });
        }
    }
    group.finish();
}

fn benches() {
    let mut criterion = Criterion::default().configure_from_args();
    let contours: [(&str, Writer); 6] = [
        ("points", |count| point_list(count, 9)),
        ("rounded points", |count| point_list(count, 1)),
        ("svg polygon", svg_polygon),
        ("styled svg lines", styled_svg_lines),
        ("dxf lines", shuffled_dxf_lines),
        ("wide dxf polyline", wide_dxf_polyline),
    ];
    time(&mut criterion, "contour", 100_000, &contours, |bytes| {
        read_contours("data", bytes, &ContourOptions::default())
    });
    let waveforms: [(&str, Writer); 2] = [("even", |count| record(count, 0.0)), ("uneven", |count| record(count, 0.9))];
    time(&mut criterion, "waveform", 1_000_000, &waveforms, |bytes| {
        read_waveform("data", bytes, &WaveformOptions::new(1e-4))
    });
}

criterion_main!(benches);
