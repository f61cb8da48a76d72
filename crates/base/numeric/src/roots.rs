//! Roots of functions that are costly to evaluate.

/// The root of a function that falls through 0 between two points, given with their values. By the Illinois method.
pub fn root_between(mut falling: impl FnMut(f64) -> f64, mut ends: [(f64, f64); 2], tolerance: f64) -> f64 {
    let (mut last, mut x) = (None, ends[0].0);
    for _ in 0..200 {
        let ([(low, above), (high, below)], before) = (ends, x);
        x = low + (high - low) * above / (above - below);
        let value = falling(x);
        if value == 0.0 || (last.is_some() && (x - before).abs() <= tolerance * x.abs()) {
            break;
        }
        let moved = usize::from(value < 0.0);
        ends[moved] = (x, value);
        if last.replace(moved) == Some(moved) {
            ends[1 - moved].1 /= 2.0;
        }
    }
    x
}
