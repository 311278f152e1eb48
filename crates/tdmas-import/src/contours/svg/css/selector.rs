//! CSS selectors, from their tokens.

use cssparser::{ParseError, Parser, Token, parse_nth};

/// The most compounds in a selector, and the deepest nesting of selectors in one another.
const LIMITS: [usize; 2] = [32, 4];

type Parsed<T> = Result<T, ParseError<()>>;

/// Compounds from left to right, of which the last describes the element that is selected.
#[derive(Debug)]
pub(super) struct Selector(pub(super) Vec<Compound>);

#[derive(Debug)]
pub(super) struct Compound {
    /// How its element stands to that of the compound before it.
    pub(super) relation: Relation,
    pub(super) tests: Vec<Test>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Descendant,
    Child,
    NextSibling,
    LaterSibling,
}

#[derive(Debug)]
pub(super) enum Test {
    Tag(String),
    Id(String),
    Class(String),
    Attribute {
        name: String,
        comparison: Comparison,
        value: String,
        ignores_case: bool,
    },
    Root,
    /// Its place among its siblings, from 1, is `step` n + `offset` for some n ≥ 0.
    Place {
        step: i32,
        offset: i32,
        from_end: bool,
        of_type: bool,
    },
    /// `:is`, `:where` and `:not`.
    Among {
        selectors: Vec<Selector>,
        is_negated: bool,
        has_weight: bool,
    },
    /// A state such as `:hover`, which a drawing at rest is not in, or a pseudo-element.
    Never,
    /// It cannot be evaluated.
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Comparison {
    Exists,
    Equals,
    HasWord,
    HasLanguage,
    Starts,
    Ends,
    Contains,
}

impl Selector {
    /// The counts of ids, of classes and the like, and of tags.
    pub(super) fn specificity(&self) -> [u32; 3] {
        let weight = |test: &Test| match test {
            Test::Id(_) => [1, 0, 0],
            Test::Tag(_) => [0, 0, 1],
            Test::Among { selectors, has_weight, .. } => {
                selectors.iter().map(Self::specificity).max().filter(|_| *has_weight).unwrap_or_default()
            }
            _ => [0, 1, 0],
        };
        self.tests().map(weight).fold([0; 3], |sum, next| [0, 1, 2].map(|i| sum[i] + next[i]))
    }

    /// Whether it has a test that cannot be evaluated.
    pub(super) fn is_doubtful(&self) -> bool {
        self.tests().any(|test| matches!(test, Test::Unknown))
    }

    fn tests(&self) -> impl Iterator<Item = &Test> {
        self.0.iter().flat_map(|compound| &compound.tests)
    }
}

/// The selectors of a rule, each with its text.
pub(super) fn list<'i>(input: &mut Parser<'i>) -> Parsed<Vec<(&'i str, Selector)>> {
    input.parse_comma_separated(|input| {
        let start = input.position();
        let selector = selector(input, 0)?;
        Ok((input.slice_from(start).trim(), selector))
    })
}

fn selector(input: &mut Parser, depth: usize) -> Parsed<Selector> {
    let mut compounds: Vec<Compound> = Vec::new();
    // What the next test will start a compound with, if it does not belong to the last one.
    let mut relation = Some(Relation::Descendant);
    while let Ok(token) = input.next_including_whitespace().cloned() {
        let combinator = match token {
            Token::WhiteSpace(_) => Some(relation.unwrap_or(Relation::Descendant)),
            _ if compounds.is_empty() || relation.is_some_and(|given| given != Relation::Descendant) => None,
            Token::Delim('>') => Some(Relation::Child),
            Token::Delim('+') => Some(Relation::NextSibling),
            Token::Delim('~') => Some(Relation::LaterSibling),
            _ => None,
        };
        if combinator.is_some() {
            relation = combinator;
            continue;
        }
        let tests = match token {
            Token::Delim('*') if relation.is_some() => Vec::new(),
            Token::Ident(name) if relation.is_some() => vec![Test::Tag(name.to_string())],
            Token::IDHash(id) => vec![Test::Id(id.to_string())],
            Token::Delim('.') => match input.next_including_whitespace()? {
                Token::Ident(name) => vec![Test::Class(name.to_string())],
                _ => return Err(ParseError::unexpected_token()),
            },
            Token::SquareBracketBlock => vec![input.parse_nested_block(attribute).unwrap_or(Test::Unknown)],
            Token::Colon => pseudo_class(input, depth)?,
            _ => return Err(ParseError::unexpected_token()),
        };
        match (relation.take(), compounds.last_mut()) {
            (None, Some(last)) => last.tests.extend(tests),
            (relation, _) => compounds.push(Compound { relation: relation.unwrap_or(Relation::Descendant), tests }),
        }
    }
    let is_whole = relation.is_none_or(|relation| relation == Relation::Descendant);
    if is_whole && (1..=LIMITS[0]).contains(&compounds.len()) {
        Ok(Selector(compounds))
    } else {
        Err(ParseError::unexpected_token())
    }
}

fn attribute(input: &mut Parser) -> Parsed<Test> {
    let name = input.expect_ident()?.to_string();
    let comparison = match input.next() {
        Err(_) => {
            return Ok(Test::Attribute {
                name,
                comparison: Comparison::Exists,
                value: String::new(),
                ignores_case: false,
            });
        }
        Ok(Token::Delim('=')) => Comparison::Equals,
        Ok(Token::IncludeMatch) => Comparison::HasWord,
        Ok(Token::DashMatch) => Comparison::HasLanguage,
        Ok(Token::PrefixMatch) => Comparison::Starts,
        Ok(Token::SuffixMatch) => Comparison::Ends,
        Ok(Token::SubstringMatch) => Comparison::Contains,
        Ok(_) => return Err(ParseError::unexpected_token()),
    };
    let value = input.expect_ident_or_string()?.to_string();
    let ignores_case = input.try_parse(|input| input.expect_ident_matching("i")).is_ok();
    Ok(Test::Attribute { name, comparison, value, ignores_case })
}

fn pseudo_class(input: &mut Parser, depth: usize) -> Parsed<Vec<Test>> {
    let place = |name: &str, (step, offset): (i32, i32)| Test::Place {
        step,
        offset,
        from_end: name.contains("last"),
        of_type: name.ends_with("type"),
    };
    Ok(match input.next_including_whitespace()?.clone() {
        Token::Colon => input.next_including_whitespace().map(|_| vec![Test::Never])?,
        Token::Ident(name) => match name.to_ascii_lowercase().as_str() {
            "root" => vec![Test::Root],
            name @ ("first-child" | "last-child" | "first-of-type" | "last-of-type") => vec![place(name, (0, 1))],
            name @ ("only-child" | "only-of-type") => {
                // Both tests together weigh as one.
                let last =
                    Compound { relation: Relation::Descendant, tests: vec![place(&format!("last {name}"), (0, 1))] };
                let selectors = vec![Selector(vec![last])];
                vec![place(name, (0, 1)), Test::Among { selectors, is_negated: false, has_weight: false }]
            }
            "hover" | "active" | "focus" | "focus-within" | "focus-visible" | "visited" | "target" | "before"
            | "after" => {
                vec![Test::Never]
            }
            _ => vec![Test::Unknown],
        },
        Token::Function(name) => {
            let test = input.parse_nested_block(|input| match name.to_ascii_lowercase().as_str() {
                name @ ("nth-child" | "nth-last-child" | "nth-of-type" | "nth-last-of-type") => {
                    Ok(place(name, parse_nth(input)?))
                }
                name @ ("not" | "is" | "where") if depth < LIMITS[1] => {
                    let selectors = input.parse_comma_separated(|input| selector(input, depth + 1))?;
                    Ok(if selectors.iter().any(Selector::is_doubtful) {
                        Test::Unknown
                    } else {
                        Test::Among { selectors, is_negated: name == "not", has_weight: name != "where" }
                    })
                }
                _ => Err(ParseError::unexpected_token()),
            });
            vec![test.unwrap_or(Test::Unknown)]
        }
        _ => return Err(ParseError::unexpected_token()),
    })
}
