use std::f64::consts::PI;

use super::*;
use crate::geometry::{Pose, Vector, rotated};

/// The family over a chord of length 2 along x, with α and β in degrees.
pub(crate) fn family(alpha: f64, beta: f64) -> Family {
    let pose = |x: f64, degrees: f64| Pose {
        point: [x, 0.0].into(),
        tangent: rotated(Vector::x(), degrees.to_radians()),
    };
    Family::new([pose(0.0, -alpha), pose(2.0, beta)])
}

#[track_caller]
fn assert_joins(family: &Family, arcs: &[Segment]) {
    let mut pose = family.start;
    for arc in arcs {
        assert!(
            (arc.start - pose.point).norm() < 1e-12 && (arc.tangent - pose.tangent).norm() < 1e-6,
            "{family:?}"
        );
        pose = arc.end_pose();
    }
    assert!(
        (pose.point - family.end.point).norm() < 1e-12
            && (pose.tangent - family.end.tangent).norm() < 1e-6,
        "{family:?}"
    );
}

#[test]
fn every_pair_of_tangents_has_a_biarc() {
    let angles = || {
        (-12..=12)
            .flat_map(|step| [0.0, 1e-9, -1e-5, 0.3].map(|nudge| f64::from(step) * 15.0 + nudge))
    };
    for (alpha, beta) in angles().flat_map(|alpha| angles().map(move |beta| (alpha, beta))) {
        let family = family(alpha, beta);
        assert_joins(
            &family,
            &family
                .equal_legs()
                .unwrap_or_else(|| panic!("none for {alpha}°, {beta}°")),
        );
    }
}

#[test]
fn the_special_cases_take_their_own_number_of_segments() {
    let sweeps = |alpha, beta| -> Vec<i64> {
        family(alpha, beta)
            .equal_legs()
            .unwrap()
            .iter()
            .map(|arc| arc.sweep().to_degrees().round() as i64)
            .collect()
    };
    assert_eq!(sweeps(0.0, 0.0), [0]);
    assert_eq!(sweeps(40.0, 40.0), [80]);
    assert_eq!(sweeps(135.0, 135.0), [270]);
    assert_eq!(sweeps(30.0, -30.0), [60, -60]);
    assert_eq!(sweeps(90.0, -90.0), [90, 90, -90, -90]);
    assert_eq!(sweeps(180.0, 180.0).len(), 4);
    assert_eq!(sweeps(60.0, -120.0).len(), 4);
    assert!(sweeps(30.0, 50.0).iter().all(|sweep| *sweep > 0));
}

#[test]
fn leg_ratios_and_joint_shares_walk_the_same_family() {
    let family = family(25.0, 55.0);
    for ratio in [0.2, 1.0, 3.0] {
        let arcs = family.with_leg_ratio(ratio).unwrap();
        assert_joins(&family, &arcs);
        let legs = [&arcs[0], &arcs[1]].map(|arc| (arc.apex() - arc.start).norm());
        assert!((legs[0] / legs[1] - ratio).abs() < 1e-12);
    }
    for share in [0.01, 0.5, 0.9] {
        assert_joins(&family, &family.through(family.joint_at(share)).unwrap());
    }
}

#[test]
fn a_segment_reports_its_circle() {
    let arc = Segment::through(
        Pose {
            point: [2.0, 0.0].into(),
            tangent: [0.0, -1.0].into(),
        },
        [0.0, 2.0].into(),
    )
    .unwrap();
    assert!((arc.sweep() + 1.5 * PI).abs() < 1e-14 && (arc.length() - 3.0 * PI).abs() < 1e-14);
    assert!(
        Vector::from(arc.center().unwrap()).norm() < 1e-14
            && (arc.radius().unwrap() - 2.0).abs() < 1e-14
    );
    assert!((Vector::from(arc.mid()) + Vector::<2>::repeat(2.0_f64.sqrt())).norm() < 1e-14);
    assert!(
        arc.shallow_parts()
            .iter()
            .all(|part| (part.mid_pose().point.norm() - 2.0).abs() < 1e-14)
    );
}

#[test]
fn distances_to_an_arc_match_the_closed_forms() {
    let frame = Frame::new(
        &Segment::through(
            Pose {
                point: [1.0, 0.0].into(),
                tangent: [0.0, 1.0].into(),
            },
            [0.0, 1.0].into(),
        )
        .unwrap(),
    );
    let local = |x: f64, y: f64| frame.local([x, y].into());
    assert!((frame.offset(local(3.0, 4.0)) + 4.0).abs() < 1e-14);
    assert!((frame.distance(local(1.0, -2.0)) - 2.0).abs() < 1e-14);
    assert!(
        (frame.leg_offset(local(1.0, 0.0), local(0.0, 1.0)) - (1.0 - 0.5_f64.sqrt())).abs() < 1e-14
    );
}

#[test]
fn each_joint_rule_gives_its_angle() {
    let sweep = |alpha, beta, rule| {
        family(alpha, beta).by_rule(rule).unwrap()[0]
            .sweep()
            .to_degrees()
    };
    for (rule, theta) in [
        (JointRule::EqualAngles, 35.0),
        (JointRule::Incentre, 30.0),
        (JointRule::EqualChords, 25.0),
    ] {
        assert!((sweep(30.0, 40.0, rule) - theta).abs() < 1e-9, "{rule:?}");
        // An S shape falls back to equal chords.
        assert!((sweep(30.0, -10.0, rule) - 50.0).abs() < 1e-9, "{rule:?}");
    }
}

#[test]
fn parks_search_finds_the_ratio_of_least_cost() {
    let family = family(20.0, 35.0);
    for ratio in [0.3, 1.0, 4.692] {
        let wanted = family.with_leg_ratio(ratio).unwrap()[0].end;
        let found = family
            .pick(JointRule::Optimal, |biarc: &Biarc, _| {
                Some((biarc[0].end - wanted).norm())
            })
            .unwrap();
        assert!((found[0].end - wanted).norm() < 1e-3, "{ratio}");
    }
}

#[test]
fn a_biarc_is_fixed_by_its_first_curvature_and_its_circles_touch() {
    let family = family(20.0, -35.0);
    let arcs = family.with_leg_ratio(2.0).unwrap();
    assert!(
        (family.with_first_curvature(arcs[0].curvature()).unwrap()[0].end - arcs[0].end).norm()
            < 1e-12
    );
    assert!((Circle::of(&arcs[1]).touched_from(family.start) - arcs[0].curvature()).abs() < 1e-12);
}

#[test]
fn segments_cross_where_their_circles_do_within_their_sweeps() {
    let point = |x: f64, y: f64| Vector::<2>::new(x, y);
    let arch = Segment::with_bulge(point(5.0, 0.0), point(-5.0, 0.0), 1.0).unwrap();
    let level =
        |height: f64, from: f64| Segment::line(point(from, height), point(9.0, height)).unwrap();
    let found = |other: &Segment| {
        let mut crossings = arch.crossings(other);
        assert_eq!(crossings.len(), other.crossings(&arch).len());
        crossings.sort_by(|a, b| a.point.x.total_cmp(&b.point.x));
        crossings
    };
    let both = found(&level(3.0, -9.0));
    assert!(
        (both[0].point - point(-4.0, 3.0)).norm() + (both[1].point - point(4.0, 3.0)).norm()
            < 1e-12
    );
    assert!((both[0].sine - 0.8).abs() < 1e-12);
    assert_eq!(
        [level(3.0, 0.0), level(5.0, -9.0), level(-3.0, -9.0)].map(|line| found(&line).len()),
        [1, 0, 0]
    );
    let shifted = found(&arch.translated(point(6.0, 0.0)));
    assert!(shifted.len() == 1 && (shifted[0].point - point(3.0, 4.0)).norm() < 1e-12);
}
