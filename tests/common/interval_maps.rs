//! Maps of the unit interval with many pieces, in the ways that they can be written.

/// Each way by its name, for `n` pieces.
pub fn interval_maps(n: usize) -> Vec<(&'static str, String)> {
    let spec = |cases: String| format!("chart x\ndomain 0 <= x <= 1\n{cases}\n");
    let looped = |case: &str| {
        spec(format!("param n = {n}\nfor k in 0..n-2 {{\n{case}\n}}\nstep n * x - n + 1"))
    };
    // The pieces come in a scattered order, since 1237 is prime.
    let written = |order: usize, case: &dyn Fn(usize, usize) -> String| {
        spec((0..n).map(|k| k * order % n).map(|k| case(k, k + 1) + "\n").collect())
    };
    vec![
        ("a loop, one-sided", looped("when x < (k + 1) / n step n * x - k")),
        ("a loop, two-sided", looped("when k / n <= x < (k + 1) / n step n * x - k")),
        ("a loop over digits", looped("when floor(n * x) == k step n * x - k")),
        ("a remainder in each piece", looped("when x < (k + 1) / n step frac((n + k) * x)")),
        ("tents", looped("when x < (k + 1) / n step max(n * x - k, k + 1 - n * x)")),
        ("one-sided", written(1, &|k, next| format!("when x <= {next}/{n} step {n}x - {k}"))),
        (
            "open, scattered",
            written(1237, &|k, next| format!("when {k}/{n} < x < {next}/{n} step {n}x - {k}")),
        ),
        (
            "Möbius",
            written(1237, &|k, next| {
                format!("when x in [{k}/{n}, {next}/{n}] step 2({n}x - {k}) / ({n}x - {k} + 1)")
            }),
        ),
        (
            "Gauss, cut off",
            spec(format!("for k in 2..{n} {{\nwhen 1 / x < k step 1 / x - k + 1\n}}\nstep x")),
        ),
        ("matrices", written(1237, &|k, _| format!("matrix [[1, {k}], [0, {n}]]"))),
    ]
}
