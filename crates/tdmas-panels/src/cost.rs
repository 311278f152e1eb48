//! What a mesh will take, from a count of operations. The rates are those of one core with AVX2, in s for each item.

use tdmas_model::Cost;

use crate::mesh::Mesh;
use crate::near;

const PER_SOLVE: f64 = 1e-4;
const PER_NODE_PAIR: f64 = 2.4e-8;
const PER_KERNEL: f64 = 1.2e-8;
const PER_GROUND_INTEGRAL: f64 = 3e-7;
const PER_MOMENT: f64 = 4e-9;
const PER_ENTRY: f64 = 1.2e-8;
const PER_OPERATION: f64 = 3.5e-11;
/// For one near pair, and each square of an e-fold of accuracy.
const PER_NEAR_PAIR: f64 = 4e-6;
pub(crate) const COMPLEX_BYTES: f64 = 16.0;
const MOMENT_BYTES: f64 = 64.0;

/// Of `eliminated` unknowns from the equations of `kept` others.
pub(crate) fn elimination(eliminated: f64, kept: f64) -> Cost {
    let (own, entries) = (factorization(eliminated), kept * (2.0 * eliminated + kept));
    let operations = 4.0 * eliminated * kept * (eliminated + kept);
    Cost {
        seconds: own.seconds + entries * PER_ENTRY + operations * PER_OPERATION,
        bytes: own.bytes + COMPLEX_BYTES * entries,
    }
}

pub(crate) fn factorization(unknowns: f64) -> Cost {
    let entries = unknowns * unknowns;
    Cost {
        seconds: PER_SOLVE + entries * (PER_ENTRY + 8.0 / 3.0 * unknowns * PER_OPERATION),
        bytes: COMPLEX_BYTES * entries,
    }
}

/// Less than one solve at this wavenumber can take on any mesh of `sides` smooth sides that are `length` long in all.
pub fn least_cost(sides: usize, length: f64, wavenumber: f64) -> Cost {
    factorization(2.0 * sides as f64 + 0.5 * length * wavenumber)
}

impl Mesh {
    /// How many series of how many terms the near pairs hold.
    fn moments(&self) -> f64 {
        let pairs = self
            .neighbours
            .iter()
            .zip(&self.panels)
            .flat_map(|(near, second)| near.iter().map(move |&first| (&self.panels[first], second)));
        pairs
            .map(|(first, second)| {
                (first.functions * second.functions * near::terms(first, second, self.accuracy)) as f64
            })
            .sum()
    }

    /// The time that [`Self::prepare`] has yet to take, and the memory that the mesh then holds.
    pub fn preparation(&self) -> Cost {
        let pairs = if self.is_prepared() { 0 } else { self.neighbours.iter().map(Vec::len).sum() };
        Cost {
            seconds: pairs as f64 * PER_NEAR_PAIR * self.accuracy.efolds.powi(2),
            bytes: MOMENT_BYTES * self.moments(),
        }
    }

    /// One system, solved for `cases` incident fields.
    pub fn solve_cost(&self, cases: usize) -> Cost {
        self.with_assembly(factorization(self.unknowns() as f64), self.unknowns(), self.radiating().len() as f64, cases)
    }

    /// The same for a system whose factorization costs `own`, and which holds this many `kinds` of a ground's integrals.
    pub(crate) fn with_assembly(&self, own: Cost, unknowns: usize, kinds: f64, cases: usize) -> Cost {
        let (unknowns, [nodes, ground_nodes]) = (unknowns as f64, self.node_counts());
        let images = if self.ground.is_some() { 2.0 } else { 1.0 };
        let assembly = images * nodes * nodes / 2.0 * PER_NODE_PAIR + self.moments() * PER_MOMENT;
        let each_case = nodes * PER_KERNEL + 8.0 * unknowns * unknowns * PER_OPERATION;
        let ground_pairs = kinds * ground_nodes * ground_nodes;
        Cost {
            seconds: own.seconds + assembly + ground_pairs * PER_GROUND_INTEGRAL + cases as f64 * each_case,
            bytes: own.bytes + COMPLEX_BYTES * (2.0 * ground_pairs + 4.0 * cases as f64 * nodes),
        }
    }

    /// What one target adds to a reading, apart from the panels that are near it.
    pub fn target_cost(&self) -> Cost {
        let ([nodes, ground_nodes], kinds) = (self.node_counts(), self.radiating().len() as f64);
        let images = if self.ground.is_some() { 2.0 } else { 1.0 };
        Cost {
            seconds: kinds * (images * nodes * PER_KERNEL + ground_nodes * PER_GROUND_INTEGRAL),
            bytes: COMPLEX_BYTES * (images * nodes + ground_nodes + 2.0 * kinds * self.functions() as f64),
        }
    }

    fn node_counts(&self) -> [f64; 2] {
        self.remotes
            .iter()
            .fold([0.0; 2], |sum, remote| [sum[0] + remote.nodes as f64, sum[1] + remote.ground_nodes as f64])
    }
}
