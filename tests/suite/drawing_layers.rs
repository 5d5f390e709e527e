//! Layers, colours, names and the page, from a drawing to the files that are written.

use serde_json::{Value, json};

use crate::cli::{Sandbox, paths};
use crate::dxf_files::file;

const LAYERED: &str = r##"{"version": 2, "page": [[0, 0], [80, 50]],
  "layers": [{"name": "Cut", "colour": "#ff0000"}, {"name": "Notes", "export": false}, {"name": "Off", "hidden": true}],
  "curves": [
    {"kind": "nurbs", "name": "édge <1>", "layer": "Cut", "degree": 1, "points": [[1, 1], [9, 1]]},
    {"kind": "nurbs", "name": "tab", "layer": "cut", "colour": "#00ff00", "degree": 1, "points": [[9, 1], [9, 5]]},
    {"kind": "nurbs", "name": "loose", "degree": 1, "points": [[1, 7], [9, 7]]},
    {"kind": "nurbs", "name": "note", "layer": "Notes", "degree": 1, "points": [[1, 9], [9, 9]]},
    {"kind": "nurbs", "name": "spare", "layer": "Off", "degree": 1, "points": [[1, 11], [9, 11]]}]}"##;

/// The name, the layer and the colour of each curve of a file, and where it starts.
fn described(sandbox: &Sandbox, arguments: &str) -> Value {
    let document = sandbox
        .run(&format!("fit {arguments} --format nurbs"))
        .json();
    let describe = |curve: &Value| {
        let layer = document["layers"]
            .as_array()
            .into_iter()
            .flatten()
            .find(|layer| layer["name"] == curve["layer"]);
        let colour = curve.get("colour").or(layer.map(|layer| &layer["colour"]));
        let start = [0, 1].map(|axis| curve["points"][0][axis].as_f64().unwrap().round() as i64);
        json!([curve["name"], curve["layer"], colour, start])
    };
    document["curves"]
        .as_array()
        .unwrap()
        .iter()
        .map(describe)
        .collect()
}

#[test]
fn every_drawing_format_keeps_layers_colours_and_names() {
    let sandbox = Sandbox::with("a.json", LAYERED);
    let expected = json!([
        ["édge <1>", "Cut", "#ff0000", [1, 1]],
        ["tab", "Cut", "#00ff00", [9, 1]],
        ["loose", null, null, [1, 7]]
    ]);
    assert_eq!(described(&sandbox, "a.json"), expected);
    for (name, flags) in [("b.svg", ""), ("b.dxf", "")] {
        let ran = sandbox.run(&format!("fit a.json -o {name} {flags}"));
        assert!(
            ran.stderr.contains("1 hidden curve left out")
                && ran.stderr.contains("layers that are not exported")
        );
        assert_eq!(described(&sandbox, name), expected, "{name}");
        assert_eq!(sandbox.run(&format!("check a.json {name}")).status, 0);
    }
    let corner = &sandbox.run("fit b.svg --format nurbs").json()["page"][1];
    assert!((corner[0].as_f64().unwrap() - 80.0).hypot(corner[1].as_f64().unwrap() - 50.0) < 1e-9);
}

#[test]
fn r12_has_only_what_r12_knows() {
    let sandbox = Sandbox::with(
        "a.json",
        LAYERED.replace("Cut", "a/b").replace("cut", "a/b"),
    );
    let ran = sandbox.run("fit a.json --format dxf --dxf-version r12");
    let groups: Vec<&str> = ran.stdout.lines().map(str::trim).collect();
    let corner = groups.iter().position(|line| *line == "$EXTMAX").unwrap();
    assert_eq!(
        [2, 4].map(|step| groups[corner + step].parse::<f64>().unwrap()),
        [9.0, 7.0]
    );
    assert!(
        groups.contains(&"AC1009")
            && !groups.contains(&"LWPOLYLINE")
            && ran.stderr.contains("\"a/b\" is written as \"A_B\"")
    );
    sandbox.put("b.dxf", &ran.stdout);
    assert_eq!(
        described(&sandbox, "b.dxf")[1],
        json!(["tab", "A_B", "#00ff00", [9, 1]])
    );
}

#[test]
fn layers_are_chosen_by_name_even_if_they_are_hidden() {
    let layers = "0 SECTION,2 TABLES,0 TABLE,2 LAYER,0 LAYER,2 Maße,62 5,290 0,0 ENDTAB,0 ENDSEC";
    let sandbox = Sandbox::with(
        "a.dxf",
        file(
            layers,
            "0 CIRCLE,10 0,20 0,40 1,0 LINE,8 maße,10 0,20 0,30 4,11 5,21 0,31 4",
        ),
    );
    sandbox.put("a.json", LAYERED);
    for (arguments, count) in [
        ("a.dxf", 1),
        ("a.dxf --layer 0 --layer Maße --flatten", 2),
        ("a.json --layer off --layer NOTES", 2),
    ] {
        assert_eq!(
            paths(
                &sandbox
                    .run(&format!("fit {arguments} --format json"))
                    .json()
            )
            .len(),
            count,
            "{arguments}"
        );
    }
    assert_eq!(
        described(&sandbox, "a.dxf --layer maße"),
        json!([["Maße", "Maße", "#0000ff", [0, 0]]])
    );
    let ran = sandbox.run("fit a.dxf --layer cut");
    assert!(ran.status == 1 && ran.stderr.contains("the layers are \"0\", \"Maße\""));
}
