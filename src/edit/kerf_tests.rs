//! The curves that applying the kerf leaves, against cuts that are worked out by hand.

use std::sync::Arc;

use super::{AppliedKerf, Edit, Editor};
use crate::curve::BandSide;
use crate::document::{Document, Role};
use crate::fit::Cancel;
use crate::job::{Job, Reading, is_in_space};
use crate::text::Digits;

const PLATE: &str = "[[0,0],[40,0],[40,20],[0,20]]";

fn polygon(points: &str, more: &str) -> String {
    format!(r#"{{"kind": "nurbs", "degree": 1, "points": {points}{more}}}"#)
}

fn closed(points: &str, more: &str) -> String {
    polygon(points, &format!(r#", "closed": true{more}"#))
}

fn job_of(document: &Document) -> Arc<Job> {
    Job::new(document, Reading::Tidied, |_| None, &Cancel::default())
        .unwrap()
        .into()
}

fn with_kerf(settings: &str, curves: &[String]) -> Document {
    let curves = curves.join(",");
    Document::from_json(&format!(
        r#"{{"version": 2, "tolerance": 0.01, "kerf": 2{settings}, "curves": [{curves}]}}"#
    ))
    .unwrap()
}

/// The document after a kerf of 2 is applied, saved and opened again, and what the user is told.
fn applied(settings: &str, curves: &[String]) -> (Document, String) {
    let document = with_kerf(settings, curves);
    let applied = AppliedKerf::new(&job_of(&document), &Cancel::default()).unwrap();
    let account = applied.account(Digits::new(0.01, "mm"));
    let mut editor = Editor::default();
    editor.open(document);
    editor.apply(Edit::ApplyKerf(Box::new(applied))).unwrap();
    (
        Document::from_json(&editor.document().to_json()).unwrap(),
        account,
    )
}

#[test]
fn a_raised_drawing_stays_a_flat_job() {
    let (document, account) = applied(
        "",
        &[
            closed("[[0,0,3],[40,0,3],[40,20,3],[0,20,3]]", ""),
            polygon("[[5,5,3],[9,9,3]]", ""),
        ],
    );
    assert!(
        !is_in_space(&document)
            && document.count() == 2
            && account.contains("z = 0, as the kerf had it: 2 curves")
    );
}

#[test]
fn what_gets_no_kerf_or_loses_size_is_told() {
    let (_, account) = applied(
        r#", "machine": {"origin": "bottom_left"}"#,
        &[
            closed(PLATE, ""),
            closed("[[40,0],[60,0],[60,20],[40,20]]", ""),
            closed("[[5,5],[15,5],[15,15]]", r#", "hidden": true"#),
            closed("[[-9,-9],[99,-9],[99,99]]", r#", "role": "guide""#),
        ],
    );
    for words in ["along 1 shared edge", "without a kerf: 1 curve.", "X0 Y0"] {
        assert!(account.contains(words), "{account}");
    }
}

#[test]
fn a_path_round_several_pieces_takes_the_finest_tolerance() {
    let (document, _) = applied(
        "",
        &[
            polygon("[[0,20],[0,0],[40,0],[40,20]]", ""),
            polygon("[[40,20],[0,20]]", r#", "tolerance": 0.0001"#),
        ],
    );
    let tolerances: Vec<_> = document
        .entries()
        .map(|entry| entry.steering.tolerance)
        .collect();
    assert_eq!(tolerances, [Some(1e-4)]);
}

#[test]
fn a_pocket_that_the_tool_walls_in_is_a_hole_with_its_waste_inside() {
    // The mouth of the pocket is 1 wide, so the tool goes round the plate and round the pocket apart.
    let points = "[[0,0],[40,0],[40,20],[20.5,20],[20.5,15],[30,15],[30,5],[10,5],[10,15],[19.5,15],[19.5,20],[0,20]]";
    for direction in ["climb", "conventional"] {
        let machine = format!(r#", "machine": {{"direction": "{direction}"}}"#);
        let (document, _) = applied(
            &machine,
            &[closed(points, r#", "role": "part", "side": "outside""#)],
        );
        let job = job_of(&document);
        let mut found: Vec<_> = job
            .contours
            .iter()
            .map(|own| {
                (
                    own.chain.extent().size().x.round(),
                    document.entry(own.id).unwrap(),
                )
            })
            .map(|(width, entry)| (width, entry.role, entry.steering.side))
            .collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        assert_eq!(
            found,
            [
                (18.0, Some(Role::Hole), Some(BandSide::Inside)),
                (42.0, Some(Role::Part), Some(BandSide::Outside))
            ]
        );
    }
}

#[test]
fn closed_gaps_stay_closed_and_tabs_stay_open() {
    // The kerf narrows the tab in the hole's corner from 1.7 to 0.3, which is less than the gaps that are closed.
    let (document, _) = applied(
        r#", "gap": 0.5"#,
        &[
            closed(PLATE, ""),
            polygon("[[6.2,5],[15,5],[15,15],[5,15],[5,6.2]]", ""),
            polygon("[[20,10],[25,10]]", ""),
            polygon("[[25.3,10],[30,10]]", ""),
        ],
    );
    let job = job_of(&document);
    let found: Vec<_> = job
        .contours
        .iter()
        .map(|own| (own.is_open(), own.chain.extent().size().x.round()))
        .collect();
    assert_eq!(found, [(false, 42.0), (true, 8.0), (true, 10.0)]);
}

#[test]
fn the_distance_of_the_new_curves_from_the_true_cut_comes_out_of_the_tolerance() {
    let blob = r#"{"kind": "nurbs", "degree": 3, "closed": true, "points": [[0,0],[50,-9],[60,30],[20,50],[-9,20]]}"#.to_owned();
    let (document, _) = applied("", &[blob, closed("[[20,10],[30,10],[30,20]]", "")]);
    let slacks: Vec<f64> = job_of(&document)
        .contours
        .iter()
        .map(|own| own.chain.displacement)
        .collect();
    assert!(
        (1e-4..=0.01 / 31.0).contains(&slacks[0]) && slacks[1] < 1e-9,
        "{slacks:?}"
    );
}

#[test]
fn a_closed_curve_that_ends_in_a_crumb_goes_round_once() {
    let document = with_kerf(
        "",
        &[closed(
            "[[0,0],[40,0],[40,20],[-9,20],[-9,0],[-0.001,0]]",
            "",
        )],
    );
    assert!(job_of(&document).repeats.is_empty());
}

#[test]
fn a_ring_with_the_same_on_both_sides_is_shown_as_a_line() {
    let document = with_kerf(
        "",
        &[
            closed(PLATE, ""),
            closed("[[5,5],[15,5],[15,15]]", r#", "role": "part""#),
            closed("[[20,5],[30,5],[30,15]]", ""),
            closed("[[55,5],[65,5],[65,15]]", r#", "role": "hole""#),
        ],
    );
    let (job, cancel) = (job_of(&document), Cancel::default());
    let fits = job.close_fits(&cancel).unwrap();
    let silhouette = job.silhouette(
        job.parts(&cancel).unwrap(),
        &fits.iter().collect::<Vec<_>>(),
    );
    let lefts = [silhouette.edges, silhouette.marks].map(|paths| {
        paths
            .iter()
            .map(|path| path.bounds().min.x.round())
            .collect::<Vec<_>>()
    });
    assert_eq!(lefts, [[0.0, 20.0], [5.0, 55.0]]);
}
