//! Sets the joint rules side by side: `cargo run --no-default-features --example biarc_family`.

use arcwright::{BiarcFamily, JointRule, Pose, Segment, ShapeError};

fn main() -> Result<(), ShapeError> {
    let family = BiarcFamily::new(
        Pose::new([0.0, 0.0], [1.0, 2.0]),
        Pose::new([10.0, 0.0], [3.0, -2.0]),
    )?;
    let rules = [
        JointRule::EqualLegs,
        JointRule::EqualAngles,
        JointRule::Incentre,
        JointRule::EqualChords,
    ];
    let bending_energy =
        |arcs: &[Segment]| arcs.iter().map(|arc| arc.curvature() * arc.sweep()).sum();
    let by_rule = rules.map(|rule| (format!("{rule:?}"), family.by_rule(rule)));
    for (name, biarc) in by_rule
        .into_iter()
        .chain([("Least energy".to_owned(), family.with_least(bending_energy))])
    {
        let radii: Vec<f64> = biarc
            .iter()
            .flat_map(|path| path.segments())
            .filter_map(Segment::radius)
            .collect();
        println!("{name:12} has radii of {radii:.3?}");
    }
    Ok(())
}
