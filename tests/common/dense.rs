//! Textbook dense linear algebra and B-splines, as an oracle that shares no code with the library.

/// Gaussian elimination with partial pivoting.
pub fn solve(mut matrix: Vec<Vec<f64>>, mut side: Vec<f64>) -> Vec<f64> {
    let size = side.len();
    for column in 0..size {
        let pivot =
            (column..size).max_by(|&a, &b| matrix[a][column].abs().total_cmp(&matrix[b][column].abs())).unwrap();
        matrix.swap(column, pivot);
        side.swap(column, pivot);
        for row in (0..size).filter(|&row| row != column) {
            let factor = matrix[row][column] / matrix[column][column];
            for entry in column..size {
                matrix[row][entry] -= factor * matrix[column][entry];
            }
            side[row] -= factor * side[column];
        }
    }
    (0..size).map(|row| side[row] / matrix[row][row]).collect()
}

/// A derivative of B-spline `index`, straight from the recursive definition. Continuous from the right.
pub fn b_spline(knots: &[f64], index: usize, degree: usize, derivative: usize, x: f64) -> f64 {
    if degree == 0 {
        return f64::from(derivative == 0 && knots[index] <= x && x < knots[index + 1]);
    }
    let term = |index: usize, rising: bool| {
        let (left, right) = (knots[index], knots[index + degree]);
        let factor = match (derivative, rising) {
            (0, true) => x - left,
            (0, false) => right - x,
            (_, true) => degree as f64,
            (_, false) => -(degree as f64),
        };
        if left < right {
            factor / (right - left) * b_spline(knots, index, degree - 1, derivative.saturating_sub(1), x)
        } else {
            0.0
        }
    };
    term(index, true) + term(index + 1, false)
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Minimises the sum of `(row . c - y)^2` subject to `row . c = target` for each constraint.
pub fn constrained_least_squares(rows: &[Vec<f64>], y: &[f64], constraints: &[(Vec<f64>, f64)]) -> Vec<f64> {
    let unknowns = rows[0].len();
    let column = |j: usize| rows.iter().map(|row| row[j]).collect::<Vec<_>>();
    let mut matrix: Vec<Vec<f64>> = (0..unknowns)
        .map(|i| {
            (0..unknowns)
                .map(|j| dot(&column(i), &column(j)))
                .chain(constraints.iter().map(|(row, _)| row[i]))
                .collect()
        })
        .collect();
    matrix.extend(
        constraints.iter().map(|(row, _)| row.iter().copied().chain(constraints.iter().map(|_| 0.0)).collect()),
    );
    let side = (0..unknowns).map(|i| dot(&column(i), y)).chain(constraints.iter().map(|(_, target)| *target)).collect();
    solve(matrix, side)[..unknowns].to_vec()
}
