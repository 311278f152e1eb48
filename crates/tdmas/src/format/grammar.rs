//! Every key of a scene, with its range, its default and its help.

use tdmas_import::Dimension;

use super::form::{Absent, Bounds, Field, Form, Measure};
use super::metals::MATERIAL_NAMES;

/// The version of the format.
const VERSION: u64 = 1;
/// The tolerance of `spectral`, unless the scene gives one.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-4;
/// The most bodies in a scene, counting each loop of a file.
pub(crate) const MAX_BODIES: usize = 1000;
/// The most points of an outline, probes, or values on an axis.
const MAX_VALUES: usize = 1_000_000;

const fn number(dimension: Dimension, least: f64, most: f64) -> Form {
    Form::Number(Measure::Of(dimension), Bounds { least, most })
}

const fn count(least: usize, most: usize) -> Form {
    Form::Count(Bounds { least: least as f64, most: most as f64 })
}

const fn field(name: &'static str, form: Form, absent: Absent, help: &'static str) -> Field {
    Field { name, form, absent, help }
}

const fn required(name: &'static str, form: Form, help: &'static str) -> Field {
    field(name, form, Absent::Refused, help)
}

const fn optional(name: &'static str, form: Form, help: &'static str) -> Field {
    field(name, form, Absent::Allowed, help)
}

/// An option of a choice, or an optional key, whose value is an object with these keys.
const fn record(name: &'static str, help: &'static str, fields: &'static [Field]) -> Field {
    optional(name, Form::Record(fields), help)
}

/// A list of values, evenly spaced values, or one value.
macro_rules! axis {
    ($value:expr) => {
        Form::Either(&[
            Form::List { item: &$value, least: 1, most: MAX_VALUES },
            Form::Record(&[
                required("from", $value, "The first value."),
                required("to", $value, "The last value."),
                required("count", count(1, MAX_VALUES), "How many values there are, both ends included."),
                optional("spacing", Form::Word(&["linear", "log"]), "Equal differences (the default) or equal ratios."),
            ]),
            $value,
        ])
    };
}

// The wide ranges only keep squares and products within double precision. Whether a scene is sensible is judged later.
const SIZE: Form = number(Dimension::Length, 1e-12, 1e12);
const COORDINATE: Form = number(Dimension::Length, -1e12, 1e12);
const POINT: Form = Form::Pair(&COORDINATE);
const OUTLINE: Form = Form::List { item: &POINT, least: 3, most: MAX_VALUES };
const DURATION: Form = number(Dimension::Time, 1e-21, 1e6);
const INSTANT: Form = number(Dimension::Time, -1e6, 1e6);
const FREQUENCY: Form = number(Dimension::Frequency, 1e-6, 1e18);
const RATE: Form = number(Dimension::Rate, 1e-6, 1e18);
const ANGLE: Form = number(Dimension::Angle, -1e6, 1e6);
const RELATIVE: Form = number(Dimension::Number, 1e-3, 1e9);
const SWEPT: Form = Form::Number(Measure::Swept, Bounds { least: -1e30, most: 1e30 });

const SEMI_AXES: Field = required("semi_axes", Form::Pair(&SIZE), "[a, b]: half the extent along x and along y.");
const CORNER_RADIUS: Field = field(
    "corner_radius",
    number(Dimension::Length, 0.0, 1e12),
    Absent::Number(0.0),
    "Rounds every corner. Zero leaves the corners sharp.",
);

#[rustfmt::skip]
const SHAPE: Form = Form::Choice(&[
    record("circle", "A circle about the origin.", &[required("radius", SIZE, "The radius.")]),
    record("ellipse", "(a cos φ, b sin φ).", &[SEMI_AXES]),
    record("superellipse", "|x/a|ⁿ + |y/b|ⁿ = 1.", &[
        SEMI_AXES,
        required("exponent", number(Dimension::Number, 1.0, 1000.0), "n: 1 is a rhombus, 2 an ellipse, and more is squarer."),
    ]),
    record("rounded_triangle", "R (cos φ + b cos 2φ, sin φ − b sin 2φ).", &[
        required("radius", SIZE, "R, the mean radius."),
        required("bulge", number(Dimension::Number, -0.5, 0.5), "b: 0 is a circle, and the sides turn concave past 0.25."),
    ]),
    record("inverted_ellipse", "(a cos φ, b sin φ) / (1 + p cos 2φ + q).", &[
        required("scale", Form::Pair(&SIZE), "[a, b]."),
        required("cos2", number(Dimension::Number, -1000.0, 1000.0), "p, smaller in size than 1 + q."),
        required("offset", number(Dimension::Number, -0.999, 1000.0), "q."),
    ]),
    record("half_plane", "Fills y < 0.", &[]),
    record("polygon", "Straight edges between vertices.", &[
        required("vertices", OUTLINE, "The vertices [x, y] in order, either way round."),
        CORNER_RADIUS,
    ]),
    record("rectangle", "A rectangle about the origin.", &[
        required("size", Form::Pair(&SIZE), "[width, height]."),
        CORNER_RADIUS,
    ]),
    record("spline", "A smooth closed curve through points.", &[
        required("points", OUTLINE, "The points [x, y] in order, either way round."),
    ]),
    record("polyline", "An open curve of straight lines, for a wall.", &[
        required("vertices", Form::List { item: &POINT, least: 2, most: MAX_VALUES }, "The vertices [x, y] in order."),
    ]),
    record("arc", "A part of a circle about the origin, for a wall.", &[
        required("radius", SIZE, "The radius."),
        required("from_deg", ANGLE, "The angle at which it starts."),
        required("to_deg", ANGLE, "The angle at which it ends. If it is the larger, the arc runs counter-clockwise."),
    ]),
    record("file", "A point list, an airfoil, an SVG or a DXF drawing. Each closed loop becomes a body; with a `thickness`, each curve becomes a wall.", &[
        PATH,
        optional("scale", SIZE, "The length of one unit of the file. Left out, the file's own unit is used."),
        optional("corner_angle_deg", number(Dimension::Angle, 0.0, 180.0),
            "A point at which the outline turns by more is a corner; 0 keeps a polygon. Left out, corners are detected."),
        optional("layers", Form::List { item: &Form::Text, least: 1, most: MAX_BODIES },
            "The DXF layers, or the SVG ids and Inkscape labels, to read. Left out, all that the drawing shows is read."),
    ]),
]);

#[rustfmt::skip]
const MATERIAL: Form = Form::Either(&[
    Form::Word(&MATERIAL_NAMES),
    Form::Record(&[
        optional("conductivity", number(Dimension::Conductivity, 0.0, 1e30), "σ. For a perfect conductor, make the material \"pec\". Only a wall may have none."),
        optional("sheet_resistance", number(Dimension::SheetResistance, 1e-12, 1e15), "For a film with a `thickness` of 0, in place of the other keys: its resistance in ohms per square."),
        field("permittivity", RELATIVE, Absent::Number(1.0), "The relative permittivity."),
        field("permeability", RELATIVE, Absent::Number(1.0), "The relative permeability."),
        field("model", Form::Word(&["curved", "leontovich", "good_conductor"]), Absent::Word("curved"),
            "The surface impedance. `leontovich` neglects curvature, and `good_conductor` the displacement current too."),
    ]),
]);

const BODY: Form = Form::Record(&[
    required("shape", SHAPE, "The cross-section, in its own frame."),
    required("material", MATERIAL, "\"pec\", a named metal, or an object with `conductivity`."),
    optional(
        "thickness",
        number(Dimension::Length, 0.0, 1e12),
        "Makes the body a thin wall along its curve, and not a solid. It is 0 for a film or a perfect sheet.",
    ),
    field("rotation_deg", ANGLE, Absent::Number(0.0), "Turns the shape counter-clockwise about its own origin."),
    field("center", POINT, Absent::Origin, "[x, y]: where the shape's origin goes."),
]);

#[rustfmt::skip]
const SOURCE: Form = Form::Choice(&[
    record("plane_wave", "A plane wave whose axial field at the origin is the waveform.", &[
        field("direction_deg", ANGLE, Absent::Number(0.0), "The way it travels, counter-clockwise from +x."),
    ]),
    record("line_current", "A filament that carries the waveform: electric in TM, magnetic in TE.", &[
        required("position", POINT, "[x, y], outside every body."),
    ]),
]);

const PATH: Field = required("path", Form::Text, "The file, relative to the scene file.");
const WIDTH: Field = required("width", DURATION, "The time in which the Gaussian falls from its peak by a factor e.");
const DELAY: Field = optional("delay", INSTANT, "The time of the pulse's centre. Left out, it is 5 widths.");
const START: Field = field("delay", INSTANT, Absent::Number(0.0), "Shifts the pulse to later times.");
const MAX_FREQUENCY: Field = optional(
    "max_frequency",
    FREQUENCY,
    "The top of the band to keep. Left out, it follows from the noise and the tolerance.",
);
const AMPLITUDE: Field = field(
    "amplitude",
    Form::Number(Measure::Amplitude, Bounds { least: -1e30, most: 1e30 }),
    Absent::Number(1.0),
    "Multiplies the pulse. For a plane wave in V/m (TM) or A/m (TE); for a line current in A (TM) or V (TE).",
);

#[rustfmt::skip]
const WAVEFORM: Form = Form::Choice(&[
    record("gaussian", "exp(−x²), with x = (t − delay)/width.", &[WIDTH, AMPLITUDE, DELAY]),
    record("gaussian_derivative", "−√(2e) x exp(−x²), with x = (t − delay)/width. It peaks at 1.", &[WIDTH, AMPLITUDE, DELAY]),
    record("modulated_gaussian", "cos(2πf (t − delay)) exp(−x²), with x = (t − delay)/width.", &[
        required("frequency", FREQUENCY, "f, the carrier."),
        WIDTH,
        AMPLITUDE,
        DELAY,
    ]),
    record("ricker", "(1 − 2y²) exp(−y²), with y = πf (t − delay).", &[
        required("frequency", FREQUENCY, "f, where the spectrum peaks."),
        AMPLITUDE,
        optional("delay", INSTANT, "The time of the pulse's centre. Left out, it is √2/f."),
    ]),
    record("double_exponential", "exp(−α t′) − exp(−β t′) for t′ = t − delay > 0.", &[
        required("alpha", RATE, "α, the rate of decay."),
        required("beta", RATE, "β, the rate of rise."),
        AMPLITUDE,
        START,
    ]),
    record("hemp_e1", "The early-time pulse of IEC 61000-2-9, for a plane wave: 65 kV/m × (exp(−4e7 t) − exp(−6e8 t)), which peaks at 50 kV/m.", &[
        field("amplitude", number(Dimension::Number, -1e30, 1e30), Absent::Number(1.0), "A plain number that multiplies the pulse."),
        START,
    ]),
    record("samples", "Samples that are listed here, and zero outside them.", &[
        required("values", Form::List { item: &number(Dimension::Number, -1e30, 1e30), least: 1, most: MAX_VALUES }, "The samples, as plain numbers."),
        optional("step", DURATION, "The time between them, if they start at 0 and are evenly spaced."),
        optional("times", Form::List { item: &INSTANT, least: 1, most: MAX_VALUES }, "The time of each, in place of `step`."),
        MAX_FREQUENCY,
        AMPLITUDE,
        START,
    ]),
    record("file", "Samples from a text file, and zero outside them.", &[
        PATH,
        optional("column", Form::Either(&[Form::Text, count(1, MAX_VALUES)]), "The column of values: its name, or its number from 1."),
        optional("step", DURATION, "The time between samples, for a file with no column of times."),
        optional("time_unit", Form::Either(&[Form::Text, DURATION]), "The unit of the file's times, such as \"ns\" or 1e-9, if its header gives none."),
        MAX_FREQUENCY,
        AMPLITUDE,
        START,
    ]),
]);

#[rustfmt::skip]
const SOLVER: Form = Form::Choice(&[
    record("spectral", "Solves the whole history at once, and refines until it meets a tolerance.", &[
        field("tolerance", number(Dimension::Number, tdmas_spectral::MIN_TOLERANCE, 0.5), Absent::Number(DEFAULT_TOLERANCE),
            "The largest error of the scattered field at the probes, relative to its peak. Double precision gives no less than 1e-11."),
        field("basis", Form::Word(&["auto", "sources", "panels"]), Absent::Word("auto"),
            "What the field is made of. `auto` takes auxiliary sources for smooth, fat bodies, and boundary elements on panels for corners and thin parts."),
    ]),
    record("march", "Marches on in time. Whatever is left out is chosen from the pulse and the contour.", &[
        field("order", Form::CountAmong(&[1, 6]), Absent::Number(1.0), "The order of the time basis: 1 (the paper's) or 6."),
        optional("time_step", DURATION, "The step of the marching."),
        optional("sources", count(1, MAX_VALUES), "Auxiliary sources in each body."),
        optional("matching_points", count(1, MAX_VALUES), "Matching points on each body; at least as many as sources."),
        optional("alpha", number(Dimension::Number, 0.0, 1.0), "The dipole's share of each source. Left out, it is 0.5."),
        optional("placement", Form::Choice(&[
            optional("scale", number(Dimension::Number, 0.0, 1.0), "Sources lie on the contour scaled by this about the shape's origin."),
            optional("offset", SIZE, "Sources lie this far inside the contour."),
        ]), "Where the sources go."),
        optional("extent", SIZE, "The length that is kept of a half plane."),
    ]),
]);

#[rustfmt::skip]
const OUTPUTS: &[Field] = &[
    record("echo_width", "The two-dimensional radar cross section, under a plane wave.", &[
        required("frequencies", axis!(FREQUENCY), "The frequencies."),
        optional("angles_deg", axis!(ANGLE), "Where the observer stands. Left out, only the way back to the source."),
    ]),
    record("field_map", "The axial field on a grid.", &[
        required("x", axis!(COORDINATE), "The grid's x values."),
        required("y", axis!(COORDINATE), "The grid's y values."),
        required("times", axis!(INSTANT), "The times of the frames."),
    ]),
    record("spectrum", "The complex total field at the probes, for a source of w = 1.", &[
        required("frequencies", axis!(FREQUENCY), "The frequencies."),
    ]),
    record("shielding", "The shielding effectiveness at the probes: the incident field over the total one, in dB.", &[
        required("frequencies", axis!(FREQUENCY), "The frequencies."),
    ]),
    optional("currents", Form::Either(&[Form::Flag, Form::Record(&[
        optional("points", count(1, 10_000), "About how many places each contour has. Left out, it is 100, or fewer among many contours or times."),
    ])]), "The surface current on each contour against time, and in TM each body's net current."),
];

#[rustfmt::skip]
const SWEEP: Form = Form::Choice(&[
    optional("directions_deg", axis!(ANGLE), "The directions of the plane wave."),
    record("scan", "Moves the line current and the probes together.", &[
        required("step", POINT, "[dx, dy] from one position to the next."),
        required("count", count(1, MAX_VALUES), "How many positions there are. The first is the scene as written."),
    ]),
    record("parameter", "Varies one number of the scene.", &[
        required("path", Form::Text, "The number's place, such as bodies[0].material.conductivity."),
        required("values", axis!(SWEPT), "The values that it takes."),
    ]),
]);

/// The keys of a scene.
#[rustfmt::skip]
pub(super) const SCENE: &[Field] = &[
    optional("$schema", Form::Text, "Tells an editor where the output of `tdmas schema` is."),
    field("version", Form::CountAmong(&[VERSION]), Absent::Number(VERSION as f64), "The version of the format. A later one needs a later tdmas."),
    optional("description", Form::Text, "A note for the reader."),
    required("polarization", Form::Word(&["tm", "te"]), "\"tm\" has the electric field along the axis, and \"te\" the magnetic field."),
    required("bodies", Form::List { item: &BODY, least: 0, most: MAX_BODIES }, "The cylinders. With [], the result is the incident field."),
    required("source", SOURCE, "What lights the scene: `plane_wave` or `line_current`."),
    optional("waveform", WAVEFORM, "The source's time dependence, such as {\"gaussian\": {\"width\": \"0.5 ns\"}}. Outputs at frequencies need none."),
    optional("probes", Form::List { item: &POINT, least: 0, most: MAX_VALUES },
        "Points [x, y] at which the field is wanted, outside the bodies or on them. Needed unless there are `outputs`."),
    record("time", "The output times. They have no bearing on accuracy; what is left out is chosen to show the pulse and its echoes.", &[
        optional("start", INSTANT, "The first time."),
        optional("end", INSTANT, "The last time."),
        optional("step", DURATION, "The spacing."),
    ]),
    field("solver", SOLVER, Absent::Word("spectral"), "The method."),
    record("outputs", "Results beyond the fields at the probes.", OUTPUTS),
    optional("sweep", SWEEP, "Solves many variants of the scene."),
    record("limits", "A run that is expected to cost more than this is refused.", &[
        optional("time", number(Dimension::Time, 1e-3, 1e12), "Processor time for one solve, on one core. Left out, it is 600 s."),
        optional("memory", number(Dimension::Memory, 1e6, 1e15), "Peak memory, such as \"16 GB\". Left out, it is 4 GB."),
    ]),
];
