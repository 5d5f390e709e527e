//! Parses CSS text into rules and declarations, through `cssparser`. As the standard asks, whatever
//! is not understood is passed over, and the rest stands.

use std::rc::Rc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token,
    parse_important,
};
use selectors::parser::Selector;

use super::selector::Svg;

/// Matching recurses along a selector, so a longer one could exhaust the stack.
const LONGEST_SELECTOR: usize = 256;

#[derive(Clone)]
pub(super) struct Declaration {
    pub name: Rc<str>,
    pub value: Rc<str>,
    pub is_important: bool,
}

pub(super) struct Rule {
    pub selector: Selector<Svg>,
    pub declarations: Rc<[Declaration]>,
}

#[derive(Default)]
pub(super) struct Sheet {
    pub rules: Vec<Rule>,
    /// Whether it refers to another file.
    pub has_imports: bool,
}

impl Sheet {
    pub fn parse_more(&mut self, text: &str) {
        StyleSheetParser::new(&mut Parser::new(text), self).for_each(drop);
    }
}

/// The declarations of a `style` attribute.
pub(super) fn declarations(text: &str) -> Vec<Declaration> {
    block(&mut Parser::new(text))
}

fn block(input: &mut Parser) -> Vec<Declaration> {
    RuleBodyParser::new(input, &mut Block).flatten().collect()
}

/// Whether a list of media includes every screen.
pub(super) fn is_for_screens(media: &str) -> bool {
    media.split(',').any(|medium| {
        matches!(
            medium.trim().to_ascii_lowercase().as_str(),
            "" | "all" | "screen" | "only screen" | "not print"
        )
    })
}

impl<'i> QualifiedRuleParser<'i> for Sheet {
    type Prelude = Vec<Selector<Svg>>;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'i>) -> Result<Self::Prelude, ParseError<()>> {
        Ok(input.parse_comma_separated_ignoring_errors(|input| Selector::parse(&Svg, input)))
    }

    fn parse_block(
        &mut self,
        selectors: Self::Prelude,
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Result<(), ParseError<()>> {
        let declarations: Rc<[Declaration]> = block(input).into();
        let usable = selectors
            .into_iter()
            .filter(|selector| selector.len() <= LONGEST_SELECTOR);
        self.rules.extend(usable.map(|selector| Rule {
            selector,
            declarations: declarations.clone(),
        }));
        Ok(())
    }
}

impl<'i> AtRuleParser<'i> for Sheet {
    type Prelude = ();
    type AtRule = ();
    type Error = ();

    fn parse_prelude(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
    ) -> Result<(), ParseError<()>> {
        let start = input.position();
        while input.next().is_ok() {}
        let condition = input.slice_from(start).trim();
        self.has_imports |= name.eq_ignore_ascii_case("import");
        let applies = match name.to_ascii_lowercase().as_str() {
            "media" => is_for_screens(condition),
            "supports" => !condition.starts_with("not"),
            "layer" => true,
            _ => false,
        };
        applies
            .then_some(())
            .ok_or_else(ParseError::unexpected_token)
    }

    fn parse_block(
        &mut self,
        (): (),
        _: &ParserState,
        input: &mut Parser<'i>,
    ) -> Result<(), ParseError<()>> {
        StyleSheetParser::new(input, self).for_each(drop);
        Ok(())
    }
}

/// Reads the inside of a rule.
struct Block;

impl<'i> DeclarationParser<'i> for Block {
    type Declaration = Declaration;
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'i>,
        input: &mut Parser<'i>,
        _: &ParserState,
    ) -> Result<Declaration, ParseError<()>> {
        let is_variable = name.starts_with("--");
        // The text is kept because the parser's own numbers are only f32.
        let mut value = String::new();
        let is_important = loop {
            if input.try_parse(parse_important).is_ok() {
                break true;
            }
            let start = input.position();
            match input.next_including_whitespace_and_comments() {
                Err(_) => break false,
                Ok(Token::Comment(_)) => continue,
                Ok(Token::CurlyBracketBlock) if !is_variable => {
                    return Err(ParseError::unexpected_token());
                }
                Ok(Token::Function(_) | Token::ParenthesisBlock) => {
                    input.parse_nested_block(|inner| {
                        while inner.next().is_ok() {}
                        Ok(())
                    })?
                }
                Ok(_) => {}
            }
            value.push_str(input.slice_from(start));
        };
        let name = if is_variable {
            name.to_string()
        } else {
            name.to_ascii_lowercase()
        };
        Ok(Declaration {
            name: name.into(),
            value: value.trim().into(),
            is_important,
        })
    }
}

impl<'i> QualifiedRuleParser<'i> for Block {
    type Prelude = ();
    type QualifiedRule = Declaration;
    type Error = ();
}

impl<'i> AtRuleParser<'i> for Block {
    type Prelude = ();
    type AtRule = Declaration;
    type Error = ();
}

impl RuleBodyItemParser<'_, Declaration, ()> for Block {
    fn parse_declarations(&self) -> bool {
        true
    }

    /// A nested rule is then passed over whole, and does not take the next declaration with it.
    fn parse_qualified(&self) -> bool {
        true
    }
}
