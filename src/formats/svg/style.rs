//! Looks up the properties of one element, in its CSS and its attributes. A value that is not valid
//! gives way to the next, as in a browser, and is kept for a notice.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::Display;
use std::rc::Rc;
use std::str::FromStr;

use roxmltree::Node;

use super::css::Declared;
use crate::formats::lines::quoted;

/// Variables can refer to each other, so a value may use only this many, and grow only this long.
const MOST_SUBSTITUTIONS: usize = 64;
const LONGEST_SUBSTITUTED: usize = 1 << 16;

/// The declarations of each ancestor that defines CSS variables, the outermost first.
#[derive(Clone, Default)]
pub(super) struct Variables(Rc<[Declared]>);

impl Variables {
    pub fn with(&self, declared: &Declared) -> Self {
        if declared.has_variables() {
            Self(self.0.iter().chain([declared]).cloned().collect())
        } else {
            self.clone()
        }
    }

    /// `text` with each `var()` replaced; `None` if one has no value.
    fn substitute<'t>(&self, text: &'t str) -> Option<Cow<'t, str>> {
        let mut text = Cow::Borrowed(text);
        for _ in 0..MOST_SUBSTITUTIONS {
            let Some((before, rest)) = text.split_once("var(") else {
                return Some(text);
            };
            let mut depth = 1;
            let end = rest.find(|letter: char| {
                depth += i32::from(letter == '(') - i32::from(letter == ')');
                depth == 0
            })?;
            let mut arguments = rest[..end].splitn(2, ',').map(str::trim);
            let (name, fallback) = (arguments.next()?, arguments.next());
            let mut scopes = self.0.iter().rev();
            let value = scopes
                .find_map(|scope| scope.values(name).next())
                .or(fallback)?;
            let longer = [before, value, &rest[end + 1..]].concat();
            text = (longer.len() <= LONGEST_SUBSTITUTED)
                .then_some(longer)?
                .into();
        }
        None
    }
}

pub(super) struct Style<'a> {
    pub node: Node<'a, 'a>,
    declared: Declared,
    pub variables: Variables,
    /// What was wrong with the values that have been asked for.
    faults: RefCell<Vec<String>>,
}

impl<'a> Style<'a> {
    pub fn new(node: Node<'a, 'a>, declared: Declared, inherited: &Variables) -> Self {
        Self {
            node,
            variables: inherited.with(&declared),
            declared,
            faults: RefCell::default(),
        }
    }

    /// The strongest value of a property that `parse` accepts: from CSS, and then its attribute.
    /// `None` also if it asks to be inherited.
    pub fn get<T>(&self, name: &str, parse: impl FnMut(&str) -> Option<T>) -> Option<T> {
        let values = self.declared.values(name).chain(self.node.attribute(name));
        self.first_valid(name, values, parse)
    }

    /// As [`Self::get`], for what only an attribute can say.
    pub fn attribute<T>(&self, name: &str, parse: impl FnMut(&str) -> Option<T>) -> Option<T> {
        self.first_valid(name, self.node.attribute(name).into_iter(), parse)
    }

    /// As [`Self::get`], for what only CSS can say.
    pub fn css<T>(&self, name: &str, parse: impl FnMut(&str) -> Option<T>) -> Option<T> {
        self.first_valid(name, self.declared.values(name), parse)
    }

    /// The strongest value of a property, in lower case.
    pub fn keyword(&self, name: &str) -> Option<String> {
        self.get(name, |text| Some(text.to_ascii_lowercase()))
    }

    /// Whether a property is other than `none`, if it is given.
    pub fn is_set(&self, name: &str) -> Option<bool> {
        self.keyword(name).map(|value| value != "none")
    }

    fn first_valid<'t, T>(
        &self,
        name: &str,
        values: impl Iterator<Item = &'t str>,
        mut parse: impl FnMut(&str) -> Option<T>,
    ) -> Option<T> {
        for value in values.map(str::trim).filter(|value| !value.is_empty()) {
            let Some(text) = self.variables.substitute(value) else {
                self.report(format!("{name}: {} has no value", quoted(value)));
                return None;
            };
            if text.eq_ignore_ascii_case("inherit") || text.eq_ignore_ascii_case("unset") {
                return None;
            }
            if let Some(parsed) = parse(&text) {
                return Some(parsed);
            }
            let quote = quoted(&text);
            self.report(format!(
                "{name}: {quote} is not understood, and was ignored"
            ));
        }
        None
    }

    pub fn report(&self, fault: impl Display) {
        self.faults.borrow_mut().push(fault.to_string());
    }

    pub fn take_faults(&self) -> Vec<String> {
        let mut faults = self.faults.take();
        faults.dedup();
        faults
    }
}

/// The items of a list that is parted by commas or spaces.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| letter == ',' || letter.is_whitespace())
        .filter(|word| !word.is_empty())
}

/// For the `parse` of [`Style::get`].
pub(super) fn parsed<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok()
}
