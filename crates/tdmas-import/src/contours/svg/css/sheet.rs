//! Style sheets and `style` attributes, parsed into rules and declarations.

use std::collections::HashMap;
use std::rc::Rc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState, QualifiedRuleParser,
    RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token, parse_important,
};

use super::declared::{Declaration, Declared, Rank};
use super::property::{Property, Value};
use super::selector::{self, Selector};
use crate::quote;

/// The deepest nesting of rules such as `@media`.
const MAX_DEPTH: usize = 16;
/// Rules that select no elements.
const HARMLESS: [&str; 8] =
    ["charset", "font-face", "keyframes", "page", "namespace", "property", "counter-style", "color-profile"];

type Parsed<T> = Result<T, ParseError<()>>;

/// Whether the rules in a block apply.
#[derive(Debug, Clone)]
pub(super) enum Condition {
    Met,
    Unmet,
    /// With the text that cannot be evaluated.
    Unknown(Rc<str>),
}

/// The rules of all sheets. Those with the same selector are one.
#[derive(Default)]
pub(super) struct Rules {
    pub(super) list: Vec<(Selector, Declared)>,
    by_selector: HashMap<String, usize>,
    /// The first rule of which it is not even known what elements it is for.
    pub(super) unread: Option<String>,
    /// Those of the blocks that the parser is in.
    conditions: Vec<Option<Rc<str>>>,
    order: u32,
}

impl Rules {
    /// Adds a sheet that is for these `media`.
    pub(super) fn add_sheet(&mut self, sheet: &str, media: &str) {
        let condition = media_condition(&mut Parser::new(media));
        self.add_block(condition, &mut Parser::new(sheet));
    }

    fn add_block(&mut self, condition: Condition, input: &mut Parser) {
        self.conditions.push(match condition {
            Condition::Unmet => return,
            Condition::Met => self.conditions.last().cloned().flatten(),
            Condition::Unknown(text) => Some(text),
        });
        if self.conditions.len() > MAX_DEPTH {
            self.unread.get_or_insert_with(|| quote(rest(input)));
        } else {
            // CSS has a parser skip what is not valid.
            StyleSheetParser::new(input, self).for_each(drop);
        }
        self.conditions.pop();
    }
}

/// All that is left of the input.
fn rest<'i>(input: &mut Parser<'i>) -> &'i str {
    let start = input.position();
    while input.next().is_ok() {}
    input.slice_from(start)
}

/// A drawing is read as a screen shows it. The size and the colours of that screen are not known.
fn media_condition(input: &mut Parser) -> Condition {
    let start = input.position();
    let answers = input.parse_comma_separated(|input| -> Parsed<Option<bool>> {
        let (mut words, mut has_features) = (Vec::new(), false);
        while let Ok(token) = input.next() {
            match token {
                Token::Ident(word) => words.push(word.to_ascii_lowercase()),
                _ => has_features = true,
            }
        }
        let medium = words.iter().find(|word| !["only", "not", "and", "or"].contains(&word.as_str()));
        let is_screen = medium.is_none_or(|medium| medium == "screen" || medium == "all");
        let is_negated = words.first().is_some_and(|word| word == "not");
        Ok((!is_screen || !has_features).then_some(is_screen != is_negated))
    });
    match answers.unwrap_or_default() {
        answers if answers.contains(&Some(true)) => Condition::Met,
        answers if answers.contains(&None) => {
            Condition::Unknown(quote(&format!("@media {}", input.slice_from(start).trim())).into())
        }
        _ => Condition::Unmet,
    }
}

impl<'i> AtRuleParser<'i> for Rules {
    type Prelude = Condition;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'i>, input: &mut Parser<'i>) -> Parsed<Condition> {
        let name = name.to_ascii_lowercase();
        if name == "media" {
            return Ok(media_condition(input));
        }
        let text = quote(&format!("@{name}{}", rest(input)));
        if name == "import" {
            self.unread.get_or_insert_with(|| text.clone());
        }
        let is_harmless = HARMLESS.iter().any(|harmless| name.ends_with(harmless));
        Ok(if is_harmless { Condition::Unmet } else { Condition::Unknown(text.into()) })
    }

    fn parse_block(&mut self, condition: Condition, _: &ParserState, input: &mut Parser<'i>) -> Parsed<()> {
        self.add_block(condition, input);
        Ok(())
    }
}

impl<'i> QualifiedRuleParser<'i> for Rules {
    type Prelude = &'i str;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Parsed<&'i str> {
        Ok(rest(input))
    }

    fn parse_block(&mut self, prelude: &'i str, _: &ParserState, input: &mut Parser<'i>) -> Parsed<()> {
        let Block { declared, has_rules } = Block::parse(input);
        let selectors = selector::list(&mut Parser::new(prelude));
        if has_rules || selectors.is_err() && !declared.0.is_empty() {
            self.unread.get_or_insert_with(|| quote(prelude));
        }
        self.order += 1;
        for (text, selector) in selectors.into_iter().flatten().filter(|_| !declared.0.is_empty()) {
            let condition = self.conditions.last().cloned().flatten();
            let doubt = condition.or_else(|| selector.is_doubtful().then(|| quote(text).into()));
            let specificity = selector.specificity();
            let place = *self.by_selector.entry(text.to_owned()).or_insert_with(|| {
                self.list.push((selector, Declared::default()));
                self.list.len() - 1
            });
            for own in &declared.0 {
                let rank = Rank { specificity, order: self.order, ..own.rank };
                self.list[place].1.add(Declaration { rank, doubt: doubt.clone().or(own.doubt.clone()), ..own.clone() });
            }
        }
        Ok(())
    }
}

/// What stands between a rule's braces, or in a `style` attribute.
#[derive(Default)]
pub(super) struct Block {
    pub(super) declared: Declared,
    /// Whether rules are nested in it.
    has_rules: bool,
}

impl Block {
    pub(super) fn parse(input: &mut Parser) -> Self {
        let mut block = Self::default();
        RuleBodyParser::new(input, &mut block).for_each(drop);
        block
    }
}

/// The declaration that gives a property this text as its value, if that is valid.
pub(super) fn declaration(property: Property, name: &str, text: &str, rank: Rank) -> Option<Declaration> {
    let value = property.value(text)?;
    let doubt = (value == Value::Unknown).then(|| quote(&format!("{name}: {}", text.trim())).into());
    Some(Declaration { property, value, rank, doubt })
}

impl<'i> DeclarationParser<'i> for Block {
    type Declaration = ();
    type Error = ();

    fn parse_value(&mut self, name: CowRcStr<'i>, input: &mut Parser<'i>, _: &ParserState) -> Parsed<()> {
        let (mut text, mut rank) = (String::new(), Rank::default());
        loop {
            let start = input.position();
            if input
                .try_parse(|input| input.parse_entirely(|input| -> Parsed<()> { Ok(parse_important(input)?) }))
                .is_ok()
            {
                rank.is_important = true;
                break;
            }
            // Any run of blanks and comments counts as one blank.
            input.skip_whitespace();
            text.extend((input.position() != start).then_some(' '));
            let start = input.position();
            match input.next() {
                Err(_) => break,
                Ok(Token::CurlyBracketBlock) => self.has_rules |= !name.starts_with("--"),
                Ok(Token::Function(_) | Token::ParenthesisBlock) => {
                    input.parse_nested_block(|input| Parsed::Ok(rest(input)))?;
                }
                Ok(_) => {}
            }
            text += input.slice_from(start);
        }
        let name = name.to_ascii_lowercase();
        for property in Property::named(&name) {
            declaration(property, &name, &text, rank).into_iter().for_each(|new| self.declared.add(new));
        }
        Ok(())
    }
}

impl<'i> AtRuleParser<'i> for Block {
    type Prelude = ();
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, _: CowRcStr<'i>, _: &mut Parser<'i>) -> Parsed<()> {
        self.has_rules = true;
        Err(ParseError::unexpected_token())
    }
}

impl<'i> QualifiedRuleParser<'i> for Block {
    type Prelude = ();
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Parsed<()> {
        rest(input);
        Ok(())
    }

    fn parse_block(&mut self, (): (), _: &ParserState, _: &mut Parser<'i>) -> Parsed<()> {
        self.has_rules = true;
        Ok(())
    }
}

impl RuleBodyItemParser<'_, (), ()> for Block {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}
