//! What is to be said of the points that closed walls part from the source.

use tdmas_import::with_prefix;
use tdmas_spectral::Reach;

/// The share of the field outside that a point's own stays under, if none gets there within the window.
pub(super) fn bound(reach: &Reach) -> Option<f64> {
    if let Reach::Barred { bound, .. } = *reach { Some(bound) } else { None }
}

/// Warnings for those of the `things`, such as probes, whose field is given as zero.
pub(super) fn warnings(things: &str, reaches: &[Reach]) -> Vec<String> {
    let barred: Vec<(usize, f64, f64)> = (reaches.iter().enumerate())
        .filter_map(|(index, reach)| {
            if let Reach::Barred { bound, diffusion, .. } = *reach { Some((index, bound, diffusion)) } else { None }
        })
        .collect();
    let of_kind = |is_perfect: bool| {
        let own: Vec<_> = barred.iter().filter(|point| point.2.is_infinite() == is_perfect).collect();
        let which = match (things, &own[..]) {
            (_, []) => return None,
            ("probes", [(index, ..)]) => format!("probes[{index}]"),
            _ => format!("{} of the {things}", own.len()),
        };
        if is_perfect {
            return Some(format!(
                "a closed perfect conductor parts {which} from the source, so the total field there is zero"
            ));
        }
        let (bound, diffusion) =
            own.iter().fold((0.0_f64, 0.0_f64), |most, point| (most.0.max(point.1), most.1.max(point.2)));
        Some(format!(
            "the field takes about {} to diffuse through the walls to {which}. Within the window it stays under {bound:.0e} \
             of the field outside them, and is written as zero; ask for times up to {} to see it",
            with_prefix(diffusion / 6.0, "s"),
            with_prefix(2.0 * diffusion, "s")
        ))
    };
    [true, false].into_iter().filter_map(of_kind).collect()
}
