//! Offsets keep their distance, and are trimmed where they could not.

use arcwright::{FitOptions, Hermite, fit};
use proptest::prelude::*;

use crate::cli::Sandbox;
use crate::oracle::{Piece, distance_to_path};
use crate::promises::pieces;
use crate::shapes::{seeded, smooth};

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn every_point_of_an_offset_is_at_its_distance(spec in smooth(), distance in prop_oneof![-2.0..-0.05, 0.05..2.0], power in -6..4) {
        let scale = 10.0_f64.powi(power);
        let fitted = fit(&spec.placed(0.0, scale, [0.0; 2]).curve(), &FitOptions::new(0.01 * scale)).unwrap();
        let source = pieces(&fitted);
        for piece in fitted.offset(distance * scale).iter().flat_map(|path| path.segments()).map(Piece::of) {
            let apart = distance_to_path(&source, piece.at(0.4)) / scale;
            prop_assert!((apart - f64::abs(distance)).abs() < 1e-4, "{}", apart);
        }
    }
}

#[test]
fn a_circles_offset_is_a_circle_until_it_vanishes() {
    let circle = Hermite::new([[3.0, 0.0], [-3.0, 0.0]], [[0.0, 1.0], [0.0, -1.0]]).closed();
    let fitted = fit(&circle.into(), &FitOptions::new(0.01)).unwrap();
    for (distance, radius) in [(1.0, 2.0), (-4.0, 7.0)] {
        let [path] = &fitted.offset(distance)[..] else {
            panic!("not one path")
        };
        assert!(
            path.is_closed()
                && path.segments().len() == 2
                && (path.smallest_radius().unwrap() - radius).abs() < 1e-9
        );
    }
    assert!(fitted.offset(3.5).is_empty() && fitted.offset(f64::NAN).is_empty());
}

#[test]
fn the_command_line_says_when_an_offset_vanishes() {
    let ran = Sandbox::with(
        "a.json",
        include_str!("../../assets/examples/plectrum.json"),
    )
    .run("fit a.json --offset 3 --format json");
    assert_eq!(ran.json()["paths"].as_array().unwrap().len(), 1);
    assert!(ran.stderr.contains("the offset of \"hole\" vanishes"));
}
