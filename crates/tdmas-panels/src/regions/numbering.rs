//! Which unknowns give the field on each face of each panel.
//!
//! A panel with n functions has one more, with the index n: the constant 1. Each domain has an unknown for it, its *level*,
//! and the others are relative to that. At low frequencies the field is nearly constant, and only so does the rest keep
//! its digits.

use std::ops::Range;

use tdmas_geom::lowest_linked;

use super::boundaries::{Boundaries, Role};
use crate::panel::Panel;

/// An unknown, as one function of a panel carries it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Term {
    pub(super) function: usize,
    pub(super) unknown: usize,
    /// 1 or −1.
    pub(super) sign: f64,
}

/// A panel, as one domain has it.
#[derive(Debug, Clone)]
pub(super) struct Patch {
    pub(super) domain: usize,
    /// The domain's unknowns of σ, for the derivatives of the functions from 1 on. There are none if σ is zero.
    pub(super) fluxes: Range<usize>,
    /// μ, in the domain's own numbers.
    pub(super) jumps: Vec<Term>,
    /// What multiplies μ to give m: ±½, or zero on a slit.
    pub(super) mean: f64,
}

/// The unknowns of one domain.
#[derive(Debug, Clone, Default)]
pub(super) struct Domain {
    pub(super) fluxes: usize,
    /// For each of its own numbers for u, the number among all.
    pub(super) unknowns: Vec<usize>,
    /// Its level, in its own numbers.
    pub(super) level: Option<usize>,
    /// Where its σ, and then its u, start among the densities of all domains.
    pub(super) offset: usize,
}

impl Domain {
    pub(super) fn densities(&self) -> usize {
        self.fluxes + self.unknowns.len()
    }
}

pub(super) struct Numbering {
    /// For each panel, u on each side. On a slit only their difference has a meaning.
    pub(super) faces: Vec<[Vec<Term>; 2]>,
    /// For each panel.
    pub(super) patches: Vec<Vec<Patch>>,
    pub(super) domains: Vec<Domain>,
    /// How many unknowns u has.
    pub(super) unknowns: usize,
}

/// A panel with its edge's role, and for each side and function the *slot* of the value there. Faces that meet share one.
struct Slotted {
    role: Role,
    slots: [Vec<usize>; 2],
}

/// The panels in order, and the count of slots.
fn slotted(boundaries: &Boundaries, panels: &[Vec<Panel>]) -> (Vec<Slotted>, usize) {
    let (mut at_ends, mut count) = (vec![[[0; 2]; 2]; panels.len()], 0);
    for vertex in boundaries.network.vertices() {
        let sectors = vertex.spokes.len();
        for (index, spoke) in vertex.spokes.iter().enumerate() {
            let sides = &mut at_ends[spoke.edge][spoke.end];
            (sides[spoke.side_after()], sides[1 - spoke.side_after()]) =
                (count + index, count + (index + sectors - 1) % sectors);
        }
        count += sectors;
    }
    let mut all = Vec::new();
    for ((own, [first, last]), &role) in panels.iter().zip(at_ends).zip(&boundaries.roles) {
        let mut start = first;
        for (index, panel) in own.iter().enumerate() {
            let mut fresh = |wanted: usize| {
                count += wanted;
                count - wanted..count
            };
            let end = if index + 1 == own.len() { last } else { [fresh(1).start, fresh(1).start] };
            let slots =
                [0, 1].map(|side| [start[side], end[side]].into_iter().chain(fresh(panel.functions - 2)).collect());
            all.push(Slotted { role, slots });
            start = end;
        }
    }
    (all, count)
}

/// For each slot, the lowest that must have the same value, unless that value is zero.
fn classes(panels: &[Slotted], count: usize) -> Vec<Option<usize>> {
    let across = |wanted: fn(&Role) -> bool| {
        let chosen = panels.iter().filter(move |panel| wanted(&panel.role));
        chosen.flat_map(|panel| panel.slots[0].iter().zip(&panel.slots[1]).map(|(&a, &b)| [a, b]))
    };
    let same = lowest_linked(count, across(|role| role.is_joined));
    let fans = lowest_linked(count, across(|role| role.is_joined || role.is_slit()));
    let (mut is_zero, mut is_anchored) = (vec![false; count], vec![false; count]);
    for panel in panels.iter().filter(|panel| !panel.role.is_slit()) {
        for &slot in (0..2).filter(|&side| panel.role.domains[side].is_some()).flat_map(|side| &panel.slots[side]) {
            is_anchored[fans[slot]] = true;
            is_zero[same[slot]] |= panel.role.is_grounded;
        }
    }
    // Where only slits meet, only the jumps count, and one value is free to choose. This also empties the inside of a solid.
    (0..count).filter(|&slot| fans[slot] == slot && !is_anchored[slot]).for_each(|slot| is_zero[slot] = true);
    same.into_iter().map(|class| (!is_zero[class]).then_some(class)).collect()
}

impl Numbering {
    /// `panels` holds those of each edge, and `stiffness` tells for each edge how firmly it holds u to zero.
    pub(super) fn new(boundaries: &Boundaries, panels: &[Vec<Panel>], stiffness: &[f64]) -> Self {
        let (slotted, count) = slotted(boundaries, panels);
        let classes = classes(&slotted, count);
        let stiffness = panels.iter().zip(stiffness).flat_map(|(own, &stiffness)| own.iter().map(move |_| stiffness));
        let references = references(&slotted, &classes, stiffness, boundaries.domain_count());

        // The class of a level's reference has no value of its own, and stands for the level.
        let (mut numbers, mut unknowns) = (vec![None; count], 0);
        let mut number = |class: usize| {
            *numbers[class].get_or_insert_with(|| {
                unknowns += 1;
                unknowns - 1
            })
        };
        let mut face = |panel: &Slotted, side: usize| -> Vec<Term> {
            let Some(domain) = panel.role.domains[side] else { return Vec::new() };
            let (slots, reference) = (&panel.slots[side], references[domain]);
            let own = slots.iter().enumerate().filter_map(|(function, &slot)| Some((function, classes[slot]?)));
            let level = reference.filter(|_| !panel.role.is_slit()).map(|class| (slots.len(), class));
            let all = own.filter(|own| Some(own.1) != reference).chain(level);
            all.map(|(function, class)| Term { function, unknown: number(class), sign: 1.0 }).collect()
        };
        let faces: Vec<[Vec<Term>; 2]> = slotted.iter().map(|panel| [face(panel, 0), face(panel, 1)]).collect();

        let mut domains = vec![Domain::default(); boundaries.domain_count()];
        let mut own_numbers = std::collections::HashMap::new();
        let mut patch = |panel: &Slotted, domain: usize, mean: f64, jumps: Vec<Term>| {
            let (Domain { fluxes, unknowns, level, .. }, functions) = (&mut domains[domain], panel.slots[0].len());
            let own = |term: Term| {
                let unknown = *own_numbers.entry([domain, term.unknown]).or_insert_with(|| {
                    unknowns.push(term.unknown);
                    unknowns.len() - 1
                });
                *level = level.or((term.function == functions).then_some(unknown));
                Term { unknown, ..term }
            };
            let first = *fluxes;
            *fluxes += if mean == 0.0 && panel.role.is_sealed { 0 } else { functions - 1 };
            Patch { domain, fluxes: first..*fluxes, jumps: jumps.into_iter().map(own).collect(), mean }
        };
        let of_panel = |(panel, faces): (&Slotted, &[Vec<Term>; 2])| match panel.role.domains {
            [Some(domain), _] if panel.role.is_slit() => vec![patch(panel, domain, 0.0, jump(faces))],
            [outer, inner] => {
                let sides = [(outer, 0.5, faces[0].clone()), (inner, -0.5, jump(&[Vec::new(), faces[1].clone()]))];
                sides.into_iter().filter_map(|(domain, mean, jumps)| Some(patch(panel, domain?, mean, jumps))).collect()
            }
        };
        let patches = slotted.iter().zip(&faces).map(of_panel).collect();
        (1..domains.len())
            .for_each(|domain| domains[domain].offset = domains[domain - 1].offset + domains[domain - 1].densities());
        Self { faces, patches, domains, unknowns }
    }

    /// How many densities all domains have.
    pub(super) fn densities(&self) -> usize {
        self.domains.iter().map(Domain::densities).sum()
    }
}

/// u on side 0 less u on side 1.
pub(super) fn jump([outer, inner]: &[Vec<Term>; 2]) -> Vec<Term> {
    let lacks = |terms: &[Term], term: &Term| {
        !terms.iter().any(|other| (other.function, other.unknown) == (term.function, term.unknown))
    };
    let opposite = inner.iter().filter(|term| lacks(outer, term)).map(|&term| Term { sign: -1.0, ..term });
    outer.iter().filter(|term| lacks(inner, term)).copied().chain(opposite).collect()
}

/// For each domain, the class whose value is its level. Domains that a film joins share one, and those with a face on which
/// u is zero need none. It lies where u is smallest, or u there would be a difference of larger numbers.
fn references(
    panels: &[Slotted],
    classes: &[Option<usize>],
    stiffness: impl Iterator<Item = f64>,
    count: usize,
) -> Vec<Option<usize>> {
    let joined = panels.iter().filter(|panel| panel.role.is_joined && !panel.role.is_grounded);
    let groups =
        lowest_linked(count, joined.filter_map(|panel| Some([panel.role.domains[0]?, panel.role.domains[1]?])));
    let (mut stiffest, mut is_grounded) = (vec![None::<(f64, usize)>; count], vec![false; count]);
    for (panel, stiffness) in panels.iter().zip(stiffness).filter(|(panel, _)| !panel.role.is_slit()) {
        for (domain, slots) in panel.role.domains.into_iter().zip(&panel.slots) {
            match (domain.map(|domain| groups[domain]), classes[slots[0]].zip(classes[slots[1]])) {
                (Some(group), None) => is_grounded[group] = true,
                (Some(group), Some((class, _))) if stiffest[group].is_none_or(|known| stiffness > known.0) => {
                    stiffest[group] = Some((stiffness, class));
                }
                _ => {}
            }
        }
    }
    groups.into_iter().map(|group| stiffest[group].filter(|_| !is_grounded[group]).map(|found| found.1)).collect()
}
