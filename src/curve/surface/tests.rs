use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};
use std::sync::Arc;

use super::*;
use crate::curve::{Body, Chain};

/// A profile of (radius, z, weight) turned about the z axis.
fn revolved(degree: usize, profile: &[[f64; 3]], knots: Option<Vec<f64>>) -> Surface {
    let round = [
        [1, 0],
        [1, 1],
        [0, 1],
        [-1, 1],
        [-1, 0],
        [-1, -1],
        [0, -1],
        [1, -1],
        [1, 0],
    ]
    .map(|point| point.map(f64::from));
    let pairs = profile
        .iter()
        .flat_map(|row| round.iter().map(move |point| (row, point)));
    let (points, weights) = pairs
        .map(|([radius, z, weight], [x, y])| {
            (
                Vector::from([radius * x, radius * y, *z]),
                weight * if x * y == 0.0 { 1.0 } else { FRAC_1_SQRT_2 },
            )
        })
        .unzip();
    let turn = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).to_vec();
    Surface {
        weights,
        knots: [knots, Some(turn)],
        ..Surface::new([degree, 2], 9, points)
    }
}

/// Of radius 10, about the origin.
fn sphere() -> Surface {
    let profile = [
        [0.0, -10.0, 1.0],
        [10.0, -10.0, FRAC_1_SQRT_2],
        [10.0, 0.0, 1.0],
        [10.0, 10.0, FRAC_1_SQRT_2],
        [0.0, 10.0, 1.0],
    ];
    revolved(
        2,
        &profile,
        Some([0, 0, 0, 1, 1, 2, 2, 2].map(f64::from).to_vec()),
    )
}

/// Of radius 10, from z = 0 to 20.
fn cylinder() -> Surface {
    revolved(1, &[[10.0, 0.0, 1.0], [10.0, 20.0, 1.0]], None)
}

/// A Bézier patch over a square of side 10, with these heights.
fn terrain<const N: usize>(heights: [[f64; N]; N]) -> Surface {
    let step = 10.0 / (N - 1) as f64;
    let points = (0..N * N).map(|index| {
        [
            (index / N) as f64 * step,
            (index % N) as f64 * step,
            heights[index / N][index % N],
        ]
        .into()
    });
    Surface::new([N - 1; 2], N, points.collect())
}

const TOLERANCE: f64 = 1e-4;

fn chains(surface: Surface, passes: Passes) -> Result<Vec<Arc<Chain<3>>>, CurveError> {
    Body::Surface(Surface { passes, ..surface }).chains(TOLERANCE, &|| false)
}

fn sections(surface: Surface, normal: [f64; 3], spacing: f64) -> Vec<Arc<Chain<3>>> {
    chains(surface, Passes::Sections { normal, spacing }).unwrap()
}

fn samples(chain: &Chain<3>) -> Vec<Vector<3>> {
    (0..=3000)
        .map(|step| chain.point(chain.whole().at(f64::from(step) / 3000.0)) + chain.origin)
        .collect()
}

fn length(chain: &Chain<3>) -> f64 {
    samples(chain)
        .windows(2)
        .map(|leg| (leg[1] - leg[0]).norm())
        .sum()
}

#[test]
fn sections_of_a_sphere_are_whole_circles_within_their_slack() {
    // The planes at ±10 only touch it, and some of the others hold its seam or pass through its
    // poles.
    for normal in [
        [0.0, 0.0, 1.0],
        [1.0, 0.0, 0.0],
        [0.0, 1.0, 0.0],
        [1.0, 2.0, 3.0],
        [-1.0, 1.0, 0.0],
    ] {
        let found = sections(sphere(), normal, 2.5);
        let unit = Vector::from(normal).normalize();
        assert_eq!(found.len(), 7, "{normal:?}");
        for (chain, level) in found.iter().zip((-3..=3).map(|step| 2.5 * f64::from(step))) {
            let radius = (100.0 - level * level).sqrt();
            let miss = samples(chain)
                .iter()
                .map(|point| {
                    ((point - unit * level).norm() - radius)
                        .abs()
                        .hypot(point.dot(&unit) - level)
                })
                .fold(0.0, f64::max);
            assert!(
                miss <= chain.displacement && chain.displacement < TOLERANCE / 100.0,
                "{normal:?} at {level}: {miss} against {}",
                chain.displacement
            );
            assert!(
                chain.closure.is_closed() && (length(chain) / (TAU * radius) - 1.0).abs() < 1e-4,
                "{normal:?} at {level}"
            );
            assert!(
                chain.pieces.iter().all(|piece| piece.corner == 0.0),
                "{normal:?} at {level}"
            );
        }
    }
}

#[test]
fn a_loop_smaller_than_a_cell_is_found() {
    let found = sections(sphere(), [1.0, 2.0, 3.0], 9.9999);
    assert_eq!(found.len(), 3);
    assert!((length(&found[2]) / (TAU * (100.0 - 9.9999_f64.powi(2)).sqrt()) - 1.0).abs() < 1e-3);
}

#[test]
fn sections_of_a_cylinder_are_its_rims_and_pairs_of_lines() {
    let rings = sections(cylinder(), [0.0, 0.0, 1.0], 10.0);
    assert!(rings.len() == 3 && rings.iter().all(|ring| ring.closure.is_closed()));
    let lines = sections(cylinder(), [1.0, 0.0, 0.0], 5.0);
    assert_eq!(lines.len(), 6);
    assert!(lines.iter().all(|line| {
        (length(line) - 20.0).abs() < 1e-9
            && samples(line)
                .iter()
                .all(|point| (point.xy().norm() - 10.0).abs() <= line.displacement)
    }));
}

#[test]
fn a_saddle_gives_two_pieces_at_each_level() {
    let found = sections(terrain([[5.0, -5.0], [-5.0, 5.0]]), [0.0, 0.0, 1.0], 2.0);
    assert_eq!(found.len(), 10);
    for chain in &found {
        let off = |point: &Vector<3>| ((point.x - 5.0) * (point.y - 5.0) / 5.0 - point.z).abs();
        assert!(
            samples(chain)
                .iter()
                .all(|point| off(point) <= 1.5 * chain.displacement)
        );
    }
}

#[test]
fn planes_through_and_beside_a_saddle_are_followed() {
    for lift in [0.0, 1e-12, -1e-9, 1e-6, -1e-4, 1e-2] {
        // The second has its two lines across the net's.
        for heights in [
            [[5.0, 0.0, -5.0], [0.0, 0.0, 0.0], [-5.0, 0.0, 5.0]],
            [[0.0, 4.0, 0.0], [-4.0, 0.0, -4.0], [0.0, 4.0, 0.0]],
            [[3.0, 0.0, -7.0], [0.0, 0.0, 0.0], [-3.0, 0.0, 7.0]],
        ] {
            let found = sections(
                terrain(heights.map(|row| row.map(|height| height + lift))),
                [0.0, 0.0, 1.0],
                100.0,
            );
            let total: f64 = found.iter().map(|chain| length(chain)).sum();
            assert!((19.0..28.3).contains(&total), "{lift} {heights:?}: {total}");
        }
    }
}

#[test]
fn degenerate_surfaces_give_passes_or_a_reason() {
    let flat = || terrain([[0.0; 3]; 3]);
    let error = chains(
        flat(),
        Passes::Sections {
            normal: [0.0, 0.0, 1.0],
            spacing: 1.0,
        },
    )
    .unwrap_err();
    assert!(error.to_string().contains("only touch"), "{error}");
    assert_eq!(sections(flat(), [1.0, 0.0, 0.0], 2.0).len(), 6);
    // The two poles are no passes.
    assert_eq!(
        chains(
            sphere(),
            Passes::Isocurves {
                count: 5,
                along: Along::Rows
            }
        )
        .unwrap()
        .len(),
        3
    );
    let point = Surface::new([1, 1], 2, vec![Vector::zeros(); 4]);
    for passes in [
        Passes::default(),
        Passes::Scallop {
            height: 0.1,
            radius: 1.0,
            along: Along::Rows,
        },
        Passes::Sections {
            normal: [1.0; 3],
            spacing: 1.0,
        },
    ] {
        assert!(chains(point.clone(), passes).is_err());
    }
    assert!(
        chains(
            sphere(),
            Passes::Sections {
                normal: [1.0; 3],
                spacing: 1e-9
            }
        )
        .unwrap_err()
        .to_string()
        .contains("10000 planes")
    );
}

/// The ridge that a ball of radius 3 leaves outside a circle of radius 10, between contacts `angle`
/// apart.
fn ridge_on_a_circle(angle: f64) -> f64 {
    13.0 * (angle / 2.0).cos() - (9.0 - (13.0 * (angle / 2.0).sin()).powi(2)).sqrt() - 10.0
}

#[track_caller]
fn assert_ridges(
    surface: Surface,
    along: Along,
    ridge: impl Fn(Vector<3>, Vector<3>) -> f64,
) -> usize {
    let passes = Surface {
        passes: Passes::Scallop {
            height: 0.01,
            radius: 3.0,
            along,
        },
        ..surface
    }
    .passes(TOLERANCE, &|| false)
    .unwrap();
    let middles: Vec<Vector<3>> = passes
        .iter()
        .map(|pass| pass.pieces().pop().unwrap().start())
        .collect();
    let ridges: Vec<f64> = middles
        .windows(2)
        .map(|pair| ridge(pair[0], pair[1]))
        .collect();
    assert!(
        ridges.iter().all(|ridge| *ridge <= 0.01 * (1.0 + 1e-6)),
        "{ridges:?}"
    );
    assert!(
        ridges[..ridges.len() - 1]
            .iter()
            .all(|ridge| *ridge > 0.0098),
        "{ridges:?}"
    );
    ridges.len()
}

#[test]
fn scallops_match_the_closed_forms_for_a_cylinder_and_a_sphere() {
    let round = assert_ridges(cylinder(), Along::Columns, |a, b| {
        ridge_on_a_circle(a.xy().angle(&b.xy()))
    });
    assert_ridges(cylinder(), Along::Rows, |a, b| {
        3.0 - (9.0 - (b.z - a.z).powi(2) / 4.0).sqrt()
    });
    let meridians = assert_ridges(sphere(), Along::Columns, |a, b| {
        ridge_on_a_circle(a.angle(&b))
    });
    let parallels = assert_ridges(sphere(), Along::Rows, |a, b| ridge_on_a_circle(a.angle(&b)));
    assert!(meridians.abs_diff(round) <= 1 && ridge_on_a_circle(PI / parallels as f64) <= 0.01);
}

#[test]
fn a_section_runs_into_an_edge_that_lies_in_its_plane() {
    for heights in [
        [[6, -6, 6, -3], [-3, 6, 6, 0], [6, -6, 3, 6], [0; 4]],
        [[-6, 3, 0, 0], [0, 3, -3, -6], [-6, -3, 0, 6], [3; 4]],
        [[-6, 3, 0, 0], [0, -6, 3, 0], [-6, 6, 0, 0], [0, -6, 0, 0]],
    ] {
        let surface = terrain(heights.map(|row| row.map(f64::from)));
        let (normal, spacing) = ([0.0, 0.0, 1.0], 1.0);
        chains(surface, Passes::Sections { normal, spacing }).unwrap();
    }
}

#[test]
fn sections_of_random_terrain_are_whole_and_on_it() {
    use proptest::prelude::RngExt;
    use proptest::test_runner::{RngAlgorithm, TestRng};

    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[5; 32]);
    let cases = 12 * std::env::var("ARCWRIGHT_CASES").map_or(1, |factor| factor.parse().unwrap());
    let mut refused = 0;
    for _ in 0..cases {
        // Whole heights put planes through peaks, saddles and corners.
        let heights =
            [[0; 4]; 4].map(|row| row.map(|_| f64::from(random.random_range(-2..=2_i8)) * 3.0));
        let surface = terrain(heights);
        let sheet = Sheet::new(&surface);
        let found = chains(
            surface.clone(),
            Passes::Sections {
                normal: [0.0, 0.0, 1.0],
                spacing: 1.0,
            },
        );
        if let Err(error) = &found {
            // A section that runs into an edge which lies in its plane may be refused.
            refused += 1;
            assert!(
                error.to_string().contains("grazes") && refused <= cases / 100,
                "{heights:?}: {error}"
            );
        }
        for chain in found.unwrap_or_default() {
            let is_on_an_edge = |u: f64| {
                ((chain.point(u) + chain.origin).xy().add_scalar(-5.0).amax() - 5.0).abs() < 1e-6
            };
            assert!(
                chain.closure.is_closed() || is_on_an_edge(0.0) && is_on_an_edge(chain.whole().to),
                "{heights:?}"
            );
            for point in samples(&chain).into_iter().step_by(20) {
                let contact = sheet.at(point.xy() / 10.0);
                let off = (contact.point - point)
                    .dot(&contact.area().normalize())
                    .abs();
                assert!(
                    off <= chain.displacement,
                    "{heights:?}: {off} at {point:?}, with a slack of {}",
                    chain.displacement
                );
            }
        }
    }
}
