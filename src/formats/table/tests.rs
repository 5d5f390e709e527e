use super::*;
use crate::curve::{Curve, Mark, Points};
use crate::formats::drawing::{Scale, SourceUnit};

fn read(text: &str) -> Result<Drawing, FileError> {
    Ok(Table::read(text)?.drawing(None)?.0)
}

fn chosen(text: &str, names: &str) -> Result<Vec<[f64; 3]>, FileError> {
    let choice = ColumnChoice::Named(names.split(',').map(str::to_owned).collect());
    let (drawing, _) = Table::read(text)?.drawing(Some(&choice))?;
    Ok(drawing.curves[0]
        .curve
        .points()
        .iter()
        .map(|point| (*point).into())
        .collect())
}

fn curves(text: &str) -> Vec<Points<3>> {
    let points = |curve| {
        if let Curve::Points(points) = curve {
            points
        } else {
            panic!("not point data")
        }
    };
    read(text)
        .unwrap_or_else(|error| panic!("{text:?}: {error}"))
        .curves
        .into_iter()
        .map(|named| points(named.curve))
        .collect()
}

fn corners(points: &Points<3>) -> Vec<usize> {
    points.chain(0.01).unwrap().data().unwrap().corners.clone()
}

fn table(points: impl IntoIterator<Item = [f64; 2]>) -> String {
    points
        .into_iter()
        .map(|[x, y]| format!("{x} {y}\n"))
        .collect()
}

#[test]
fn every_way_of_saving_a_table_reads_the_same() {
    let clean = curves("0,0\n1.5,-2.25\n1200,-4\n");
    for text in [
        "Bracket profile, rev 2\n\nx,y\r\n0,0\r\n1.5,-2.25\r\n1200,-4\r\n\r\n",
        "X (mm);Y (mm)\n0;0\n1,5;-2,25\n1.200,0;-4\n",
        "0\t0\t\r1,5\t−2,25\t\r1200\t-4\t\r",
        "# comment\n  0   0\n1.5e0 -2.25 # note\n+1200 -4.\n",
        "0 0\n1,5 -2,25\n1200 -4",
        "\"name\",\"y\",\"x\",\"pressure\"\n\"a, b\",\"0\",\"0\",7\n\"a, b\",\"-2.25\",\"1.5\",8\n\"a, b\",\"-4\",\"1,200.0\",9\n",
        "P1,0,0\nP2,1.5,-2.25\nP3,1200,-4\n,,\n",
        "1,0,0\n2,1.5,-2.25\n3,1200,-4\n",
        "east,north,quality\n0,0,9\n1.5,-2.25,8\n1200,-4,3\n",
        "(0, 0)\n\n(1.5, -2.25)\n\n(1200, -4)\n",
        "[0, 0],\n[1.5, -2.25],\n[1200, -4]\n",
        "# exported\n# t,x,y\n9,0,0\n8,1.5,-2.25\n5,1200,-4\n",
        "% time  y [mm]  x [mm]\n9 0 0\n8 -2.25 1.5\n5 -4 1200\n",
        "Point #,Northing,Easting,Desc\n7,0,0,a\n9,-2.25,1.5,b\n15,-4,1200,c\n",
        "101,0,0\n102,1.5,-2.25\n103,1200,-4\n",
        "No,Station,Offset\n10,0,0\n20,1.5,-2.25\n35,1200,-4\n",
        "name,x,y\n\"1 C, 2 um, 3 4 #5\",0,0\n\"1 C, 2 um, 3 4 #5\",1.5,-2.25\n\"1 C, 2 um, 3 4 #5\",1200,-4\n",
        "\"y\n(mm)\",\"x\n(mm)\"\n0,0\n-2.25,1.5\n-4,1200\n",
        "x,y\n0.00,0.00\n1.50,(2.25)\n\"1,200.00\",(4.00)\n",
        "0 (0)\n1.5 -2.25\n1200 ( -4 )\n",
        "x;y\n0;0\n1,5;-2,25\n1 200;-4\n",
        "0D+00 0D+00\n1.5D+00 -225D-02\n1.2D+03 -4\n",
        "WING 12 .25 SPAN\n0 0\n1.5 -2.25\n1200 -4\n",
        "Section\n-2.0 3.0 -2.5 3.0\n0 0\n1.5 -2.25\n1200 -4\n",
        "0 0 start\n1.5 -2.25\n1200 -4\n",
    ] {
        assert_eq!(curves(text), clean, "{text:?}");
    }
}

#[test]
fn a_damaged_row_names_its_line() {
    for (text, words) in [
        ("x,y\n0,0\n1,abc\n2,2", "line 3, column 2: \"abc\""),
        ("x,y\n0,0\n1,\n2,2", "line 3, column 2: a number is missing"),
        ("1O,4\n0,0\n2,2", "line 1, column 1"),
        ("0;0\n1.5;2,5\n3;3", "line 2, column 2"),
        ("0,0\n1,5,2,5\n3,3", "line 2: 4 numbers"),
        ("0,0\n1,NaN\n3,3", "line 2, column 2"),
        ("0,0\n1,1\n\n5,5", "line 4: a curve needs at least 2 points"),
        ("just some words", "no line holds an x and a y"),
        (
            "lat,lon\n52.1,4.3\n52.2,4.4",
            "line 1: latitude and longitude are angles, not lengths; project them first",
        ),
        ("1.0 ......\n0.5 0.1\n0 0\n0.5 ......", "line 4, column 2"),
    ] {
        let message = read(text).err().unwrap().to_string();
        assert!(message.contains(words), "{text:?}: {message}");
    }
}

#[test]
fn empty_lines_and_names_part_curves_and_headings_give_units_and_tangents() {
    assert_eq!(curves("0,0\n1,1\n\n\n2,2\n3,1\n4,0").len(), 2);
    let text = "curve,x [in],y [in],tx,ty\na,0,0,0,2\na,1,1,,\nb,2,2,,\nb,3,1,,";
    let drawing = read(text).unwrap();
    assert_eq!(
        (drawing.scale, &*drawing.curves[1].attributes.name),
        (Scale::Unit(SourceUnit::In), "b")
    );
    assert_eq!(
        curves(text)[0].marks,
        [Mark::Tangent([0.0, 2.0, 0.0].into()), Mark::Free]
    );
}

#[test]
fn corners_are_found_where_a_turn_stands_out() {
    // A repeated point is the same corner.
    let square = &curves("0,0\n4,0\n4,0\n4,4\n0,4\n0,0")[0];
    assert_eq!(
        (corners(square), square.closure.is_closed()),
        (vec![0, 1, 2, 3, 4], true)
    );
    let circle = (0..12)
        .map(|step| f64::from(step) * 0.5)
        .map(|angle| [angle.cos(), angle.sin()]);
    assert_eq!(corners(&curves(&table(circle))[0]), [0; 0]);
    let roof = (-9..=9).map(f64::from).map(|x| [x, -0.2 * x.abs()]);
    assert_eq!(corners(&curves(&table(roof))[0]), [9]);
    let noisy = (0..400)
        .map(f64::from)
        .map(|i| [i * 0.01, 0.01 * (i * i * 0.37).sin()]);
    assert_eq!(corners(&curves(&table(noisy))[0]), [0; 0]);
}

#[test]
fn both_airfoil_orders_give_a_sharp_tail_and_a_round_nose() {
    let surface = |side: f64| {
        (0..=8)
            .map(move |step| (f64::from(step) / 8.0).powi(2))
            .map(move |x| [x, side * 0.1 * x.sqrt() * (1.0 - x) + 0.0])
    };
    let selig = curves(&format!(
        "NACA 0008\n{}{}",
        table(surface(1.0).rev()),
        table(surface(-1.0).skip(1))
    ));
    assert_eq!(
        curves(&format!(
            "A WING\n 9. 9.\n\n{}\n{}",
            table(surface(1.0)),
            table(surface(-1.0))
        )),
        selig
    );
    assert_eq!((corners(&selig[0]), selig[0].points[0].x), (vec![0], 1.0));
}

#[test]
fn a_damaged_first_point_is_never_passed_over_in_silence() {
    for cell in ["n/a", "", "#DIV/0!", "０"] {
        let error = read(&format!("x,y\n{cell},0\n1,2\n4,3\n"))
            .err()
            .unwrap()
            .to_string();
        assert!(error.starts_with("line 2"), "{cell}: {error}");
    }
    assert_eq!(
        read("n/a,0\n1,2\n4,3\n").unwrap().notices,
        ["line 1 was taken for a title"]
    );
}

#[test]
fn an_empty_line_does_not_strand_a_point() {
    assert_eq!(
        curves("x,y\n0,0\n\n1,2\n4,3\n ,\n6,3\n"),
        curves("x,y\n0,0\n1,2\n4,3\n6,3\n")
    );
}

#[test]
fn units_are_read_from_headings_and_from_a_row_below_them() {
    for (header, millimetres, y) in [
        ("x_m,y_m", 1000.0, 2.0),
        ("X [in],Y [in]", 25.4, 2.0),
        ("x in mm,y in mm", 1.0, 2.0),
        ("x (µm),y (µm)", 0.001, 2.0),
        ("x,y\ncm,cm", 10.0, 2.0),
        ("x (mm),y (cm)", 1.0, 20.0),
        ("Station (ft),Offset (ft)", 304.8, 2.0),
    ] {
        let drawing = read(&format!("{header}\n0,0\n1,2\n")).unwrap();
        assert_eq!(
            (
                drawing.scale.reading().0,
                drawing.curves[0].curve.points()[1].y
            ),
            (millimetres, y),
            "{header}"
        );
    }
}

#[test]
fn angle_and_radius_become_x_and_y_with_a_notice() {
    for (text, unit) in [
        ("angle,radius\n0,2\n90°,3\n180,2", "degrees"),
        ("r,theta\n2,0\n3,1.5707963268\n2,3.14", "radians"),
    ] {
        let drawing = read(text).unwrap();
        assert!(
            (drawing.curves[0].curve.points()[1] - crate::geometry::Vector::<3>::y() * 3.0).norm()
                < 1e-9
        );
        assert!(drawing.notices[0].contains(unit), "{:?}", drawing.notices);
    }
}

#[test]
fn chosen_columns_override_the_header() {
    let text = "lat,lon,Depth [mm],x,y\n1,2,3,4,5\n6,7,8,9,10\n";
    assert_eq!(chosen(text, "LON,lat").unwrap()[1], [7.0, 6.0, 0.0]);
    assert_eq!(chosen(text, "5,4,depth").unwrap()[0], [5.0, 4.0, 3.0]);
    for (names, words) in [
        ("x,w", "no column \"w\""),
        ("x,6", "columns 1 to 5"),
        ("x,x", "different"),
        ("x", "two or three"),
    ] {
        assert!(
            chosen(text, names).unwrap_err().to_string().contains(words),
            "{names}"
        );
    }
}

#[test]
fn changing_the_role_of_a_column_always_leaves_a_plane() {
    let (_, roles) = Table::read("t,x,y\n0,1,2\n3,4,5")
        .unwrap()
        .drawing(None)
        .unwrap();
    let after = |column, role| {
        roles
            .changed(column, role)
            .map(|roles| [0, 1, 2].map(|column| roles.of(column)))
    };
    assert_eq!(after(1, Role::Y), Some([Role::Unused, Role::Y, Role::X]));
    assert_eq!(after(0, Role::X), Some([Role::X, Role::Unused, Role::Y]));
    assert_eq!(
        after(1, Role::Radius),
        Some([Role::Unused, Role::Radius, Role::Degrees])
    );
    assert_eq!(after(2, Role::Unused), None);
}

/// The points of the first curve, in millimetres.
fn true_points(text: &str) -> Vec<[f64; 2]> {
    let drawing = read(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let size = |value: f64| crate::geometry::rounded(value * drawing.scale.reading().0, 9);
    let points = drawing.curves[0].curve.points();
    points.iter().map(|at| [size(at.x), size(at.y)]).collect()
}

#[test]
fn cells_with_units_are_read_at_their_true_size() {
    for text in [
        "0mm\t0mm\t0mm\n12.7mm\t-25.4mm\t0mm\n304.8mm\t76.2mm\t0mm",
        "0 in 0 in\n0.5 in -1 in\n12 in 3 in",
        "0 in., 0 in.\n.5 in., -1 in.\n12 IN, 3 inches",
        "0\",0\"\n0.5\",-1\"\n12\",3\"",
        "0\" 0\"\n0.5\" -1\"\n12\" 3\"",
        "0 \" 0 \"\n0.5 \" -1 \"\n12 \" 3 \"",
        "x,y\n0,0\n\"0.5\"\"\",\"-1\"\"\"\n1',3″",
        "0;0\n1,27 cm;-25,4 mm\n0,3048 m;76 200 µm",
        "0mm,0mm\n12.7,-25.4\n304.8,76.2",
        "x (mm),y (in)\n0,0\n0.5in,-1\n304.8,76.2mm",
        "x,y,unit\n0,0,in\n0.5,-1,in\n30.48,7.62,cm",
        "Plate 100mm 50mm\n0 0\n12.7 -25.4\n304.8 76.2",
        "3in,0,0\n3in,12.7,-25.4\n3in,304.8,76.2",
    ] {
        let expected = [[0.0, 0.0], [12.7, -25.4], [304.8, 76.2]];
        assert_eq!(true_points(text), expected, "{text:?}");
    }
    let notices = read("x (mm),y\n0,0\n1in,2mm").unwrap().notices;
    assert!(notices[1].starts_with("line 3: \"1in\" was read in its own"));
}

#[test]
fn a_length_that_could_be_misread_is_refused() {
    for (text, words) in [
        ("0,0\n1in,2in\n3,4in", "line 3, column 1: \"3\" has no unit"),
        ("1mm,1cm\n2mm,2", "line 2, column 2: \"2\" has no unit"),
        ("0,0\n5'6\",1'\n1',1'", "line 2, column 1: \"5'6"),
        ("0' 0\" 0' 0\"\n5' 6\" 1' 2\"", "one decimal number"),
        ("0,0\n1/2\",1 3/4\"\n1\",1\"", "one decimal number"),
        ("0mm,0mm\n1mm,1mm\n2yd,2yd\n3mm,3mm", "line 3, column 1"),
        ("angle,r\n0,1mm\n9mm,2mm", "line 3, column 1: an angle"),
    ] {
        let message = read(text).err().expect(text).to_string();
        assert!(message.contains(words), "{text:?}: {message}");
    }
}

#[test]
fn a_name_in_the_first_row_alone_keeps_its_point() {
    let clean = curves("9,1\n14,4\n20,6\n30,5");
    for text in [
        "name,x,y\nkeel,9,1\n,14,4\n,20,6\n,30,5",
        "keel\t9\t1\n\t14\t4\n\t20\t6\n\t30\t5",
        "x;y;name\n9;1;keel\n14;4;\n20;6;\n30;5;",
        "name,x,y\nkeel,9,1\n,,\n,14,4\n,20,6\n,30,5",
        "name,x,y,w\nkeel,9,1,0\n,14,4,?\n,20,6,?\n,30,5,?",
        "keel,9,1\n14,4\n20,6\n30,5",
        "keel 9 1\n     14 4\n     20 6\n     30 5",
        "name x y\nkeel 9 1\n14 4\n20 6\n30 5",
        "y x\nkeel 1 9\n4 14\n6 20\n5 30",
    ] {
        assert_eq!(curves(text), clean, "{text:?}");
        assert_eq!(read(text).unwrap().curves[0].attributes.name, "keel");
    }
    assert_eq!(true_points("far,900,0\n,3,1\n,2,1\n,0,0")[0], [900.0, 0.0]);
    assert_eq!(curves("left rib 0 0\n1 1\n2 1\nspar 5 5\n6 7").len(), 2);
    let titled = "NACA 64 212\n100 0\n80 3\n50 6\n20 5\n0 0";
    assert_eq!(true_points(titled)[0], [100.0, 0.0]);
}

#[test]
fn a_column_of_numbers_that_is_not_used_is_named() {
    for (text, words) in [
        ("x,y top,y base\n0,1,2\n3,4,5", "column 3 (\"y base\") were"),
        ("x,y,y\n0,1,\n3,4,5", "as in --columns 1,3"),
        ("y base,x,y\n0,1,2\n3,4,5", "column 1 (\"y base\")"),
        ("t,x,y\n0,1,2\n3,4,5", "as in --columns 1,3"),
        ("x,y,dx\n0,1,1\n3,4,5", "column 3 (\"dx\")"),
        ("0 1 2 3\n7 4 5 6", "column 3 and column 4 were"),
        ("a,b,c\n0,1,2\n3,4,5", "column 3 (\"c\")"),
    ] {
        let notices = read(text).unwrap().notices.join("\n");
        assert!(notices.contains(words), "{text:?}: {notices}");
    }
    let all_used = read("part,x,y,tx,ty,note\n1,0,0,1,0,a\n1,3,4,0,1,b").unwrap();
    assert_eq!(all_used.notices, [""; 0]);
}
