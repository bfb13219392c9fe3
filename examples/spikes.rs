//! Smooths a signal whose sensor sometimes spikes.

use knotwork::Fit;

fn main() -> knotwork::Result<()> {
    let time: Vec<f64> = (0..300).map(|step| 0.02 * f64::from(step)).collect();
    let mut signal: Vec<f64> = time.iter().map(|time| time.sin() + 0.05 * (1e4 * time * time).sin()).collect();
    signal.iter_mut().skip(10).step_by(30).for_each(|value| *value += 25.0);

    let spline = Fit::new().robust(true).fit(&time, &signal, None)?;
    let (outliers, peak) = (spline.report().map_or(0, |report| report.outliers), spline.extrema()?[0].x);
    println!("{outliers} spikes left out; the signal peaks at {peak:.2}, at {:.2}", spline.value(peak)?);
    assert!(outliers == 10 && (peak - std::f64::consts::FRAC_PI_2).abs() < 0.05);
    Ok(())
}

#[test]
fn runs() -> knotwork::Result<()> {
    main()
}
