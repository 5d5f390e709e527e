//! The few properties that decide where a shape is and whether it shows.

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};

const PROPERTIES: [&str; 6] = [
    "display",
    "visibility",
    "transform",
    "transform-origin",
    "clip-path",
    "mask",
];

pub(super) struct Styles<'a>(StyleSheet<'a>);

impl<'a> Styles<'a> {
    pub fn of(document: &'a Document) -> Self {
        let mut sheet = StyleSheet::new();
        let texts = document
            .descendants()
            .filter(|node| node.tag_name().name() == "style")
            .flat_map(|node| node.children());
        for text in texts.filter_map(|node| node.text()) {
            sheet.parse_more(text);
        }
        sheet.rules.retain(|rule| {
            rule.declarations
                .iter()
                .any(|declaration| PROPERTIES.contains(&declaration.name))
        });
        Self(sheet)
    }

    /// A property's value by the cascade: the attribute, then rules by specificity, then `style`.
    pub fn get(&self, node: Node<'a, '_>, name: &str) -> Option<&'a str> {
        let rules = self.0.rules.iter().filter(|rule| {
            rule.declarations
                .iter()
                .any(|declaration| declaration.name == name)
        });
        let matching = rules
            .filter(|rule| rule.selector.matches(&Element(node)))
            .flat_map(|rule| rule.declarations.iter().copied());
        let inline = node
            .attribute("style")
            .filter(|style| style.contains(name))
            .into_iter()
            .flat_map(inline_declarations);
        let winner = matching
            .chain(inline)
            .filter(|declaration| declaration.name == name)
            .max_by_key(|declaration| declaration.important);
        winner
            .map(|declaration| declaration.value)
            .or(node.attribute(name))
            .map(str::trim)
    }
}

/// One at a time, because the tokenizer stops at the first that it cannot read.
fn inline_declarations(style: &str) -> impl Iterator<Item = simplecss::Declaration<'_>> {
    style.split(';').flat_map(DeclarationTokenizer::from)
}

struct Element<'a, 'input>(Node<'a, 'input>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0
            .attribute(name)
            .is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
