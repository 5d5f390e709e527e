//! Holds the reader to LinuxCNC's own interpreter, move for move.

use std::process::Command;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

use super::read;
use crate::motion::Pace;

/// A small number, in one of the ways that a program may write it.
fn value() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        (-2000..2000).prop_map(|hundredths| format!("{:.2}", f64::from(hundredths) / 100.0)),
        (1..4).prop_map(|number| format!("#{number}")),
        Just("-#<width>".to_owned())
    ];
    leaf.prop_recursive(3, 8, 3, |inner| {
        let operator = || prop::sample::select(vec!["+", "-", "*0.1*", "/7+", " MOD 3 -", " GT "]);
        prop_oneof![
            (
                inner.clone(),
                operator(),
                inner.clone(),
                operator(),
                inner.clone()
            )
                .prop_map(|(a, first, b, second, c)| format!("[{a}{first}{b}{second}{c}]")),
            (
                prop::sample::select(vec!["SIN", "cos", "ABS", "FIX", "FUP", "ROUND"]),
                inner.clone()
            )
                .prop_map(|(name, a)| format!("{name}[{a}]")),
            (inner.clone(), inner)
                .prop_map(|(a, b)| format!("[ATAN[{a}]/[2+ABS[{b}]]/9-SQRT[2]**3]")),
        ]
    })
}

fn block() -> impl Strategy<Value = String> {
    (
        0..9_usize,
        [value(), value(), value()],
        prop::sample::select(vec![73, 81, 82, 83, 85, 89]),
        98..100,
        1..3,
    )
        .prop_map(|(kind, [a, b, c], cycle, retract, repeats)| {
            let more = match cycle {
                73 | 83 => "Q1.3",
                82 | 89 => "P0.1",
                _ => "",
            };
            match kind {
                0 => format!("G0 X{a} Y{b} Z{c}"),
                1 => format!("g1 x{a} z{b} (a comment)"),
                2 => format!("G91 G1 Y{a}\nG90"),
                3 => format!("#1={a} #2=#1 #<width>={b} G1 X#1"),
                4 => format!("G91 G2 X[2+ABS[{a}]] I[1+ABS[{a}]/2] J{b}\nG90"),
                5 => format!("G91 G3 X3 Y4 Z{a} R[3+ABS[{b}]]\nG90"),
                6 => format!("G{retract} G{cycle} X{a} Y{b} R2 Z-3 {more}\nX{c}\nY{c} Z-4\nG80"),
                7 => format!("G91 G{retract} G{cycle} X{a} R-1 Z-3 L{repeats} {more}\nG90 G80"),
                _ => format!("G92 X{a}\nG1 X{b}\nG92.1\nG1 X{c}"),
            }
        })
        .prop_filter("LinuxCNC reads no longer line", |block| {
            block.lines().all(|line| line.len() < 250)
        })
}

/// Whether each move of LinuxCNC is a rapid, and where it ends.
fn interpreted(program: &str) -> Vec<(bool, [f64; 3])> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.nc");
    std::fs::write(&path, program).unwrap();
    let output = Command::new("rs274")
        .arg("-g")
        .arg(&path)
        .env("HOME", folder.path())
        .current_dir(folder.path())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{program}\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let mut shift = 0.0;
    let mut moves = Vec::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        let Some((name, arguments)) = line.split_once('(') else {
            continue;
        };
        let numbers: Vec<f64> = arguments
            .split([',', ')'])
            .filter_map(|number| number.trim().parse().ok())
            .collect();
        match name.rsplit(' ').next() {
            Some("SET_G92_OFFSET") => shift = numbers[0],
            Some(name @ ("STRAIGHT_TRAVERSE" | "STRAIGHT_FEED")) => moves.push((
                name == "STRAIGHT_TRAVERSE",
                [numbers[0] + shift, numbers[1], numbers[2]],
            )),
            Some("ARC_FEED") => moves.push((false, [numbers[0] + shift, numbers[1], numbers[5]])),
            _ => {}
        }
    }
    moves
}

#[test]
#[ignore = "needs rs274, from Debian's linuxcnc-uspace"]
fn random_programs_are_read_as_linuxcnc_reads_them() {
    /// LinuxCNC prints four decimals.
    const PRINTED: f64 = 2e-4;
    let is_near = |a: [f64; 3], b: [f64; 3]| (0..3).all(|axis| (a[axis] - b[axis]).abs() < PRINTED);
    let mut runner = TestRunner::deterministic();
    for _ in 0..100 {
        let blocks = prop::collection::vec(block(), 12)
            .new_tree(&mut runner)
            .unwrap()
            .current();
        let program = format!(
            "G21 G17 F100 S100 M3\n#1=1.5 #2=-4 #3=7 #<width>=2\nG0 X1 Y1 Z9\n{}\nM2\n",
            blocks.join("\n")
        );
        let ours = read(&program)
            .unwrap()
            .moves
            .into_iter()
            .map(|step| (step.pace != Pace::Feed, step.to.into()));
        let [ours, theirs] =
            [ours.collect(), interpreted(&program)].map(|mut moves: Vec<(bool, [f64; 3])>| {
                moves.dedup_by(|later, earlier| is_near(later.1, earlier.1));
                moves
            });
        let difference = ours
            .iter()
            .zip(&theirs)
            .position(|(own, other)| own.0 != other.0 || !is_near(own.1, other.1));
        assert!(
            difference.is_none() && ours.len() == theirs.len(),
            "{program}\nmove {difference:?}\n{ours:?}\n{theirs:?}"
        );
    }
}
