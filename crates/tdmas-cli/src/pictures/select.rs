//! Which of many cases, probes, times or frequencies a picture shows.

/// At most `most` indices below `count`, evenly spread, with the first and the last among them.
pub(super) fn spread(count: usize, most: usize) -> Vec<usize> {
    if count <= most {
        return (0..count).collect();
    }
    let gaps = most.max(2) - 1;
    (0..most).map(|place| (place * (count - 1) + gaps / 2) / gaps).collect()
}

/// The indices of `values` from the least value to the greatest.
pub(super) fn ascending(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

/// At most `most` of `items`, evenly spread.
pub(super) fn sample(items: &[usize], most: usize) -> Vec<usize> {
    spread(items.len(), most).into_iter().map(|place| items[place]).collect()
}

/// Words for a title, such as " (6 of 40 probes)", if some are left out.
pub(super) fn share(shown: usize, count: usize, things: &str) -> String {
    if shown < count { format!(" ({shown} of {count} {things})") } else { String::new() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_spread_has_both_ends_and_no_repeats() {
        assert_eq!(spread(2, 6), [0, 1]);
        assert_eq!(sample(&ascending(&[5.0, 1.0, 4.0, 2.0, 3.0]), 3), [1, 4, 0]);
        for count in 7..200 {
            let chosen = spread(count, 6);
            assert!(chosen.is_sorted_by(|a, b| a < b) && (chosen[0], chosen[5]) == (0, count - 1), "{chosen:?}");
        }
    }
}
