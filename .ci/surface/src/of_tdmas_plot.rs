//! The public items of `tdmas_plot` 0.1.0. Written by `freeze.py`; do not edit.

used!(fn f(a0: impl Into<String>, a1: &str) -> tdmas_plot::Axis { tdmas_plot::Axis::si(a0, a1) });
used!(fn f(a0: impl Into<String>, a1: &str) -> tdmas_plot::Axis { tdmas_plot::Axis::plain(a0, a1) });
used!(fn f(this: tdmas_plot::Axis) -> tdmas_plot::Axis { tdmas_plot::Axis::log(this) });
used!(fn f(this: tdmas_plot::Axis, a1: f64, a2: f64) -> tdmas_plot::Axis { tdmas_plot::Axis::range(this, a1, a2) });
implements!(tdmas_plot::Axis: Send);
implements!(tdmas_plot::Axis: Sync);
implements!(tdmas_plot::Axis: Unpin);
implements!(tdmas_plot::Axis: std::panic::UnwindSafe);
implements!(tdmas_plot::Axis: std::panic::RefUnwindSafe);
implements!(tdmas_plot::Axis: std::fmt::Debug);
implements!(tdmas_plot::Axis: Clone);

const _: tdmas_plot::Color = tdmas_plot::Color::BLACK;
const _: tdmas_plot::Color = tdmas_plot::Color::GREY;
const _: usize = tdmas_plot::Color::DISTINCT;
used!(const fn f(a0: usize) -> tdmas_plot::Color { tdmas_plot::Color::nth(a0) });
implements!(tdmas_plot::Color: Send);
implements!(tdmas_plot::Color: Sync);
implements!(tdmas_plot::Color: Unpin);
implements!(tdmas_plot::Color: std::panic::UnwindSafe);
implements!(tdmas_plot::Color: std::panic::RefUnwindSafe);
implements!(tdmas_plot::Color: std::fmt::Debug);
implements!(tdmas_plot::Color: Clone);
implements!(tdmas_plot::Color: Copy);
implements!(tdmas_plot::Color: PartialEq);
implements!(tdmas_plot::Color: Eq);

used!(fn f(a0: tdmas_plot::Axis, a1: f64) -> tdmas_plot::ColorScale { tdmas_plot::ColorScale::diverging(a0, a1) });
used!(fn f(a0: tdmas_plot::Axis, a1: &[f64]) -> tdmas_plot::ColorScale { tdmas_plot::ColorScale::sequential(a0, a1) });
used!(fn f(this: tdmas_plot::ColorScale, a1: bool) -> tdmas_plot::ColorScale { tdmas_plot::ColorScale::exceeded(this, a1) });
used!(fn f(this: &tdmas_plot::ColorScale, a1: f64) -> tdmas_plot::Color { tdmas_plot::ColorScale::color(this, a1) });
implements!(tdmas_plot::ColorScale: Send);
implements!(tdmas_plot::ColorScale: Sync);
implements!(tdmas_plot::ColorScale: Unpin);
implements!(tdmas_plot::ColorScale: std::panic::UnwindSafe);
implements!(tdmas_plot::ColorScale: std::panic::RefUnwindSafe);
implements!(tdmas_plot::ColorScale: std::fmt::Debug);
implements!(tdmas_plot::ColorScale: Clone);

const _: &str = tdmas_plot::FONT_NOTICE;

used!(fn f(a0: Vec<tdmas_plot::Panel>) -> tdmas_plot::Figure { tdmas_plot::Figure::new(a0) });
used!(fn f(this: tdmas_plot::Figure, a1: usize) -> tdmas_plot::Figure { tdmas_plot::Figure::columns(this, a1) });
used!(fn f(this: tdmas_plot::Figure, a1: u32, a2: u32) -> tdmas_plot::Figure { tdmas_plot::Figure::panel_size(this, a1, a2) });
used!(fn f(this: tdmas_plot::Figure, a1: impl Into<String>) -> tdmas_plot::Figure { tdmas_plot::Figure::title(this, a1) });
used!(fn f(this: tdmas_plot::Figure, a1: impl Into<String>) -> tdmas_plot::Figure { tdmas_plot::Figure::warning(this, a1) });
used!(fn f(this: tdmas_plot::Figure, a1: tdmas_plot::ColorScale) -> tdmas_plot::Figure { tdmas_plot::Figure::color_bar(this, a1) });
used!(fn f(this: &tdmas_plot::Figure) -> tdmas_plot::Picture { tdmas_plot::Figure::render(this) });
implements!(tdmas_plot::Figure: Send);
implements!(tdmas_plot::Figure: Sync);
implements!(tdmas_plot::Figure: Unpin);
implements!(tdmas_plot::Figure: std::panic::UnwindSafe);
implements!(tdmas_plot::Figure: std::panic::RefUnwindSafe);
implements!(tdmas_plot::Figure: std::fmt::Debug);
implements!(tdmas_plot::Figure: Clone);

used!(fn f(a0: &[f64], a1: &[f64], a2: &tdmas_plot::ColorScale, a3: impl Fn(usize, usize) -> f64) -> tdmas_plot::HeatMap { tdmas_plot::HeatMap::new(a0, a1, a2, a3) });
used!(fn f(this: tdmas_plot::HeatMap) -> tdmas_plot::HeatMap { tdmas_plot::HeatMap::banded(this) });
implements!(tdmas_plot::HeatMap: Send);
implements!(tdmas_plot::HeatMap: Sync);
implements!(tdmas_plot::HeatMap: Unpin);
implements!(tdmas_plot::HeatMap: std::panic::UnwindSafe);
implements!(tdmas_plot::HeatMap: std::panic::RefUnwindSafe);
implements!(tdmas_plot::HeatMap: std::fmt::Debug);
implements!(tdmas_plot::HeatMap: Clone);

used!(fn f(this: &tdmas_plot::Marker) { match this { tdmas_plot::Marker::Speck { .. } => (), tdmas_plot::Marker::Disc { .. } => (), tdmas_plot::Marker::Square { .. } => (), tdmas_plot::Marker::Triangle { .. } => (), tdmas_plot::Marker::Star { .. } => (), _ => () } });
used!(fn f() -> tdmas_plot::Marker { tdmas_plot::Marker::Speck });
used!(fn f() -> tdmas_plot::Marker { tdmas_plot::Marker::Disc });
used!(fn f() -> tdmas_plot::Marker { tdmas_plot::Marker::Square });
used!(fn f() -> tdmas_plot::Marker { tdmas_plot::Marker::Triangle });
used!(fn f() -> tdmas_plot::Marker { tdmas_plot::Marker::Star });
implements!(tdmas_plot::Marker: Send);
implements!(tdmas_plot::Marker: Sync);
implements!(tdmas_plot::Marker: Unpin);
implements!(tdmas_plot::Marker: std::panic::UnwindSafe);
implements!(tdmas_plot::Marker: std::panic::RefUnwindSafe);
implements!(tdmas_plot::Marker: std::fmt::Debug);
implements!(tdmas_plot::Marker: Clone);
implements!(tdmas_plot::Marker: Copy);
implements!(tdmas_plot::Marker: PartialEq);
implements!(tdmas_plot::Marker: Eq);

used!(fn f(a0: tdmas_plot::Axis, a1: tdmas_plot::Axis) -> tdmas_plot::Panel { tdmas_plot::Panel::new(a0, a1) });
used!(fn f(a0: tdmas_plot::Axis, a1: tdmas_plot::Axis) -> tdmas_plot::Panel { tdmas_plot::Panel::equal_aspect(a0, a1) });
used!(fn f(a0: tdmas_plot::Axis) -> tdmas_plot::Panel { tdmas_plot::Panel::polar(a0) });
used!(fn f(this: tdmas_plot::Panel, a1: impl Into<String>) -> tdmas_plot::Panel { tdmas_plot::Panel::title(this, a1) });
used!(fn f(this: tdmas_plot::Panel, a1: tdmas_plot::Series) -> tdmas_plot::Panel { tdmas_plot::Panel::with(this, a1) });
used!(fn f(this: tdmas_plot::Panel, a1: impl IntoIterator<Item = tdmas_plot::Series>) -> tdmas_plot::Panel { tdmas_plot::Panel::with_all(this, a1) });
used!(fn f(this: tdmas_plot::Panel, a1: tdmas_plot::HeatMap) -> tdmas_plot::Panel { tdmas_plot::Panel::over(this, a1) });
implements!(tdmas_plot::Panel: Send);
implements!(tdmas_plot::Panel: Sync);
implements!(tdmas_plot::Panel: Unpin);
implements!(tdmas_plot::Panel: std::panic::UnwindSafe);
implements!(tdmas_plot::Panel: std::panic::RefUnwindSafe);
implements!(tdmas_plot::Panel: std::fmt::Debug);
implements!(tdmas_plot::Panel: Clone);

used!(fn f(this: &tdmas_plot::Picture) -> Vec<u8> { tdmas_plot::Picture::png(this) });
used!(fn f(this: &tdmas_plot::Picture) -> String { tdmas_plot::Picture::svg(this) });
implements!(tdmas_plot::Picture: Send);
implements!(tdmas_plot::Picture: Sync);
implements!(tdmas_plot::Picture: Unpin);
implements!(tdmas_plot::Picture: std::panic::UnwindSafe);
implements!(tdmas_plot::Picture: std::panic::RefUnwindSafe);
implements!(tdmas_plot::Picture: std::fmt::Debug);
implements!(tdmas_plot::Picture: Clone);

used!(fn f(a0: impl IntoIterator<Item = [f64; 2]>) -> tdmas_plot::Series { tdmas_plot::Series::line(a0) });
used!(fn f(a0: impl ExactSizeIterator<Item = [f64; 2]>) -> tdmas_plot::Series { tdmas_plot::Series::record(a0) });
used!(fn f(a0: impl ExactSizeIterator<Item = [f64; 2]>) -> tdmas_plot::Series { tdmas_plot::Series::sparse_dots(a0) });
used!(fn f(a0: impl IntoIterator<Item = [f64; 2]>, a1: tdmas_plot::Marker) -> tdmas_plot::Series { tdmas_plot::Series::dots(a0, a1) });
used!(fn f(a0: impl IntoIterator<Item = [f64; 2]>) -> tdmas_plot::Series { tdmas_plot::Series::region(a0) });
used!(fn f(a0: [f64; 2], a1: [f64; 2]) -> tdmas_plot::Series { tdmas_plot::Series::arrow(a0, a1) });
used!(fn f(a0: [f64; 2], a1: impl Into<String>) -> tdmas_plot::Series { tdmas_plot::Series::note(a0, a1) });
used!(fn f(this: tdmas_plot::Series, a1: impl Into<String>) -> tdmas_plot::Series { tdmas_plot::Series::label(this, a1) });
used!(fn f(this: tdmas_plot::Series, a1: tdmas_plot::Color) -> tdmas_plot::Series { tdmas_plot::Series::color(this, a1) });
used!(fn f(this: tdmas_plot::Series) -> tdmas_plot::Series { tdmas_plot::Series::dashed(this) });
used!(fn f(this: tdmas_plot::Series, a1: tdmas_plot::Marker) -> tdmas_plot::Series { tdmas_plot::Series::marked(this, a1) });
implements!(tdmas_plot::Series: Send);
implements!(tdmas_plot::Series: Sync);
implements!(tdmas_plot::Series: Unpin);
implements!(tdmas_plot::Series: std::panic::UnwindSafe);
implements!(tdmas_plot::Series: std::panic::RefUnwindSafe);
implements!(tdmas_plot::Series: std::fmt::Debug);
implements!(tdmas_plot::Series: Clone);

used!(fn f(a0: impl IntoIterator<Item = tdmas_plot::Figure>, a1: std::time::Duration) -> Option<Vec<u8>> { tdmas_plot::gif(a0, a1) });

used!(fn f(a0: f64) -> f64 { tdmas_plot::round_up(a0) });

used!(fn f(a0: f64, a1: &str) -> String { tdmas_plot::si(a0, a1) });
