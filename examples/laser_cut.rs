//! Turns a drawing into a checked program for a laser:
//! `cargo run --no-default-features --example laser_cut -- part.svg part.nc`.

use std::error::Error;

use arcwright::{
    Cancel, CheckOptions, Controller, Document, Format, ImportOptions, Machine, Preset, Toolpath,
};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [drawing, program] = &arguments[..] else {
        return Err("give a drawing, and a name for the program".into());
    };
    let import = Document::import(drawing, &ImportOptions::default())?;
    let mut document = import.document;
    document.set_kerf(0.15)?;
    document.set_machine(Machine::new(Preset::Laser, Some(Controller::Grbl)))?;

    let cancel = Cancel::default();
    let export = document.export(Format::Gcode, &cancel)?;
    for notice in import.notices.iter().chain(&export.notices) {
        eprintln!("notice: {notice}");
    }
    std::fs::write(program, &export.bytes)?;
    println!(
        "{}",
        document.check(&Toolpath::open(program)?, &CheckOptions::default(), &cancel)?
    );
    Ok(())
}
