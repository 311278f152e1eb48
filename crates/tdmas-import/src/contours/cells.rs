//! The search for points that lie close together.

use std::collections::HashMap;

use kurbo::Vec2;

/// Points filed by the square that they lie in, to find neighbours in constant time.
pub(super) struct Cells {
    reach: f64,
    filed: HashMap<[i64; 2], Vec<(Vec2, usize)>>,
}

impl Cells {
    pub(super) fn new(reach: f64) -> Self {
        Self { reach, filed: HashMap::new() }
    }

    fn key(&self, point: Vec2) -> [i64; 2] {
        [point.x, point.y].map(|coordinate| (coordinate / (2.0 * self.reach)).floor() as i64)
    }

    pub(super) fn file(&mut self, point: Vec2, tag: usize) {
        self.filed.entry(self.key(point)).or_default().push((point, tag));
    }

    /// The tag of the nearest point within reach that is `wanted`.
    pub(super) fn nearest(&self, point: Vec2, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let offsets = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(Vec2::from);
        let around = offsets.iter().filter_map(|&offset| self.filed.get(&self.key(point + offset * self.reach)));
        let found = around.flatten().map(|&(other, tag)| ((other - point).length(), tag));
        let near = found.filter(|&(distance, tag)| distance <= self.reach && wanted(tag));
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, tag)| tag)
    }
}
