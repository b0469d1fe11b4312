//! A cell's best length so far, as its runs spend their budget.

use rayon::prelude::*;

use super::{Cell, stats};
use crate::store::{Improvement, Measures};

/// Points on a curve of quartiles.
const POINTS: usize = 120;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cost {
    Iterations,
    Evaluations,
    Seconds,
}

impl Cost {
    pub(crate) fn of(self, point: &Improvement) -> f64 {
        match self {
            Self::Iterations => point.iteration as f64,
            Self::Evaluations => point.evaluations as f64,
            Self::Seconds => point.seconds,
        }
    }

    pub(crate) fn is_known(self, run: &Measures) -> bool {
        match self {
            Self::Iterations => run.iterations.is_some(),
            Self::Evaluations => run.evaluations.is_some(),
            Self::Seconds => true,
        }
    }

    /// The run's best length once it had spent so much; `None` before its first tour.
    pub(crate) fn length_at(self, run: &Measures, spent: f64) -> Option<f64> {
        let reached = run.trace.partition_point(|point| self.of(point) <= spent);
        Some(run.trace[..reached].last()?.length)
    }
}

pub(crate) struct Quartiles {
    pub(crate) spent: f64,
    /// The lower quartile, the median and the upper quartile.
    pub(crate) lengths: [f64; 3],
}

impl Cell<'_> {
    /// Quartiles on a logarithmic grid, from when three quarters of the runs have a tour until the
    /// last one ends. A run that has ended keeps its length.
    pub(crate) fn quartiles(self, cost: Cost) -> Vec<Quartiles> {
        let runs: Vec<_> = self.measures().filter(|run| cost.is_known(run)).collect();
        let starts = stats::sorted(runs.iter().filter_map(|run| Some(cost.of(run.trace.first()?))));
        let Some(&first) = starts.get((3 * starts.len().saturating_sub(1)).div_ceil(4)) else {
            return Vec::new();
        };
        let first = first.max(if cost == Cost::Seconds { 1e-7 } else { 1.0 });
        let last = runs.iter().map(|run| cost.of(&run.end())).fold(first, f64::max);
        let grid: Vec<_> = (0..POINTS)
            .map(|point| first * (last / first).powf(point as f64 / POINTS as f64))
            .chain([last])
            .collect();

        // Run by run, so that each trace is read once.
        let mut columns = vec![Vec::with_capacity(runs.len()); grid.len()];
        for run in runs {
            let (mut ahead, mut length) = (run.trace.iter().peekable(), f64::MAX);
            for (column, &spent) in columns.iter_mut().zip(&grid) {
                while let Some(point) = ahead.next_if(|point| cost.of(point) <= spent) {
                    length = point.length;
                }
                column.push(length);
            }
        }
        let quartiles = |(spent, mut column): (f64, Vec<f64>)| Quartiles {
            spent,
            lengths: [0.25, 0.5, 0.75].map(|share| stats::select_quantile(&mut column, share)),
        };
        grid.into_par_iter().zip(columns).map(quartiles).collect()
    }
}
