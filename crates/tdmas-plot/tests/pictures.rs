//! Figures are encoded, decoded by other code, and checked for what they should show.

use std::io::Cursor;
use std::time::Duration;

use tdmas_plot::{Axis, Color, ColorScale, Figure, HeatMap, Marker, Panel, Series, gif};

const BLUE: [u8; 3] = [0, 114, 178];

fn axis() -> Axis {
    Axis::si("x", "m")
}

fn small(panel: Panel) -> Figure {
    Figure::new(vec![panel]).panel_size(200, 200)
}

/// The (column, row) of each pixel of the figure's PNG that is `wanted`.
fn pixels(figure: &Figure, wanted: impl Fn([u8; 3]) -> bool) -> Vec<[usize; 2]> {
    let mut reader = png::Decoder::new(Cursor::new(figure.render().png())).read_info().unwrap();
    let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut rgb).unwrap().width as usize;
    let found = rgb.chunks(3).enumerate().filter(|(_, pixel)| wanted([pixel[0], pixel[1], pixel[2]]));
    found.map(|(index, _)| [index % width, index / width]).collect()
}

fn extent(pixels: &[[usize; 2]], axis: usize) -> usize {
    pixels.iter().map(|p| p[axis]).max().unwrap() - pixels.iter().map(|p| p[axis]).min().unwrap()
}

#[test]
fn text_stays_text() {
    let text = "</text><b x=\"1\">&amp; ]]>";
    let series = Series::line([[0.0, 0.0], [1.0, 1.0]]).label(text);
    let panel = Panel::new(Axis::plain(text, ""), axis()).title(text).with(series).with(Series::note([0.0; 2], text));
    let svg = Figure::new(vec![panel]).title(text).warning("a\u{0}\u{1b}\u{ffff}b").render().svg();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(document.descendants().filter(|node| node.is_text() && node.text() == Some(text)).count(), 5);
    assert!(!document.descendants().any(|node| node.has_tag_name("b")));
}

#[test]
fn one_spike_in_a_million_points_shows_in_a_small_file() {
    let points = || (0..1_000_000).map(|i| [f64::from(i), f64::from(i == 612_345)]);
    for series in [Series::line(points()), Series::record(points())] {
        let figure = small(Panel::new(axis(), axis()).with(series));
        assert!(extent(&pixels(&figure, |rgb| rgb == BLUE), 1) > 340);
        assert!(figure.render().svg().len() < 40_000);
    }
}

#[test]
fn a_circle_is_round_in_a_wide_drawing_and_on_a_dial() {
    let angles = || (0..=360).map(f64::from);
    let circle = Series::line(angles().map(|degrees| degrees.to_radians()).map(|a| [1e6 + a.cos(), a.sin()]));
    let drawing = Panel::equal_aspect(axis(), axis()).with(circle);
    let dial = Panel::polar(axis().range(0.0, 2.0)).with(Series::line(angles().map(|degrees| [degrees, 1.0])));
    for panel in [drawing, dial] {
        let ring = pixels(&Figure::new(vec![panel]).panel_size(400, 200), |rgb| rgb == BLUE);
        assert!(extent(&ring, 0) > 100 && extent(&ring, 0).abs_diff(extent(&ring, 1)) <= 2);
    }
}

#[test]
fn a_map_has_y_upward_whatever_the_order_of_its_coordinates() {
    let scale = ColorScale::diverging(axis(), 1.0);
    let (x, y) = ([3.0, 0.0, 1.0], [2.0, 1.0, 0.0]);
    let map = HeatMap::new(&x, &y, &scale, |i, j| match (i, j) {
        (0, 0) => 5.0,
        (1, 2) => -1.0,
        _ => 0.0,
    });
    let figure = small(Panel::new(axis(), axis()).over(map));
    let red = pixels(&figure, |[r, _, b]| r > b.saturating_add(60))[0];
    let blue = pixels(&figure, |[r, _, b]| b > r.saturating_add(60))[0];
    assert!(red[0] > blue[0] + 150 && red[1] + 200 < blue[1], "{red:?} {blue:?}");
}

#[test]
fn a_thin_line_in_a_fine_map_is_not_lost() {
    let y: Vec<f64> = (0..50_000).map(f64::from).collect();
    let map = HeatMap::new(&[0.0], &y, &ColorScale::diverging(axis(), 1.0), |_, j| f64::from(j == 31_234));
    let red = pixels(&small(Panel::new(axis(), axis()).over(map)), |[r, _, b]| r > b.saturating_add(60));
    assert!(extent(&red, 0) > 390 && extent(&red, 1) == 0);
}

#[test]
fn any_data_give_a_valid_picture() {
    let odd = [0.0, 1.0, -1.0, 1.0 + 1e-15, 5e-324, 1e-300, f64::MAX, f64::MIN, f64::NAN, f64::INFINITY, 1e17];
    let mut random = fastrand::Rng::with_seed(4);
    for round in 0..400 {
        let mut values = |count: usize| (0..count).map(|_| odd[random.usize(..odd.len())]).collect::<Vec<_>>();
        let (x, y, ends) = (values(round % 5), values(round % 5), values(3));
        let points = || x.iter().zip(&y).map(|(&x, &y)| [x, y]);
        let side = [axis(), axis().log(), axis().range(ends[0], ends[1])][round % 3].clone();
        let scale = ColorScale::diverging(axis(), ends[2]);
        let panel = match round % 4 {
            0 => Panel::polar(side),
            1 => Panel::equal_aspect(side, axis()),
            2 => Panel::new(side, axis()).over(HeatMap::new(&x, &y, &scale, |i, j| x[i] * y[j]).banded()),
            _ => Panel::new(axis(), side),
        };
        let series = [
            Series::line(points()).dashed(),
            Series::dots(points(), Marker::Star).color(Color::GREY),
            Series::region(points()),
            Series::record(points()),
            Series::sparse_dots(points()),
            Series::arrow([ends[0], ends[1]], [ends[2], 0.0]),
        ];
        let picture = Figure::new(vec![panel.with_all(series)]).panel_size(0, 0).color_bar(scale).render();
        let svg = picture.svg();
        let numbers: String = svg.lines().filter(|line| !line.starts_with("<image")).collect();
        assert!(
            roxmltree::Document::parse(&svg).is_ok() && !numbers.contains("NaN") && !numbers.contains("inf"),
            "{svg}"
        );
        assert!(picture.png().len() > 100);
    }
    assert!(Figure::new(Vec::new()).columns(0).render().png().starts_with(b"\x89PNG"));
}

#[test]
fn a_movie_plays_back_as_its_frames() {
    let scale = ColorScale::diverging(axis(), 1.0);
    let frame = |level: f64| {
        let map = HeatMap::new(&[0.0, 1.0], &[0.0, 1.0], &scale, |_, _| level);
        small(Panel::new(axis(), axis()).over(map)).color_bar(scale.clone())
    };
    let bytes = gif([0.6, 0.6, -0.6].map(frame), Duration::from_millis(50)).unwrap();
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let centres: Vec<Vec<u8>> = (options.read_info(&bytes[..]).unwrap().into_iter().map(Result::unwrap))
        .map(|frame| frame.buffer[4 * (100 * usize::from(frame.width) + 140)..][..4].to_vec())
        .collect();
    assert!(centres[0][0] > 180 && centres[0][2] < 120 && centres[0][3] == 255, "{centres:?}");
    assert_eq!(centres[1][3], 0, "an unchanged pixel is transparent");
    assert!(centres[2][0] < 120 && centres[2][2] > 180 && centres[2][3] == 255, "{centres:?}");
    assert_eq!(gif([], Duration::ZERO), None);
}

#[test]
fn a_circle_is_round_on_every_side() {
    for shift in [0.0, 0.001, 0.002, 0.003, 0.004] {
        let at = |i: u32| (f64::from(i) * std::f64::consts::TAU / 2000.0).sin_cos();
        let circle = Series::region((0..2000).map(at).map(|(sin, cos)| [cos + shift, sin]));
        let axis = |name| Axis::plain(name, "").range(-1.5, 1.5);
        let panel = Panel::equal_aspect(axis("x"), axis("y")).with(circle);
        let svg = Figure::new(vec![panel]).panel_size(300, 300).render().svg();
        // The longest list of numbers in the file is the circle's.
        let numbers = |text: &str| -> Vec<f64> {
            text.split(|c: char| !c.is_ascii_digit() && c != '.').filter_map(|word| word.parse().ok()).collect()
        };
        let outline = svg.split('"').map(numbers).max_by_key(Vec::len).unwrap();
        let points = outline.as_chunks::<2>().0;
        let longest = points.windows(2).map(|pair| (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]));
        // A chord of 7 px leaves a circle of radius 100 px by 0.06 px.
        assert!(points.len() > 40 && longest.fold(0.0, f64::max) < 7.0, "{shift}: {points:?}");
    }
}
