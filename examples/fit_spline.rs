//! Fits one spline and prints its arcs: `cargo run --no-default-features --example fit_spline`.

use arcwright::{FitError, FitOptions, Nurbs, fit};

fn main() -> Result<(), FitError> {
    let cam = Nurbs::new(
        3,
        [
            [20.0, 0.0],
            [14.0, 30.0],
            [-18.0, 12.0],
            [-18.0, -12.0],
            [10.0, -20.0],
        ],
    )
    .closed();
    let fitted = fit(&cam.into(), &FitOptions::new(0.05))?;
    for segment in fitted.path().segments() {
        let [x, y] = segment.end();
        println!(
            "to ({x:8.3}, {y:8.3}) with a bulge of {:.4}",
            segment.bulge()
        );
    }
    println!(
        "proved to be within {:.4} of the spline",
        fitted.error_bound()
    );
    Ok(())
}
