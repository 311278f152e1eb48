//! Comparing names as people type them.

fn letters(name: &str) -> impl Iterator<Item = char> + '_ {
    name.chars().filter(|c| !matches!(c, '_' | '-') && !c.is_whitespace()).map(|c| c.to_ascii_lowercase())
}

/// Whether two names differ at most in letter case and in how their words are joined.
pub(crate) fn same_name(first: &str, second: &str) -> bool {
    letters(first).eq(letters(second))
}

/// A user's text in backticks, cut short and with no control characters.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", tdmas_import::quote(text))
}

/// The candidate that `name` most likely stands for, if any is near.
pub(super) fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let name: String = letters(name).take(64).collect();
    let likeness = |candidate: &str| {
        let candidate: String = letters(candidate).collect();
        let contained =
            name.len().min(candidate.len()) >= 3 && (candidate.contains(&name) || name.contains(&candidate));
        let score = strsim::normalized_damerau_levenshtein(&name, &candidate);
        if contained { 0.5 + score / 2.0 } else { score }
    };
    let scored = candidates.iter().rev().map(|&candidate| (likeness(candidate), candidate));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 >= 0.5).map(|best| best.1)
}

/// "`a`, `b` or `c`".
pub(super) fn alternatives(names: &[&str]) -> String {
    let names: Vec<String> = names.iter().map(|name| format!("`{name}`")).collect();
    match names.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// The remedy for an unknown name: the nearest candidate, and then all of them.
pub(crate) fn suggestion(name: &str, candidates: &[&str]) -> String {
    match (nearest(name, candidates), candidates.len()) {
        (_, 0) => "remove it".into(),
        (Some(near), 1) => format!("did you mean `{near}`?"),
        (Some(near), _) => format!("did you mean `{near}`? The choices are {}", alternatives(candidates)),
        (None, _) => format!("expected {}", alternatives(candidates)),
    }
}
