//! The scene from above: bodies, source, probes, auxiliary sources and matching points.

use tdmas::{Geometry, GroundLine, Illumination};
use tdmas_plot::{Axis, Color, Figure, Marker, Panel, Series};

type Point = [f64; 2];

/// More probes than this are not numbered.
const MOST_NUMBERED: usize = 12;

/// A square with sides along the axes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Square {
    center: Point,
    half_side: f64,
}

impl Square {
    /// The least square around the points. Its side is 0 if there are none.
    pub(super) fn around(points: impl Iterator<Item = Point> + Clone) -> Self {
        let [x, y] = [0, 1].map(|axis| {
            let along = points.clone().map(|point| point[axis]);
            [along.clone().reduce(f64::min), along.reduce(f64::max)].map(|end| end.unwrap_or(0.0))
        });
        Self { center: [x, y].map(|[low, high]| low.midpoint(high)), half_side: (x[1] - x[0]).max(y[1] - y[0]) / 2.0 }
    }

    fn scaled(self, factor: f64) -> Self {
        Self { half_side: factor * self.half_side, ..self }
    }

    fn holds(&self, point: Point) -> bool {
        (0..2).all(|axis| (point[axis] - self.center[axis]).abs() <= self.half_side)
    }
}

fn moved(point: Point, direction: Point, distance: f64) -> Point {
    [0, 1].map(|axis| point[axis] + distance * direction[axis])
}

/// The point of the ground's surface that is nearest to `point`.
fn foot(ground: &GroundLine, point: Point) -> Point {
    let height: f64 = (0..2).map(|axis| (point[axis] - ground.point[axis]) * ground.normal[axis]).sum();
    moved(point, ground.normal, -height)
}

fn line_current(geometry: &Geometry) -> Option<Point> {
    match geometry.illumination {
        Illumination::LineCurrent(position) => Some(position),
        _ => None,
    }
}

/// The bodies and the walls, and enough of the ground to fill a panel that shows `view`.
pub(super) fn solids(geometry: &Geometry, view: Square) -> Vec<Series> {
    let ground = geometry.ground.map(|ground| {
        let (middle, [nx, ny]) = (foot(&ground, view.center), ground.normal);
        let reach = 10.0 * view.half_side + (middle[0] - view.center[0]).hypot(middle[1] - view.center[1]);
        let corner = |[along, up]: Point| moved(moved(middle, [ny, -nx], along * reach), [nx, ny], up * reach);
        Series::region([[-1.0, 0.0], [1.0, 0.0], [1.0, -2.0], [-1.0, -2.0]].map(corner))
    });
    let walls = geometry.walls.iter().map(|wall| Series::line(wall.iter().copied()).color(Color::BLACK));
    ground
        .into_iter()
        .chain(geometry.outlines.iter().map(|outline| Series::region(outline.iter().copied())))
        .chain(walls)
        .collect()
}

/// The whole scene, and beside it the bodies alone if they are small in it.
pub(super) fn figure(geometry: &Geometry) -> Figure {
    let whole = overview(geometry);
    let bodies = Square::around(geometry.outlines.iter().chain(&geometry.walls).flatten().copied());
    let panels = if bodies.half_side > 0.0 && bodies.half_side < 0.5 * whole.half_side {
        // From afar the solver's points would blot the bodies out, unless these are too small to be seen without them.
        let mut afar = geometry.clone();
        for points in [&mut afar.sources, &mut afar.matching_points, &mut afar.panel_ends] {
            points.retain(|&point| !bodies.scaled(1.01).holds(point) || bodies.half_side < 0.01 * whole.half_side);
        }
        vec![panel(&afar, whole.scaled(1.3)), panel(geometry, bodies.scaled(1.3))]
    } else {
        vec![panel(geometry, whole.scaled(1.3))]
    };
    let side = if panels.len() == 1 { 420 } else { 320 };
    Figure::new(panels).columns(2).panel_size(side, side)
}

fn overview(geometry: &Geometry) -> Square {
    let mut points: Vec<Point> =
        geometry.outlines.iter().chain(&geometry.walls).flatten().chain(&geometry.probes).copied().collect();
    points.extend(line_current(geometry));
    if let Some(ground) = &geometry.ground {
        points.push(foot(ground, Square::around(points.iter().copied()).center));
        // A solver may keep far more of the ground than is worth showing.
        let near = Square::around(points.iter().copied()).scaled(10.0);
        let layout = geometry.matching_points.iter().chain(&geometry.sources);
        points.extend(layout.filter(|&&point| near.holds(point)));
    }
    let square = Square::around(points.into_iter());
    if square.half_side > 0.0 { square } else { Square { half_side: 1.0, ..square } }
}

fn panel(geometry: &Geometry, view: Square) -> Panel {
    let axis = |name: &str, middle: f64| Axis::si(name, "m").range(middle - view.half_side, middle + view.half_side);
    let source_marker = if geometry.sources.len() > 100 { Marker::Speck } else { Marker::Square };
    let dots = [
        ("matching points", &geometry.matching_points[..], Marker::Speck, Color::nth(0)),
        ("ends of panels", &geometry.panel_ends, Marker::Speck, Color::nth(1)),
        ("auxiliary sources", &geometry.sources, source_marker, Color::nth(1)),
        ("probes", &geometry.probes, Marker::Triangle, Color::nth(2)),
        ("line current", &Vec::from_iter(line_current(geometry)), Marker::Star, Color::BLACK),
    ]
    .into_iter()
    .filter(|(_, points, ..)| !points.is_empty())
    .map(|(label, points, marker, color)| Series::dots(points.iter().copied(), marker).color(color).label(label))
    .collect::<Vec<_>>();
    let numbered = (1..).zip(&geometry.probes).filter(|_| geometry.probes.len() <= MOST_NUMBERED);
    let panel = Panel::equal_aspect(axis("x", view.center[0]), axis("y", view.center[1]))
        .with_all(solids(geometry, view))
        .with_all(dots)
        .with_all(numbered.map(|(number, &probe)| Series::note(probe, format!("p{number}"))));
    match geometry.illumination {
        Illumination::PlaneWave(direction) => panel.with(wave_arrow(direction, view)),
        _ => panel,
    }
}

/// An arrow in the upper corner that the wave reaches first, where the view has its margin.
fn wave_arrow(direction: Point, view: Square) -> Series {
    let corner = moved(view.center, [if direction[0] < -1e-9 { 1.0 } else { -1.0 }, 1.0], 0.85 * view.half_side);
    let [tail, head] = [-0.1, 0.1].map(|share| moved(corner, direction, share * view.half_side));
    Series::arrow(tail, head).label("plane wave")
}
