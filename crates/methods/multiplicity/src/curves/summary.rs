//! What to look at once curves are known to differ.

use job::Map;
use job::schema::Table;
use numeric::Matrix;
use schemars::JsonSchema;
use serde::Serialize;

use super::sampling::Sampled;

#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CurveSummary {
    /// The mean of all curves.
    pub grand_mean: Map,
    /// The root of the mean square between groups, as in a one-way analysis of variance.
    pub rms_treatment: Map,
    /// The root of the mean square within groups.
    pub rms_error: Map,
    /// The mean of each of `levels`.
    pub means: Vec<Map>,
    /// Each of those less the grand mean, over the grand mean's average on the domain.
    pub deviations: Vec<Map>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CurveRegionRow {
    /// The first significant point of the grid.
    pub from: f64,
    /// The last one.
    pub to: f64,
    /// Their number.
    pub size: usize,
    /// Where the evidence is strongest.
    pub at: f64,
    /// The statistic there.
    pub peak: f64,
    /// Its step-down p.
    pub p_step_down: f64,
}

impl CurveSummary {
    /// With no `labels` there is one group.
    pub fn new(Sampled { grid, values }: &Sampled, labels: &[u32]) -> Self {
        let group = |curve: usize| labels.get(curve).map_or(0, |&label| label as usize);
        let (curves, points) = (values.rows(), grid.len());
        let mut sizes = vec![0.0; (0..curves).map(group).max().unwrap_or(0) + 1];
        (0..curves).for_each(|curve| sizes[group(curve)] += 1.0);
        let groups = sizes.len();
        let means =
            Matrix::from_fn(groups, curves, |own, curve| f64::from(group(curve) == own) / sizes[own]).times(values);
        let each = |value: &dyn Fn(usize) -> f64| (0..points).map(value).collect::<Vec<f64>>();
        let grand = each(&|x| (0..groups).map(|own| sizes[own] * means[(own, x)]).sum::<f64>() / curves as f64);
        let area: f64 = (1..points).map(|x| (grid[x] - grid[x - 1]) * grand[x].midpoint(grand[x - 1])).sum();
        let average = area / (grid[points - 1] - grid[0]);
        let between = |x: usize| (0..groups).map(|own| sizes[own] * (means[(own, x)] - grand[x]).powi(2)).sum::<f64>();
        let within =
            |x: usize| (0..curves).map(|curve| (values[(curve, x)] - means[(group(curve), x)]).powi(2)).sum::<f64>();
        Self {
            rms_treatment: Map::plain(each(&|x| (between(x) / (groups - 1).max(1) as f64).sqrt())),
            rms_error: Map::plain(each(&|x| (within(x) / (curves - groups).max(1) as f64).sqrt())),
            means: means.each_row().map(|row| Map::plain(row.to_vec())).collect(),
            deviations: means.each_row().map(|row| Map::plain(each(&|x| (row[x] - grand[x]) / average))).collect(),
            grand_mean: Map::plain(grand),
        }
    }
}

/// The runs of significant points, each of one sign.
pub fn regions(grid: &[f64], statistics: &[f64], p: &[f64], alpha: f64) -> Table<CurveRegionRow> {
    let (points, kind) = (Vec::from_iter(0..grid.len()), |x: usize| (p[x] <= alpha, statistics[x] > 0.0));
    let mut table = Table::default();
    for run in points.chunk_by(|&a, &b| kind(a) == kind(b)).filter(|run| p[run[0]] <= alpha) {
        let peak = run
            .iter()
            .copied()
            .fold(run[0], |best, x| if statistics[x].abs() > statistics[best].abs() { x } else { best });
        let (from, to, size) = (grid[run[0]], grid[run[run.len() - 1]], run.len());
        table.rows.push(CurveRegionRow {
            from,
            to,
            size,
            at: grid[peak],
            peak: statistics[peak],
            p_step_down: p[peak],
        });
    }
    table
}
