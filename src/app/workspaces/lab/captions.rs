//! What each step of a method says.

use crate::fit::{Step, Test};
use crate::formats::number::{counted, significant};
use crate::formats::tally::Tally;

pub(super) fn caption(step: &Step, tolerance: f64) -> String {
    let epsilons = |distance: f64| format!("{} ε", significant(distance / tolerance, 2));
    match step {
        Step::Exact { arcs } => format!("This part is {} already, and stays as it is.", Tally::of(arcs)),
        Step::Split { .. } => "These control points are too far from their chord, so the piece is halved.".to_owned(),
        Step::Leg { .. } => "This piece is flat enough: its chord becomes a leg of the polygon.".to_owned(),
        Step::Tried { arcs, test, miss } => {
            let what = if let [only] = arcs[..] { if only.is_line() { "line" } else { "arc" } } else { "biarc" };
            match (test, miss) {
                (Test::Polygon, None) => format!("This {what} stays close enough to the polygon."),
                (Test::Bound, None) => format!("The bound proves this {what} within the tolerance."),
                (Test::Polygon, Some(miss)) => format!(
                    "This {what} strays too far from the polygon. At the ring it is {} from the curve.",
                    epsilons(miss.distance)
                ),
                (Test::Bound, Some(miss)) => {
                    format!("This {what} fails: at the ring it is {} from the curve.", epsilons(miss.distance))
                }
            }
        }
        Step::Halved { .. } => "The range is halved here, and each half is tried in turn.".to_owned(),
        Step::Narrowed { ratios, .. } => {
            format!(
                "The best ratio of the control legs lies between {} and {}.",
                significant(ratios.from, 5),
                significant(ratios.to, 5)
            )
        }
        Step::Dense { arcs } => {
            format!("First comes a dense spline of {}, far closer than the tolerance.", counted(arcs.len(), "arc"))
        }
        Step::Merged { active, .. } => {
            format!(
                "Three arcs of a spiral become two. The new joint may still move by {}: its active tolerance.",
                epsilons(*active)
            )
        }
        Step::Gates { gates } => format!(
            "{} are set across the tolerance band, closer where more arcs will be needed.",
            counted(gates.len(), "gate")
        ),
        Step::Level { candidates, chosen } => {
            format!(
                "{} are tried, each as far as the gates allow. The search goes on with {} of them.",
                counted(candidates.len(), "arc"),
                chosen.len()
            )
        }
        Step::Refused { .. } => {
            "An arc slipped out between two gates, and the bound refused it. The gates there are narrowed.".to_owned()
        }
        Step::Finished { arcs } => {
            format!("Arcs on one circle are merged, and any symmetry is restored. The path has {}.", Tally::of(arcs))
        }
        Step::Kept { arcs, .. } => {
            format!("{} {} the path.", Tally::of(arcs), if arcs.len() == 1 { "joins" } else { "join" })
        }
    }
}
