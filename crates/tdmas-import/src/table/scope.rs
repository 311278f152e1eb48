//! Which column a remark is about, in a table that has several of values.

/// One column among those that hold values.
#[derive(Debug, Clone, Default)]
pub(super) struct Scope {
    /// Its place among the cells of a line, from 1.
    pub(super) place: usize,
    /// How many columns of values come before it, and how many there are.
    pub(super) rank: usize,
    pub(super) count: usize,
    /// The names in the header, in lower case: its own, and those of the other columns of values.
    pub(super) name: String,
    pub(super) others: Vec<String>,
}

/// What the words before a unit refer to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Referent {
    This,
    Another,
    Unsaid,
}

impl Scope {
    /// For `words` in lower case, such as those of `CH2 in` and `Column 3: current`.
    pub(super) fn referent(&self, words: &[String]) -> Referent {
        let numbered = words.windows(2).filter(|pair| ["column", "col", "spalte"].contains(&pair[0].as_str()));
        let numbered = numbered.filter_map(|pair| pair[1].parse::<usize>().ok()).next_back();
        // The last name counts, so that `voltage and current in mA` is no unit of the voltage.
        let named = words.iter().rfind(|word| !word.is_empty() && (**word == self.name || self.others.contains(word)));
        let is_this = numbered.map(|place| place == self.place).or(named.map(|word| *word == self.name));
        match is_this.filter(|_| self.count > 1) {
            Some(true) => Referent::This,
            Some(false) => Referent::Another,
            None => Referent::Unsaid,
        }
    }
}
