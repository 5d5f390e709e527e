//! The CSS cascade. Given an element, it lists the declarations from style sheets and the `style`
//! attribute that apply. A drawing's colours, transforms and even sizes may be set this way.

mod selector;
mod syntax;

use std::collections::HashMap;
use std::rc::Rc;

use roxmltree::{Document, Node, NodeId};
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches,
};
use selectors::matching::matches_selector;
use selectors::parser::Component;

use self::selector::{Element, classes};
use self::syntax::{Declaration, Sheet};
use crate::document::FileError;

/// The most rules that are tried and declarations that are applied, over all elements.
const MAX_STYLE_STEPS: usize = 50_000_000;

/// The declarations of an element, the strongest first.
#[derive(Clone)]
pub(super) struct Declared(Rc<[Declaration]>);

impl Declared {
    pub fn values<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        self.0
            .iter()
            .filter(move |declaration| *declaration.name == *name)
            .map(|declaration| &*declaration.value)
    }

    pub fn has_variables(&self) -> bool {
        self.0
            .iter()
            .any(|declaration| declaration.name.starts_with("--"))
    }
}

pub(super) struct Styles {
    sheet: Sheet,
    /// The rules' indices, by a class or an id that their element must have, or else under "".
    by_name: HashMap<String, Vec<usize>>,
    identities: Vec<u8>,
    caches: SelectorCaches,
    declared: HashMap<NodeId, Declared>,
    steps: usize,
}

impl Styles {
    pub fn of(document: &Document) -> Self {
        let mut sheet = Sheet::default();
        let applies = |node: &Node| {
            node.tag_name().name() == "style"
                && syntax::is_for_screens(node.attribute("media").unwrap_or_default())
        };
        for style in document.descendants().filter(applies) {
            let texts = style.children().filter(Node::is_text);
            sheet.parse_more(&texts.filter_map(|node| node.text()).collect::<String>());
        }
        sheet.rules.sort_by_key(|rule| rule.selector.specificity());
        let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
        for (index, rule) in sheet.rules.iter().enumerate() {
            let name = rule.selector.iter().find_map(|component| match component {
                Component::Class(name) | Component::ID(name) => Some(name.0.clone()),
                _ => None,
            });
            let rules = by_name.entry(name.unwrap_or_default()).or_default();
            rules.push(index);
        }
        Self {
            sheet,
            by_name,
            identities: vec![0; document.descendants().count()],
            caches: SelectorCaches::default(),
            declared: HashMap::new(),
            steps: 0,
        }
    }

    pub fn has_imports(&self) -> bool {
        self.sheet.has_imports
    }

    pub fn declared(&mut self, node: Node) -> Result<Declared, FileError> {
        let known = self.declared.get(&node.id()).cloned();
        let declared = known.unwrap_or_else(|| self.cascade(node));
        self.declared.insert(node.id(), declared.clone());
        self.steps += declared.0.len();
        if self.steps > MAX_STYLE_STEPS {
            return Err(FileError::too_large(format!(
                "the style sheets take more than the limit of {MAX_STYLE_STEPS} steps to apply"
            )));
        }
        Ok(declared)
    }

    fn cascade(&mut self, node: Node) -> Declared {
        let names = classes(node).chain(node.attribute("id")).chain([""]);
        let mut candidates: Vec<usize> = names
            .filter_map(|name| self.by_name.get(name))
            .flatten()
            .copied()
            .collect();
        candidates.sort_unstable();
        self.steps += candidates.len();
        let element = Element {
            node,
            identities: &self.identities,
        };
        let mut context = MatchingContext::new(
            MatchingMode::Normal,
            None,
            &mut self.caches,
            QuirksMode::NoQuirks,
            NeedsSelectorFlags::No,
            MatchingForInvalidation::No,
        );
        let matching = candidates
            .into_iter()
            .map(|index| &self.sheet.rules[index])
            .filter(|rule| matches_selector(&rule.selector, 0, None, element, &mut context));
        let mut all: Vec<Declaration> = matching
            .flat_map(|rule| rule.declarations.iter().cloned())
            .collect();
        let inline = node.attribute("style").unwrap_or_default();
        all.extend(syntax::declarations(inline));
        all.sort_by_key(|declaration| declaration.is_important);
        Declared(all.into_iter().rev().collect())
    }
}
