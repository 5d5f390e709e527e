//! The sentences that explain the lab's figures: a biarc's case, why a rule picks no joint, and
//! what happened in a step of a fit.

use std::f64::consts::PI;

use crate::app::widgets::Choice;
use crate::arc::{JointRule, LEG_RATIOS};
use crate::fit::{Fit, Method, Step, Test};
use crate::formats::tally::Tally;
use crate::geometry::Interval;
use crate::measure::Obstacle;
use crate::measure::{BiarcAnalysis, Case};
use crate::text::{Digits, counted, significant};

/// What there is to say of the biarc with its joint at `share`.
pub(crate) fn case_detail(analysis: &BiarcAnalysis, share: f64) -> String {
    let (case, biarc) = (analysis.case(share), analysis.biarc(share));
    let is_past = analysis.is_past_an_end(share);
    let shape = match case {
        Case::Impossible => {
            "With this joint an arc would be all but a full circle, or run off to infinity."
        }
        Case::Line => "Both tangents point along the chord.",
        Case::SingleArc => "α = β, so one arc obeys both tangents.",
        Case::Corner => {
            "The joint is on an end. One arc has shrunk to a point, so the path misses the tangent there."
        }
        Case::FourArcs => {
            "Both tangents point straight back, and no joint gives two arcs. Piegl and Tiller's four collapse onto the chord here, so we join two biarcs square to it."
        }
        Case::LineAndArc if biarc.is_some_and(|[first, _]| first.is_line()) => {
            "θ = 0, so the first arc is straight."
        }
        Case::LineAndArc => "γ = 0, so the last arc is straight.",
        Case::C => "Both arcs bend the same way.",
        Case::S if is_past => "The arcs bend opposite ways.",
        Case::S if analysis.allows_c() => "The arcs bend opposite ways. Another joint gives a C.",
        Case::S => "The arcs bend opposite ways, as they do for every joint between these ends.",
    };
    let past = analysis.surplus_turn(share).map(|more| {
        format!(
            " The joint is past an end, so together they turn by α + β {} 360°.",
            if more > 0.0 { "+" } else { "−" }
        )
    });
    let [alpha, beta] = analysis.family.angles();
    let special = (case != Case::FourArcs && analysis.four_arcs().is_some()).then(|| {
    match Digits::angle((alpha - beta).abs()) == Digits::angle(PI) {
        true => " These ends are a special case of Piegl and Tiller's, where a fit by their rule takes the four dashed arcs.",
        false => " Park counts parallel tangents as a special case. Where they lead away, our fit by equal legs takes the four dashed arcs.",
    }
});
    format!(
        "{shape}{}{}",
        past.unwrap_or_default(),
        special.unwrap_or_default()
    )
}

/// What the joint of `rule` is best at.
pub(crate) fn rule_text(analysis: &BiarcAnalysis, rule: JointRule) -> String {
    let merit = match rule {
        JointRule::EqualLegs => "the two control legs are equally long",
        JointRule::EqualAngles => {
            "of the C shapes between the ends, the least difference of the radii"
        }
        JointRule::Incentre => {
            "of the C shapes between the ends, the ratio of the radii nearest to 1"
        }
        JointRule::EqualChords => "between the ends, the least difference of the curvatures",
        JointRule::Optimal => {
            "the least deviation that Park's search finds, among the ratios from 1/5 to 5"
        }
    };
    let is_beaten = rule == JointRule::Optimal && analysis.closer_than_optimal().is_some();
    format!(
        "{}: {merit}.{}",
        rule.label(),
        if is_beaten {
            " A joint that it does not try is closer."
        } else {
            ""
        }
    )
}

/// Why `rules` pick no joint.
pub(crate) fn obstacle_text(rules: &[JointRule], obstacle: Obstacle) -> String {
    let names = match rules {
        _ if rules.len() == JointRule::ALL.len() => "Every rule".to_owned(),
        _ => rules
            .iter()
            .map(|rule| rule.label())
            .collect::<Vec<_>>()
            .join(" and "),
    };
    let reason = match obstacle {
        Obstacle::OneArc => "nothing to choose, since one arc or line fits these ends",
        Obstacle::Unbounded => "an arc would be all but a full circle, or run off to infinity",
        Obstacle::NoCShape => "only for a C, and every joint between these ends gives an S",
        Obstacle::NoPositiveLegs => {
            "α and β differ by 180° or more. So for any joint between the ends an arc is at least half a circle, and has no positive leg"
        }
        Obstacle::BeyondEnd => "its joint is on an end, or past one",
    };
    format!("{names}: {reason}.")
}

/// What happened in one step of a fit.
pub(super) fn caption<const D: usize>(step: &Step<D>, fit: &Fit<D>) -> String {
    let options = &fit.options;
    /// A smaller share of the tolerance is not worth a figure.
    const LEAST_SHARE: f64 = 0.01;
    let epsilons = |distance: f64| match distance / options.tolerance {
        ..LEAST_SHARE => format!("less than {LEAST_SHARE}\u{a0}ε"),
        share => format!(
            "{}\u{a0}ε",
            significant(share, if share < 2.0 { 3 } else { 2 })
        ),
    };
    match step {
        Step::Exact { arcs } => format!("This part is {} already, and stays as it is.", Tally::of(arcs)),
        Step::Split { .. } => "These control points are too far from their chord, so the piece is halved.".to_owned(),
        Step::Leg { .. } => "This piece is flat enough: its chord becomes a leg of the polygon.".to_owned(),
        Step::Fattened { vertices, .. } => format!(
            "The polygon has {} and is within ε/2 of the curve. Thickened by ε/2 it is the fat polygon: whatever stays in it is within ε of the curve.",
            counted(vertices.len() - 1, "leg")
        ),
        Step::Planes { twist } if twist.hinge().is_some() => format!(
            "At each end the curve bends in one plane, its osculating plane, with a stick square to it. These two are {}° apart. Each gets a flat biarc, and the two are joined in the middle of the heavy line, where the planes meet.",
            significant(twist.angle().to_degrees(), 3)
        ),
        Step::Planes { .. } => "These are the planes in which the curve bends at the two ends. They do not meet between the ends, and the paper leaves that case open. Two arcs with equal legs are tried instead.".to_owned(),
        Step::Tried { arcs, test, miss } => {
            let what = match arcs[..] {
                [only] if only.is_line() => "line",
                [_] => "arc",
                [_, _] => "biarc",
                _ => "pair of biarcs",
            };
            let has_fat_polygon = options.method == Method::FatPolygon;
            match (test, miss) {
                (Test::Polygon, None) if has_fat_polygon => format!("This {what} stays in the fat polygon."),
                (Test::Polygon, Some(_)) if has_fat_polygon => format!("This {what} leaves the fat polygon. The curve is farthest from it at the ring."),
                (Test::Polygon, None) => format!("This {what} stays close enough to the polygon that stands for the curve."),
                (Test::Polygon, Some(_)) => format!("This {what} strays too far from the polygon that stands for the curve. The curve is farthest from it at the ring."),
                (Test::Bound, None) if fit.is_sampled() => format!("This {what} is within the tolerance ε at every sample. A curve that is given by a formula can only be sampled."),
                (Test::Bound, None) => format!("This {what} is proved to be within the tolerance ε of the curve."),
                (Test::Bound, Some(miss)) if miss.distance > options.tolerance => format!("This {what} fails: at the ring the curve is {} from it.", epsilons(miss.distance)),
                (Test::Bound, Some(miss)) => format!("At the ring the curve is {} from this {what}, which cannot be proved to stay within its share of ε.", epsilons(miss.distance)),
            }
        }
        Step::Halved { .. } => "The range is halved here, and each half is tried in turn.".to_owned(),
        Step::Narrowed { ratios, .. } => narrowed(*ratios),
        Step::Dense { arcs } => format!("First come {}, far closer to the curve than they need be. The dots are their joints.", counted(arcs.len(), "short arc")),
        Step::Merged { active, .. } => format!(
            "Three arcs become two: the joints at the rings give way to one between. There the arcs may still swell outwards by {}, its active tolerance.",
            epsilons(*active)
        ),
        Step::Gates { gates } => format!(
            "{} are set across the tolerance band, like a slalom. An arc may run anywhere in the band, so long as it passes through every gate on its way.",
            counted(gates.len(), "gate")
        ),
        Step::Level { .. } => "Possible next arcs are drawn as far as the gates allow. The longest may end badly placed for the one after, so the search goes on from several, which are thick.".to_owned(),
        Step::Refused { .. } => "At the ring an arc slipped out of the band between two gates. The gates there are narrowed, and the search is made again.".to_owned(),
        Step::Finished { arcs } => format!("Arcs on one circle are merged, and any symmetry is restored. The path has {}.", Tally::of(arcs)),
        Step::Kept { arcs, .. } if options.method == Method::Fewest && D == 2 => format!("Having looked ahead, the search settles on {} for the path, and checks the error.", Tally::of(arcs)),
        Step::Kept { arcs, .. } => format!("{} {} the path.", Tally::of(arcs), if arcs.len() == 1 { "joins" } else { "join" }),
    }
}

/// What is left of Park's search. At its limit it has not found the best ratio, only the best that
/// it may try.
fn narrowed(ratios: Interval) -> String {
    let [from, to] = [ratios.from, ratios.to].map(|ratio| significant(ratio, 5));
    let limit = [
        (ratios.from <= LEG_RATIOS.from, "1/5"),
        (ratios.to >= LEG_RATIOS.to, "5"),
    ]
    .into_iter()
    .find(|(is_reached, _)| *is_reached);
    match limit {
        Some((_, limit)) => format!(
            "The search has narrowed the ratio of the control legs to between {from} and {to}. It may not pass {limit}, and a better ratio may lie beyond."
        ),
        None => format!(
            "Of the ratios of the control legs tried so far, the best is between {from} and {to}. The thin biarcs have those two ratios, and close in on the thick one."
        ),
    }
}
