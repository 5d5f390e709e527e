//! The formulas of the lab, with their sources and the values of the figure.
//!
//! A formula is LaTeX, in which each [`Symbol`] is its letter in angle brackets, such as `<α>`.

use super::blend::weight_text;
use super::captions::obstacle_text;
use super::symbols::Symbol;
use crate::arc::JointRule;
use crate::curve::blend;
use crate::measure::{BiarcAnalysis, Obstacle};
use crate::text::significant;

/// A tangent within this many radians of the chord lies along it.
const LEAST_ANGLE: f64 = 1e-9;

/// One thing under another on the board.
#[derive(Debug)]
pub(crate) enum Line {
    Words(String),
    /// In symbols.
    General(String),
    /// With the figure's values in place of the symbols.
    Filled(String),
    /// A value of the figure, after its name in symbols.
    Now(String),
    Source(&'static str),
}

/// The formulas about one biarc.
pub(crate) struct Formulas<'a> {
    analysis: &'a BiarcAnalysis,
    share: f64,
    lines: Vec<Line>,
}

fn degrees(radians: f64) -> String {
    /// An angle with a sine under this needs more decimals, or a formula would not come to its value.
    const SMALL_SINE: f64 = 0.05;
    let decimals = if radians.sin().abs() < SMALL_SINE {
        4
    } else {
        2
    };
    let degrees = (radians.to_degrees() * 10f64.powi(decimals)).round() / 10f64.powi(decimals);
    format!(r"{}^{{\circ}}", significant(degrees, 7))
}

fn bracketed(value: String) -> String {
    if value.starts_with('-') {
        format!("({value})")
    } else {
        value
    }
}

fn number(value: f64) -> String {
    match significant(value, 4).split_once('e') {
        _ if !value.is_finite() => r"\infty".to_owned(),
        Some((digits, power)) => format!(r"{digits} \cdot 10^{{{power}}}"),
        None => significant(value, 4),
    }
}

impl<'a> Formulas<'a> {
    pub fn new(analysis: &'a BiarcAnalysis, share: f64) -> Self {
        Self {
            analysis,
            share,
            lines: Vec::new(),
        }
    }

    /// The LaTeX of the value that stands for `symbol` in a filled formula.
    pub fn value(analysis: &BiarcAnalysis, share: f64, symbol: Symbol) -> String {
        let [alpha, beta] = analysis.family.angles();
        let text = match symbol {
            Symbol::Alpha => degrees(alpha),
            Symbol::Beta => degrees(beta),
            Symbol::Theta => degrees(analysis.theta(share)),
            Symbol::Chord => number(analysis.chord()),
            _ => symbol.latex().to_owned(),
        };
        bracketed(text)
    }

    fn words(&mut self, text: &str) {
        self.lines.push(Line::Words(text.to_owned()));
    }

    /// `left = right`, and then `right` filled in, if that has a `value`.
    fn equation(&mut self, left: &str, right: &str, value: Option<String>) {
        self.worked(left, &right.replace(r"\cdot", ""), right, value);
    }

    /// The same, where the values are put into another form of the right side.
    fn worked(&mut self, left: &str, right: &str, filled: &str, value: Option<String>) {
        self.lines.push(Line::General(format!("{left} = {right}")));
        self.lines
            .extend(value.map(|value| Line::Filled(format!(r"= {filled} \approx {value}"))));
    }

    fn with_source(mut self, source: &'static str) -> Vec<Line> {
        self.lines.push(Line::Source(source));
        self.lines
    }

    pub fn circle(mut self) -> Vec<Line> {
        let (analysis, share) = (self.analysis, self.share);
        let is_past = analysis.is_past_an_end(share);
        let [start, end] = [analysis.family.start.point, analysis.family.end.point];
        let angle = analysis
            .biarc(share)
            .map(|[first, _]| degrees((start - first.end).angle(&(end - first.end))));
        if is_past {
            self.words("Every joint past the ends sees the chord under the same angle.");
            self.equation("<φ>", r"\frac{|<α> + <β>|}{2}", angle);
        } else {
            self.words("Every joint between the ends sees the chord under the same angle.");
            self.equation("<φ>", r"180^{\circ} - \frac{|<α> + <β>|}{2}", angle);
        }
        self.words(
            "So the joints lie on one circle through the ends. The law of sines gives its radius.",
        );
        self.equation(
            "<R>",
            r"\frac{<d>}{2 \sin\dfrac{|<α> + <β>|}{2}}",
            analysis.joint_radius().map(number),
        );
        if analysis.joint_radius().is_none() {
            self.words("The tangents are parallel, so the sine is 0 and the circle is the line through the ends.");
        }
        self.with_source("The thesis on biarcs, §1.3.1, from eqs. 1.1 to 1.4. It credits the circle to Sabin 1977.")
    }

    pub fn radii(mut self) -> Vec<Line> {
        let (analysis, share) = (self.analysis, self.share);
        let biarc = analysis.biarc(share);
        let is_parallel = analysis.joint_radius().is_none();
        let radii = biarc.map(|arcs| arcs.map(|arc| number(arc.curvature().recip())));
        let radius = |index: usize| {
            radii
                .as_ref()
                .filter(|_| !is_parallel)
                .map(|radii| radii[index].clone())
        };
        // With every angle written out, the line would be too long to read.
        let ([alpha, beta], theta) = (analysis.family.angles(), analysis.theta(share));
        let halved = |angles: [f64; 3]| {
            let [above, first, last] =
                angles.map(|angle| format!(r"\sin{}", bracketed(degrees(angle / 2.0))));
            format!(r"\frac{{<d> {above}}}{{2 {first} {last}}}")
        };
        self.worked(
            "<r₁>",
            r"\frac{<d> \sin\dfrac{<β> - <α> + <θ>}{2}}{2 \sin\dfrac{<θ>}{2} \sin\dfrac{<α> + <β>}{2}}",
            &halved([beta - alpha + theta, theta, alpha + beta]),
            radius(0),
        );
        self.worked(
            "<r₂>",
            r"\frac{<d> \sin\dfrac{2<α> - <θ>}{2}}{2 \sin\dfrac{<α> + <β> - <θ>}{2} \sin\dfrac{<α> + <β>}{2}}",
            &halved([2.0 * alpha - theta, alpha + beta - theta, alpha + beta]),
            radius(1),
        );
        let turn = match analysis.surplus_turn(share) {
            None => "",
            Some(..0.0) => r" - 360^{\circ}",
            Some(_) => r" + 360^{\circ}",
        };
        self.equation(
            "<γ>",
            &format!("<α> + <β> - <θ>{turn}"),
            biarc.map(|[_, last]| degrees(last.sweep())),
        );
        if let Some([first, last]) = radii.filter(|_| is_parallel) {
            self.words("With parallel tangents both quotients are 0/0. The radii then follow from the joint's place on the line through the ends.");
            self.lines.push(Line::Now(format!(
                r"<r₁> \approx {first}, \quad <r₂> \approx {last}"
            )));
        }
        self.words("An arc that turns clockwise has a negative sweep and a negative radius.");
        self.with_source("Yang 2002, eq. 1, and Tseng and Chen 2000, §2.4.1. We correct the first numerator of the latter: its − α belongs inside the sine.")
    }

    pub fn rule(mut self, rule: JointRule) -> Vec<Line> {
        let analysis = self.analysis;
        let [alpha, beta] = analysis.family.angles();
        let own = analysis
            .joint_of(rule)
            .and_then(|share| analysis.figures_at(share));
        let theta = |theta: f64| own.map(|_| degrees(theta));
        let (scope, figure, source) = match rule {
            JointRule::EqualLegs => {
                self.words("Both control legs have the length a, the positive root of");
                let equation = r"<d>^2 - 2a<d>(\cos<α> + \cos<β>) = 2a^2 (1 - \cos(<α> + <β>))";
                self.lines.push(Line::General(equation.to_owned()));
                self.lines.extend(own.map(|own| {
                    Line::Now(format!(r"a = <a₁> = <a₂> \approx {}", number(own.legs[0])))
                }));
                (
                    "Where both legs are positive, that minimises",
                    r"\max\left(\frac{<a₁>}{<a₂>}, \frac{<a₂>}{<a₁>}\right)",
                    "Piegl and Tiller 2002, eq. 7, written in angles. We correct its vector V, which is P0 − P4 and is printed as a sum.",
                )
            }
            JointRule::EqualAngles => {
                self.equation("<θ>", r"\frac{<α> + <β>}{2}", theta((alpha + beta) / 2.0));
                (
                    "Both arcs then sweep the same angle. Of the C shapes between the ends, that minimises",
                    "|<r₂> - <r₁>|",
                    "The thesis on biarcs, §1.3.1, criterion 2, which it credits to Bolton. θ follows from Yang 2002, eq. 1.",
                )
            }
            JointRule::Incentre => {
                self.lines.push(Line::General("<θ> = <α>".to_owned()));
                self.lines
                    .extend(theta(alpha).map(|theta| Line::Now(format!("<θ> = {theta}"))));
                (
                    "The tangent at the joint is then parallel to the chord. If the tangent lines meet ahead, the joint is the incentre of their triangle with the chord. Of the C shapes between the ends, that minimises",
                    r"\max\left(\frac{<r₁>}{<r₂>}, \frac{<r₂>}{<r₁>}\right)",
                    "Yang 2002, §3.1, for C shapes. The thesis on biarcs, §1.3.1, criteria 1 and 3, credits it to Sabin and Bolton.",
                )
            }
            JointRule::EqualChords => {
                self.equation(
                    "<θ>",
                    r"\frac{3 \cdot <α> - <β>}{2}",
                    theta((3.0 * alpha - beta) / 2.0),
                );
                (
                    "The joint is then as far from one end as from the other. Between the ends, that minimises",
                    r"|1/<r₂> - 1/<r₁>|",
                    "Tseng and Chen 2000, §2.5.1. The thesis on biarcs has the same rule as eq. 4.25.",
                )
            }
            JointRule::Optimal => {
                self.words("There is no formula. Park searches the ratios of the control legs");
                self.lines.push(Line::General(
                    r"\frac{1}{5} \le \frac{<a₁>}{<a₂>} \le 5".to_owned(),
                ));
                let found = own.and_then(|own| own.leg_ratio());
                self.lines.extend(found.map(|ratio| {
                    Line::Now(format!(
                        r"\text{{and finds }} \frac{{<a₁>}}{{<a₂>}} \approx {}",
                        number(ratio)
                    ))
                }));
                (
                    "The search minimises the greatest distance to the biarc from points of the reference curve,",
                    "<δ>",
                    "Park 2004, §3, with eq. 3 for the biarc and eq. 4 for the distance. We correct the upper limit in its step 8 to the ratio after the best.",
                )
            }
        };
        self.words(scope);
        self.lines.push(Line::General(figure.to_owned()));
        for (figures, place) in [
            (own, "at the rule's joint"),
            (analysis.figures_at(self.share), "at this joint"),
        ] {
            let value = figures
                .map(|figures| figures.minimised_by(rule))
                .filter(|value| value.is_finite());
            self.lines.extend(
                value.map(|value| {
                    Line::Now(format!(r"\approx {} \text{{ {place}}}", number(value)))
                }),
            );
        }
        if let Some((_, Err(obstacle))) = analysis.rules.iter().find(|(own, _)| *own == rule) {
            self.words(&obstacle_text(&[rule], *obstacle));
            if rule == JointRule::EqualLegs
                && *obstacle == Obstacle::NoPositiveLegs
                && analysis.four_arcs().is_none()
                && alpha.abs().min(beta.abs()) > LEAST_ANGLE
            {
                self.words("The joint of the positive root is past an end. Between the ends, the legs are equal only at the negative root.");
            }
        }
        self.with_source(source)
    }

    pub fn weights(mut self) -> Vec<Line> {
        let cubic = blend(self.analysis.family.start, self.analysis.family.end);
        let weight = |index: usize| {
            cubic
                .as_ref()
                .map(|cubic| weight_text(cubic.controls[index].weight))
        };
        self.words("The left arc has the middle weight cos α, and the right one cos β. Blending them gives the cubic the weights 1,\u{a0}w₁,\u{a0}w₂\u{a0}and\u{a0}1.");
        self.equation("<w₁>", r"\frac{1 + 2 \cos<α>}{3}", weight(1));
        self.equation("<w₂>", r"\frac{1 + 2 \cos<β>}{3}", weight(2));
        self.words("Each is 0 at 120°, and negative beyond.");
        self.with_source("The thesis on biarcs, eq. 5.9. We correct two of its neighbours: eq. 5.4 runs backwards, and eq. 5.11 has the arcs' middle control points where the ends belong.")
    }
}
