//! What the default method promises on untidy drawings: the path that a person would draw.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use arcwright::{
    Cancel, Curve, Document, Effort, Fit, FitOptions, Method, NoticeKind, Nurbs, fit, fit_together,
};
use proptest::prelude::*;

use crate::oracle::{Piece, Point, Spec, distance, distance_to_path};
use crate::promises::{holds, holds_smoothly, kinks, options, pieces};
use crate::shapes::{anywhere, awkward, seeded, smooth};
use crate::untidy::{
    Ring, TOLERANCE, between, blob, cross, flaw, greedy_count, placing, polar, star, turned,
};

fn count(fitted: &Fit) -> usize {
    fitted.path().segments().len()
}

/// Whether closed paths cross. The chords of arcs that all but touch can cross where the arcs do not,
/// so a crossing counts only if chords a thousand times closer to the arcs show it too.
fn paths_cross(paths: &[&[Piece]]) -> bool {
    [1_u32, 32].into_iter().all(|finer| {
        let points = |piece: &Piece| {
            let (piece, count) = (*piece, finer * Ring::of(&[*piece]).0.len() as u32);
            (0..count).map(move |step| piece.at(f64::from(step) / f64::from(count)))
        };
        let ring = |path: &&[Piece]| Ring(path.iter().flat_map(points).collect());
        let rings: Vec<Ring> = paths.iter().map(ring).collect();
        cross(&rings.iter().collect::<Vec<_>>())
    })
}

/// Fits a ring, and checks the tolerance, that there is no crumb and that there is no new crossing.
#[track_caller]
fn clean(ring: &Ring, effort: Effort) -> Fit {
    let mut options = FitOptions::new(TOLERANCE);
    options.effort = effort;
    let fitted = fit(&ring.spec().curve(), &options).unwrap();
    let path = pieces(&fitted);
    assert!(fitted.path().is_closed() && fitted.error_bound() <= TOLERANCE);
    assert!(ring.distance_from(&path) <= fitted.error_bound() + 1e-9);
    assert!(
        path.iter().all(|piece| piece.length >= TOLERANCE / 10.0),
        "a crumb"
    );
    assert!(
        ring.touches_itself() || !paths_cross(&[&path]),
        "a new crossing"
    );
    fitted
}

fn effort() -> impl Strategy<Value = Effort> {
    prop_oneof![Just(Effort::Full), Just(Effort::Draft)]
}

/// How far the path is from its image under `mirror`.
fn asymmetry(fitted: &Fit, mirror: impl Fn(Point) -> Point) -> f64 {
    let path = pieces(fitted);
    let points = path
        .iter()
        .flat_map(|piece| [0.0, 0.3, 0.6].map(|share| piece.at(share)));
    points
        .map(|point| distance_to_path(&path, mirror(point)))
        .fold(0.0, f64::max)
}

/// How far the middle three quarters of an edge are from the path's lines.
fn off_the_lines(fitted: &Fit, [a, b]: [Point; 2]) -> f64 {
    let lines: Vec<Piece> = pieces(fitted)
        .into_iter()
        .filter(|piece| piece.sweep == 0.0)
        .collect();
    let points = (1..8).map(|step| between(a, b, f64::from(step) / 8.0));
    points
        .map(|point| distance_to_path(&lines, point))
        .fold(0.0, f64::max)
}

/// A plate whose corners are rounded by `facets` legs each.
fn plate([width, height]: [f64; 2], radius: f64, facets: u32) -> Ring {
    let centres = [[width, height], [0.0, height], [0.0, 0.0], [width, 0.0]];
    let fillet = |(quarter, centre): (u32, Point)| {
        (0..=facets).map(move |step| {
            let [x, y] = polar(
                radius,
                PI / 2.0 * (f64::from(quarter) + f64::from(step) / f64::from(facets)),
            );
            [centre[0] + x, centre[1] + y]
        })
    };
    Ring((0..).zip(centres).flat_map(fillet).collect())
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn untidy_outlines_take_little_more_than_a_kinked_path(ring in blob(), flaw in flaw(), placing in placing()) {
        let ring = placing.ring(&flaw.spoil(&ring));
        let ours = count(&clean(&ring, Effort::Full));
        let greedy = greedy_count(&ring);
        prop_assert!(ours as f64 <= 1.25 * greedy as f64, "{} for {}", ours, greedy);
        prop_assert!(ours <= count(&fit(&ring.spec().curve(), &options(Method::Lines, TOLERANCE)).unwrap()));
    }

    #[test]
    fn the_corners_of_untidy_outlines_stay_and_the_detail_goes(ring in star(), flaw in flaw(), placing in placing(), effort in effort()) {
        let spoilt = placing.ring(&flaw.spoil(&ring));
        let fitted = clean(&spoilt, effort);
        let kinks = kinks(&fitted);
        for corner in &ring.0 {
            // A spoilt tip is blunt, so its last vertex may be some way from where the sides meet.
            prop_assert!(kinks.iter().any(|kink| distance(*kink, placing.point(*corner)) < 3.0 * TOLERANCE), "{:?}", corner);
        }
        prop_assert!(count(&fitted) <= 2 * ring.0.len(), "{}", count(&fitted));
    }

    #[test]
    fn clean_corners_stay_exactly_in_place(ring in blob(), placing in placing(), length in 1.0..9.0, width in 0.02..0.3, effort in effort()) {
        let spiked = placing.ring(&ring.with_spikes(length, width));
        let joints: Vec<Point> = pieces(&clean(&spiked, effort)).iter().map(|piece| piece.start).collect();
        let legs: Vec<[Point; 2]> = spiked.legs().collect();
        for [[a, tip], [_, b]] in legs.array_windows() {
            let is_tip = distance(*a, *b) < distance(*a, *tip) / 2.0;
            prop_assert!(!is_tip || joints.contains(tip));
        }
    }

    #[test]
    fn spikes_on_untidy_outlines_leave_no_crumb_or_crossing(ring in blob(), flaw in flaw(), placing in placing(), length in 0.05..3.0, width in 0.02..0.3, effort in effort()) {
        clean(&placing.ring(&flaw.spoil(&ring.with_spikes(length, width))), effort);
    }

    #[test]
    fn the_sides_of_a_thin_neck_do_not_cross(ring in blob(), gap in 0.1..1.5, placing in placing(), effort in effort()) {
        let side = &ring.0[..ring.0.len() / 2];
        let inner = side.iter().rev().map(|point| between(*point, [0.0; 2], gap * TOLERANCE / 40.0));
        let sliver = Ring(side.iter().copied().chain(inner).collect());
        prop_assert!(!cross(&[&sliver]));
        clean(&placing.ring(&sliver), effort);
    }

    #[test]
    fn separate_contours_are_not_made_to_cross(ring in blob(), gap in 0.15..1.5, first in placing()) {
        let outer = first.ring(&ring);
        let mut inner = outer.map(|point| between(point, [0.0; 2], gap * TOLERANCE / 40.0));
        inner.0.reverse();
        let curves: Vec<Curve> = [&outer, &inner].map(|ring| ring.spec().curve()).into();
        let fits = fit_together(&curves, &FitOptions::new(TOLERANCE)).unwrap();
        let [one, other] = [0, 1].map(|index| pieces(&fits[index]));
        prop_assert!(outer.distance_from(&one).max(inner.distance_from(&other)) <= TOLERANCE);
        prop_assert!(!paths_cross(&[&one, &other]));
    }

    #[test]
    fn the_edges_of_a_faceted_plate_are_lines_on_them(size in [30.0..90.0, 30.0..90.0], radius in 3.0..8.0, facets in 8..30_u32, placing in placing(), has_crumbs: bool) {
        let ring = placing.ring(&plate(size, radius, facets));
        let fitted = clean(&if has_crumbs { ring.with_crumbs(1e-4, 1.0) } else { ring.clone() }, Effort::Full);
        prop_assert_eq!((count(&fitted), kinks(&fitted).len()), (8, 0));
        for edge in ring.legs().filter(|[a, b]| distance(*a, *b) > 20.0) {
            prop_assert!(off_the_lines(&fitted, edge) <= TOLERANCE / 10.0);
        }
    }

    #[test]
    fn a_symmetric_outline_gets_a_symmetric_path(ring in blob(), placing in placing(), has_spikes: bool) {
        let ring = if has_spikes { ring.with_spikes(4.0, 0.3) } else { ring };
        let upper: Vec<Point> = ring.0.iter().copied().filter(|point| point[1] > 0.2).collect();
        let lower = upper.iter().rev().map(|&[x, y]| [x, -y]);
        let even = placing.ring(&Ring(upper.iter().copied().chain(lower).collect()));
        let fitted = clean(&even, Effort::Full);
        let axis = placing.point([1.0, 0.0]);
        let angle = axis[1].atan2(axis[0]);
        let mirror = |point: Point| {
            let [x, y] = turned(point, -angle);
            turned([x, -y], angle)
        };
        prop_assert!(asymmetry(&fitted, mirror) < TOLERANCE / 100.0);
    }

    #[test]
    fn where_a_closed_curve_starts_hardly_matters(ring in blob(), placing in placing()) {
        let [own, placed] = [ring.clone(), placing.ring(&ring)].map(|ring| count(&clean(&ring, Effort::Full)));
        prop_assert!(own.abs_diff(placed) <= 1 + own / 10, "{} and {}", own, placed);
    }

    #[test]
    fn no_curve_gets_a_crumb((spec, tolerance) in anywhere(prop_oneof![smooth(), awkward()])) {
        let path = pieces(&holds(&spec, &FitOptions::new(tolerance)));
        let length: f64 = path.iter().map(|piece| piece.length).sum();
        prop_assert!(length <= tolerance || path.iter().all(|piece| piece.length >= tolerance / 10.0));
    }
}

#[test]
fn an_ellipse_takes_the_fewest_symmetric_arcs_at_any_angle() {
    let corners = [
        [50.0, 0.0],
        [50.0, 20.0],
        [0.0, 20.0],
        [-50.0, 20.0],
        [-50.0, 0.0],
        [-50.0, -20.0],
        [0.0, -20.0],
        [50.0, -20.0],
        [50.0, 0.0],
    ];
    for angle in [0.0, 0.4, 2.0] {
        let ellipse: Curve = Nurbs::new(2, corners.map(|point| turned(point, angle)))
            .with_weights((0..9).map(|index| [1.0, FRAC_1_SQRT_2][index % 2]))
            .with_knots([0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 3.0, 4.0, 4.0, 4.0])
            .closed()
            .into();
        for (tolerance, arcs) in [(0.095, 8), (0.0165, 16), (0.0025, 32)] {
            let fitted = fit(&ellipse, &FitOptions::new(tolerance)).unwrap();
            assert_eq!((count(&fitted), kinks(&fitted).len()), (arcs, 0));
            for flip in [[1.0, -1.0], [-1.0, 1.0]] {
                let mirror = |point: Point| {
                    let [x, y] = turned(point, -angle);
                    turned([x * flip[0], y * flip[1]], angle)
                };
                assert!(asymmetry(&fitted, mirror) < tolerance / 100.0);
            }
        }
    }
}

#[test]
fn a_detail_of_zero_keeps_every_corner() {
    let stairs = Ring(vec![[0.0, 0.0], [6.0, 0.0], [0.0, 4.0]]).staircase(TOLERANCE / 2.0);
    assert_eq!(count(&clean(&stairs, Effort::Full)), 3);
    let mut options = FitOptions::new(TOLERANCE);
    options.detail = Some(0.0);
    let kept = fit(&stairs.spec().curve(), &options).unwrap();
    assert!(count(&kept) > 150 && kept.error_bound() < 1e-9);
    options.detail = Some(-1.0);
    assert!(
        fit(&stairs.spec().curve(), &options)
            .unwrap_err()
            .to_string()
            .contains("detail")
    );
}

#[test]
fn a_cubic_that_is_straight_to_a_tenth_of_the_tolerance_is_a_line() {
    let side = [[0.0, 0.0], [10.0, 0.0008], [20.0, -0.0008], [30.0, 0.0]];
    let fitted = holds(&Spec::spline(3, &side), &FitOptions::new(0.01));
    assert!(count(&fitted) == 1 && fitted.path().segments()[0].is_line());
}

#[test]
fn a_polygon_that_is_a_circle_within_the_tolerance_is_one_circle() {
    for sides in [26, 40, 360] {
        let ring = Ring(
            (0..sides)
                .map(|step| polar(10.0, TAU * f64::from(step) / f64::from(sides)))
                .collect(),
        );
        let halves = holds_smoothly(&ring.spec(), &FitOptions::new(TOLERANCE / 2.0));
        let [first, second] = halves.path().segments() else {
            panic!("{sides} sides take {} segments", count(&halves));
        };
        assert!(distance(first.center().unwrap(), second.center().unwrap()) < 1e-9);
    }
}

#[test]
fn an_open_curve_whose_ends_meet_keeps_their_tangents() {
    let drop = Spec::spline(3, &[[0.0, 0.0], [40.0, 30.0], [-40.0, 30.0], [0.0, 0.0]]);
    let fitted = holds(&drop, &FitOptions::new(1e-3));
    let segments = fitted.path().segments();
    assert!(distance(segments[0].start_tangent(), [0.8, 0.6]) < 1e-9);
    assert!(distance(segments[segments.len() - 1].end_tangent(), [0.8, -0.6]) < 1e-6);
}

#[test]
fn a_scribble_at_the_scale_of_the_tolerance_is_fitted() {
    let circle = Ring(
        (0..1500)
            .map(|step| polar(2.0, TAU * f64::from(step) / 1500.0))
            .collect(),
    );
    let scribble = circle.jittered(1.2 * TOLERANCE, 1.0);
    let fitted = fit(&scribble.spec().curve(), &FitOptions::new(TOLERANCE)).unwrap();
    assert!(
        scribble.distance_from(&pieces(&fitted)) <= TOLERANCE && count(&fitted) < scribble.0.len()
    );
}

#[test]
fn a_corner_of_45_degrees_shows_through_a_coarse_staircase() {
    let pointed = |outer: f64, inner: f64| {
        let corner = |index: u32| {
            polar(
                [outer, inner][index as usize % 2],
                TAU * f64::from(index) / 6.0,
            )
        };
        Ring((0..6).map(corner).collect())
    };
    for (outer, inner, pixel) in [(46.0, 7.5, 0.073), (50.0, 7.2, 0.084), (54.0, 7.2, 0.084)] {
        let star = pointed(outer, inner);
        let kinks = kinks(&clean(&star.staircase(pixel), Effort::Full));
        let is_kept = |corner: &Point| {
            kinks
                .iter()
                .any(|kink| distance(*kink, *corner) < 3.0 * TOLERANCE)
        };
        assert!(star.0.iter().all(is_kept), "{outer}");
    }
}

#[test]
fn a_crossing_that_is_not_parted_is_named() {
    // Each point has its own angle round the centre, so the ring cannot cross itself.
    let noisy = |count: u32| {
        let point = |index: u32| {
            polar(
                2.0 + TOLERANCE * f64::from(index * index).sin(),
                TAU * f64::from(index) / f64::from(count),
            )
        };
        Ring((0..count).map(point).collect())
    };
    for (count, is_parted) in [(300, true), (1500, false)] {
        let mut document = Document::default();
        document
            .add_curve("ring", noisy(count).spec().curve())
            .unwrap();
        document.set_options(FitOptions::new(TOLERANCE)).unwrap();
        let fitted = document.fit(&Cancel::default()).unwrap();
        let is_named = fitted
            .notices
            .iter()
            .any(|notice| notice.kind() == NoticeKind::Crossing);
        let crosses = paths_cross(&[&pieces(&fitted.contours[0].fit)]);
        assert_eq!([crosses, is_named], [!is_parted; 2]);
    }
}
