//! The field of point sources in vacuum.
//!
//! With z = kP, a source with axis a gives, along e and for the direction n,
//! u = K₀ + μ (a·e) K₁ and v = −(n·e) K₁ − μ [(n·e)(a·e) K₀ + (2 (n·e)(a·e) − n·a) K₁/z].

use num_complex::Complex64;
use tdmas_geom::Vec2;

use super::bessel::shifted_pair;
use super::lanes::{ComplexLanes, dispatched};
use super::table::Table;
use super::targets::{LANES, PointSource, Target, Targets};

/// A call of the library costs about as much as this many cells of a table.
const CELLS_PER_LIBRARY_CALL: u64 = 4;

/// How many entries are looked up together.
const IN_STEP: usize = 4;

/// What `target` measures of `source`, given K₀, K₁ and μ/k.
#[inline(always)]
fn measure(
    target: &Target,
    source: &PointSource,
    distance: f64,
    pair: [Complex64; 2],
    reduced: Complex64,
) -> Complex64 {
    let inverse = distance.recip();
    let along = (target.position - source.position) * inverse;
    let (normal, axial) = (target.direction.dot(along), source.axis.dot(along));
    let bend = (2.0 * normal * axial - target.direction.dot(source.axis)) * inverse;
    let value = pair[0] + source.dipole * axial * pair[1];
    let descent = source.dipole * (normal * axial) * pair[0] + (reduced * bend + normal) * pair[1];
    target.of_value * value - target.of_slope * descent
}

/// The field in vacuum times e^(k `shift`), by one call of the Bessel library for each entry: the table's plain twin.
pub fn library_field(wavenumber: Complex64, sources: &[PointSource], targets: &Targets, shift: f64) -> Vec<Complex64> {
    let entry = |source: &PointSource, target: Target| {
        let distance = (target.position - source.position).length();
        measure(&target, source, distance, shifted_pair(wavenumber, distance, shift), source.dipole / wavenumber)
    };
    sources.iter().flat_map(|source| targets.iter().map(move |target| entry(source, target))).collect()
}

/// The least and the greatest distance between a source and a target.
pub(super) fn distance_range(sources: &[PointSource], targets: &Targets) -> [f64; 2] {
    let mut range = [0.0; 2];
    squared_range(sources, targets, &mut range);
    range.map(f64::sqrt)
}

dispatched!(fn squared_range(sources: &[PointSource], targets: &Targets, range: &mut [f64; 2]) = squared_range_body);

#[inline(always)]
fn squared_range_body<const FUSED: bool>(sources: &[PointSource], targets: &Targets, range: &mut [f64; 2]) {
    let (mut least, mut most) = ([f64::INFINITY; LANES], [0.0; LANES]);
    for bundle in &targets.bundles {
        for source in sources {
            for lane in 0..LANES {
                let squared = (bundle.get(lane).position - source.position).length_squared();
                least[lane] = if squared < least[lane] { squared } else { least[lane] };
                most[lane] = if squared > most[lane] { squared } else { most[lane] };
            }
        }
    }
    *range = [least.into_iter().fold(f64::INFINITY, f64::min), most.into_iter().fold(0.0, f64::max)];
}

/// As [`library_field`], from tables.
pub(super) fn field(wavenumber: Complex64, sources: &[PointSource], targets: &Targets, shift: f64) -> Vec<Complex64> {
    let entries = sources.len() * targets.count();
    if entries == 0 {
        return Vec::new();
    }
    let range = distance_range(sources, targets);
    let cells = Table::cells_for(wavenumber, range);
    // Far-apart clusters would leave most of one table unused.
    if cells > 256 + entries as u64 / 4
        && let Some(joined) = field_by_clusters(wavenumber, sources, targets, shift, (range[1] - range[0]) / 8.0)
    {
        return joined;
    }
    if cells > CELLS_PER_LIBRARY_CALL * entries as u64 {
        return library_field(wavenumber, sources, targets, shift);
    }
    let mut matrix = vec![Complex64::ZERO; entries];
    fill(&Table::new(wavenumber, range, shift), sources, targets, &mut matrix);
    matrix
}

/// Cuts the sources or the targets in two where neighbours in their list are furthest apart, if that is over `gap`.
fn field_by_clusters(
    wavenumber: Complex64,
    sources: &[PointSource],
    targets: &Targets,
    shift: f64,
    gap: f64,
) -> Option<Vec<Complex64>> {
    let widest_gap = |places: Vec<Vec2>| {
        let gaps = places.windows(2).zip(1..).map(|(pair, cut)| ((pair[1] - pair[0]).length(), cut));
        gaps.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|widest| widest.0 > gap).map(|widest| widest.1)
    };
    if let Some(cut) = widest_gap(sources.iter().map(|source| source.position).collect()) {
        return Some([&sources[..cut], &sources[cut..]].map(|part| field(wavenumber, part, targets, shift)).concat());
    }
    let cut = widest_gap(targets.iter().map(|target| target.position).collect())?;
    let [upper, lower] = [targets.iter().take(cut).collect(), targets.iter().skip(cut).collect()]
        .map(|part: Targets| field(wavenumber, sources, &part, shift));
    let columns = upper.chunks(cut).zip(lower.chunks(targets.count() - cut));
    Some(columns.flat_map(|(upper, lower)| upper.iter().chain(lower)).copied().collect())
}

dispatched!(fn fill(table: &Table, sources: &[PointSource], targets: &Targets, matrix: &mut [Complex64]) = fill_body);

/// Three passes over each bundle: the first and last are SIMD across targets, and the second across K₀ and K₁.
#[inline(always)]
fn fill_body<const FUSED: bool>(table: &Table, sources: &[PointSource], targets: &Targets, matrix: &mut [Complex64]) {
    let (mut distances, mut cells) = ([0.0; LANES], [0; LANES]);
    let (mut pairs, mut entries) = ([[0.0; 4]; LANES], ComplexLanes::ZERO);
    for (source, column) in sources.iter().zip(matrix.chunks_mut(targets.count())) {
        let reduced = source.dipole / table.wavenumber;
        for (bundle, rows) in targets.bundles.iter().zip(column.chunks_mut(LANES)) {
            for (lane, (distance, cell)) in distances.iter_mut().zip(&mut cells).enumerate() {
                *distance = (bundle.get(lane).position - source.position).length_squared().sqrt();
                *cell = table.locate(*distance);
            }
            let places = cells.as_chunks::<IN_STEP>().0.iter().zip(distances.as_chunks().0);
            for (some, (cells, distances)) in
                pairs.as_chunks_mut().0.iter_mut().zip(places).take(rows.len().div_ceil(IN_STEP))
            {
                *some = table.at::<FUSED, IN_STEP>(cells, distances);
            }
            for (lane, &[a, b, c, d]) in pairs.iter().enumerate() {
                let pair = [Complex64::new(a, b), Complex64::new(c, d)];
                entries.set(lane, measure(&bundle.get(lane), source, distances[lane], pair, reduced));
            }
            entries.add_to(rows);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const WAVENUMBER: Complex64 = Complex64::new(0.02, 31.0);

    fn clusters(centres: &[f64]) -> (Vec<PointSource>, Targets) {
        let ring = |count: u32, radius: f64| {
            let around = move |&x: &f64| {
                (0..count)
                    .map(move |i| Vec2::from_angle(f64::from(i)))
                    .map(move |e| (Vec2::new(x, 0.0) + e * radius, e))
            };
            centres.iter().flat_map(around)
        };
        let (dipole, of_slope) = (Complex64::new(0.7, 0.2), Complex64::new(-0.3, 0.4));
        let sources = ring(9, 0.2).map(|(position, axis)| PointSource { position, axis, dipole });
        let targets = ring(21, 0.3).map(|(at, along)| Target { direction: along, of_slope, ..Target::value_at(at) });
        (sources.collect(), targets.collect())
    }

    fn assert_close(ours: &[Complex64], plain: &[Complex64], limit: f64) {
        assert_eq!(ours.len(), plain.len());
        assert!(ours.iter().zip(plain).all(|(a, b)| (a - b).norm() < limit * b.norm()));
    }

    #[test]
    fn tables_match_the_library_for_near_and_far_clusters() {
        for centres in [&[0.0][..], &[0.0, 1.0], &[0.0, 700.0, -90.0]] {
            let (sources, targets) = clusters(centres);
            let plain = library_field(WAVENUMBER, &sources, &targets, 0.1);
            assert_close(&field(WAVENUMBER, &sources, &targets, 0.1), &plain, 2e-11);
        }
    }

    #[test]
    fn the_fallback_for_processors_without_avx2_matches_the_library() {
        let (sources, targets) = clusters(&[0.0, 1.0]);
        let mut matrix = vec![Complex64::ZERO; sources.len() * targets.count()];
        let table = Table::new(WAVENUMBER, distance_range(&sources, &targets), 0.0);
        fill_body::<false>(&table, &sources, &targets, &mut matrix);
        assert_close(&matrix, &library_field(WAVENUMBER, &sources, &targets, 0.0), 1e-12);
    }

    #[test]
    fn the_slope_is_the_derivative_of_the_value() {
        let (sources, _) = clusters(&[0.0]);
        let (place, direction) = (Vec2::new(0.25, 0.1), Vec2::from_angle(2.0));
        let [before, after] = [-1e-6, 1e-6].map(|step| Target::value_at(place + direction * step));
        let targets = [before, after, Target::slope_at(place, direction)].into_iter().collect();
        for column in library_field(WAVENUMBER, &sources, &targets, 0.0).chunks(3) {
            assert!(((column[1] - column[0]) / (2e-6 * WAVENUMBER) - column[2]).norm() < 1e-8);
        }
    }
}
