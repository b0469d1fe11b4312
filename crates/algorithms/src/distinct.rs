//! A problem with each of its points once. Among many copies of a point, every near neighbour is
//! another copy, and a search by neighbours sees nothing else.

use tourney_tsplib::Instance;

use crate::{City, Problem};

#[derive(Debug, Clone)]
pub(crate) struct Distinct {
    pub(crate) problem: Problem,
    /// The original cities at each point.
    copies: Vec<Vec<City>>,
}

impl Distinct {
    /// Gives `None` unless there are coordinates, and some of them repeat.
    pub(crate) fn of(instance: &Instance) -> Option<Self> {
        let points = instance.points()?;
        let place = |city: &City| points[*city as usize].map(|value| (value + 0.0).to_bits());
        let mut cities: Vec<_> = (0..points.len() as City).collect();
        cities.sort_by_key(place);
        let groups = || cities.chunk_by(|a, b| place(a) == place(b));
        if groups().count() == points.len() {
            return None;
        }
        let mut copies: Vec<_> = groups().map(<[City]>::to_vec).collect();
        copies.sort_unstable();
        let points = copies.iter().map(|group| points[group[0] as usize]).collect();
        Some(Self {
            problem: Problem::new(Instance::from_points("", points, instance.metric()).ok()?, None),
            copies,
        })
    }

    /// The tour of the original cities that visits each point's copies together.
    pub(crate) fn expand(&self, tour: &[City]) -> Vec<City> {
        tour.iter().flat_map(|&point| &self.copies[point as usize]).copied().collect()
    }
}
