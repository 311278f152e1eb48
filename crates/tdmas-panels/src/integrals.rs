//! All that a mesh computes once for every frequency.

use crate::legendre::gauss;
use crate::near::{Accuracy, NearPair};
use crate::nodes::{Nodes, Remote};
use crate::panel::{Measure, Panel, Shapes};
use crate::quadrature::{Focus, Rules};

/// What belongs to one panel or image.
pub(crate) struct Part {
    pub(crate) nodes: Nodes,
    /// With each of its neighbours.
    pub(crate) near: Vec<NearPair>,
    /// `None` for an image.
    pub(crate) own: Option<Own>,
}

/// What an image has no need of. The matrices are square, and go row by row.
pub(crate) struct Own {
    /// For what a lossy ground adds.
    pub(crate) ground_nodes: Option<Nodes>,
    /// The integrals of the products of two functions.
    pub(crate) products: Vec<f64>,
    /// From the functions' coefficients to the values at the samples, and back.
    pub(crate) to_samples: Vec<f64>,
    pub(crate) from_samples: Vec<f64>,
}

pub(crate) struct Integrals {
    pub(crate) parts: Vec<Part>,
    /// The least and the greatest distance between the nodes of panels that are not neighbours.
    pub(crate) far_range: [f64; 2],
}

impl Own {
    pub(crate) fn new(panel: &Panel, remote: Remote, accuracy: Accuracy) -> Self {
        Self {
            ground_nodes: (remote.ground_nodes > 0).then(|| Nodes::new(panel, remote.ground_nodes, accuracy.pairing)),
            products: if accuracy.has_double_layers() { products(panel, accuracy) } else { Vec::new() },
            to_samples: (gauss(panel.functions).iter())
                .flat_map(|node| panel.evaluate(node.0).1.values.into_iter().take(panel.functions))
                .collect(),
            from_samples: panel.coefficients_from_values(),
        }
    }
}

impl Integrals {
    /// There is a part for each of the `panels`, which end with their images.
    pub(crate) fn new(parts: Vec<Part>, panels: &[Panel], remotes: &[Remote]) -> Self {
        let margins = panels.iter().zip(remotes).map(|(panel, remote)| remote.reach - 0.5 * panel.arc.length);
        let origin = panels.first().map(|panel| panel.arc.middle).unwrap_or_default();
        let radius = panels.iter().map(|panel| (panel.arc.middle - origin).length() + panel.arc.length);
        Self { parts, far_range: [0.5 * margins.fold(f64::INFINITY, f64::min), 2.0 * radius.fold(0.0, f64::max)] }
    }

    /// Of the panels that are no images, in order.
    pub(crate) fn owns(&self) -> impl Iterator<Item = &Own> {
        self.parts.iter().map_while(|part| part.own.as_ref())
    }
}

fn products(panel: &Panel, accuracy: Accuracy) -> Vec<f64> {
    let (mut rule, mut shapes, count) = (Vec::new(), Shapes::ZERO, panel.functions);
    // The square of a current that is infinite at a corner is cut off there as the double layers' integrals are.
    let is_singular = |end: &usize| panel.measure == Measure::Coordinate && panel.grading.powers()[*end] > 1.0;
    let focus = |end: usize| Focus::on(end as f64, 0.7).weakened(accuracy.efolds - accuracy.double_efolds);
    let foci: Vec<Focus> = (0..2).filter(is_singular).map(focus).collect();
    Rules::new(panel, count as f64, accuracy.efolds).fill(&foci, &mut rule);
    let mut sums = vec![0.0; count * count];
    for node in rule {
        let length = node.1 * panel.node(node, &mut shapes).speed;
        for (index, sum) in sums.iter_mut().enumerate() {
            *sum += shapes.values[index / count] * shapes.values[index % count] / length;
        }
    }
    sums
}
