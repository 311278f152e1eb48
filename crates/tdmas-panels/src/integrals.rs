//! All that a mesh computes once for every frequency.

use crate::legendre::gauss;
use crate::mesh::Mesh;
use crate::near::{Accuracy, NearPair};
use crate::nodes::Nodes;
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

impl Integrals {
    /// `each` makes the parts from their indices, in parallel or not.
    pub(crate) fn new(mesh: &Mesh, each: impl Fn(usize, &(dyn Fn(usize) -> Part + Sync)) -> Vec<Part>) -> Self {
        let part = |index: usize| {
            let (panel, remote) = (&mesh.panels[index], mesh.remotes[mesh.original(index).0]);
            let pair = |&first: &usize| NearPair::new(&mesh.panels[first], panel, first == index, mesh.accuracy);
            let own = (index < mesh.spans.len()).then(|| Own {
                ground_nodes: (remote.ground_nodes > 0).then(|| Nodes::new(panel, remote.ground_nodes)),
                products: if mesh.has_secondary() { products(panel, mesh.accuracy) } else { Vec::new() },
                to_samples: (gauss(panel.functions).iter())
                    .flat_map(|node| panel.evaluate(node.0).1.values.into_iter().take(panel.functions))
                    .collect(),
                from_samples: panel.coefficients_from_values(),
            });
            Part {
                nodes: Nodes::new(panel, remote.nodes),
                near: mesh.neighbours[index].iter().map(pair).collect(),
                own,
            }
        };
        let margins =
            mesh.panels.iter().zip(&mesh.remotes).map(|(panel, remote)| remote.reach - 0.5 * panel.arc.length);
        let origin = mesh.panels.first().map(|panel| panel.arc.middle).unwrap_or_default();
        let radius = mesh.panels.iter().map(|panel| (panel.arc.middle - origin).length() + panel.arc.length);
        let far_range = [0.5 * margins.fold(f64::INFINITY, f64::min), 2.0 * radius.fold(0.0, f64::max)];
        Self { parts: each(mesh.panels.len(), &part), far_range }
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
