//! The formulas on the lab's board: each comes to the value that it gives, is set, and marks its symbols.

use strum::VariantArray;

use super::family::{sin, square};
use super::*;
use crate::JointRule;
use crate::app::widgets::Choice;
use crate::app::workspaces::lab::formulas::{Formulas, Line};
use crate::app::workspaces::lab::{Symbol, expanded};

/// Works out the little LaTeX that a filled formula has, from the front of the text.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn takes(&mut self, word: &str) -> bool {
        self.0 = self.0.trim_start();
        self.0
            .strip_prefix(word)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn sum(&mut self) -> f64 {
        let mut sum = if self.takes("-") {
            -self.product()
        } else {
            self.product()
        };
        loop {
            match (self.takes("+"), self.takes("-")) {
                (true, _) => sum += self.product(),
                (_, true) => sum -= self.product(),
                _ => return sum,
            }
        }
    }

    fn product(&mut self) -> f64 {
        let mut product = self.factor();
        while self.takes(r"\cdot") || self.0.starts_with(r"\sin") || self.0.starts_with(r"\cos") {
            product *= self.factor();
        }
        product
    }

    fn closed_by(&mut self, bracket: &str) -> f64 {
        let value = self.sum();
        assert!(self.takes(bracket), "{}", self.0);
        value
    }

    fn factor(&mut self) -> f64 {
        match [r"\frac{", r"\dfrac{", r"\sin", r"\cos", "(", "|"]
            .into_iter()
            .find(|word| self.takes(word))
        {
            Some(r"\frac{" | r"\dfrac{") => self.closed_by("}{") / self.closed_by("}"),
            Some(r"\sin") => sin(self.factor()),
            Some(r"\cos") => sin(90.0 - self.factor()),
            Some("(") => self.closed_by(")"),
            Some(_) => self.closed_by("|").abs(),
            None => {
                let rest = self
                    .0
                    .trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
                let number = self.0[..self.0.len() - rest.len()].parse().expect(self.0);
                self.0 = rest;
                if !self.takes(r"^{\circ}") && self.takes("^{") {
                    f64::powf(number, self.closed_by("}"))
                } else {
                    number
                }
            }
        }
    }
}

#[test]
fn each_filled_formula_comes_to_the_value_that_it_gives() {
    let mut count = 0;
    for analysis in square() {
        for share in [-0.2, 0.1, 0.5, 0.75, 1.2] {
            let formulas = || Formulas::new(&analysis, share);
            let rules = JointRule::ALL
                .iter()
                .flat_map(|rule| formulas().rule(*rule));
            for line in rules
                .chain(formulas().circle())
                .chain(formulas().radii())
                .chain(formulas().weights())
            {
                let Line::Filled(source) = line else { continue };
                let text = expanded(&source, |symbol| Formulas::value(&analysis, share, symbol));
                let (formula, stated) = text[1..].split_once(r"\approx").unwrap();
                let worked = Reader(&format!("{formula};")).closed_by(";");
                let is_right = match stated.contains("infty") {
                    true => worked.recip().abs() < 1e-9,
                    false => {
                        (worked - Reader(&format!("{stated};")).closed_by(";")).abs()
                            < 0.01 * worked.abs() + 1e-9
                    }
                };
                assert!(is_right, "{text} is {worked}");
                count += 1;
            }
        }
    }
    assert!(count > 30_000);
}

#[test]
fn every_formula_is_set_and_a_symbol_marks_its_place() {
    let mut window = Window::lab();
    let mut marked = Vec::new();
    let mut point_at_each = |window: &mut Window| {
        assert!(!window.says("cannot be set"));
        for &symbol in Symbol::VARIANTS {
            let Some(place) = window
                .harness
                .query_all_by_label(symbol.meaning())
                .next()
                .map(|node| node.rect().center())
            else {
                continue;
            };
            window.hover(place);
            window.harness.run_steps(2);
            let labels = window.lab_labels();
            assert!(
                labels.iter().any(|(text, _)| text == symbol.letter()),
                "{symbol:?}: {labels:?}"
            );
            marked.push(symbol);
            window.hover(Pos2::ZERO);
            assert!(
                window
                    .lab_labels()
                    .iter()
                    .all(|(text, _)| text != symbol.letter()),
                "{symbol:?}"
            );
        }
    };
    window.enter("α", "100");
    window.enter("β", "70");
    for board in ["Circle", "Radii", "Rule"] {
        window.click(board);
        point_at_each(&mut window);
    }
    for &rule in JointRule::ALL {
        window.pick_rule(rule);
        point_at_each(&mut window);
    }
    window.click("Blend");
    point_at_each(&mut window);
    assert!(
        Symbol::VARIANTS
            .iter()
            .all(|symbol| marked.contains(symbol)),
        "{marked:?}"
    );
    window.click("Family");
    for [alpha, beta] in [
        ["90", "-90"],
        ["180", "180"],
        ["0", "0"],
        ["0.000001", "-50"],
    ] {
        window.enter("α", alpha);
        window.enter("β", beta);
        for board in ["Circle", "Radii", "Rule"] {
            window.click(board);
            assert!(
                !window.says("cannot be set") && !window.says("NaN"),
                "{board} at {alpha}, {beta}"
            );
        }
    }
}
