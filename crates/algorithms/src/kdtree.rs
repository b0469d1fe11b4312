//! A k-d tree over the cities.
//!
//! The crates on offer lack what the searches need: the nearest city that a walk has not visited,
//! at no cost for the visits in between, and neighbours by quadrant.

use tourney_tsplib::{Instance, Metric, Point};

use crate::City;

const LEAF_SIZE: usize = 16;

/// Orders pairs of points as the instance's metric does.
#[derive(Clone, Copy)]
enum Norm {
    Squared,
    Manhattan,
    Maximum,
}

impl Norm {
    #[inline(always)]
    fn of(self, [x, y, z]: Point) -> f64 {
        match self {
            Self::Squared => x * x + y * y + z * z,
            Self::Manhattan => x.abs() + y.abs() + z.abs(),
            Self::Maximum => x.abs().max(y.abs()).max(z.abs()),
        }
    }
}

#[derive(Clone, Default)]
struct Node {
    low: Point,
    high: Point,
    /// The node's share of `KdTree::sorted`.
    start: u32,
    end: u32,
}

/// Node `i` has the children `2i` and `2i + 1`; the root is 1.
pub(crate) struct KdTree {
    norm: Norm,
    points: Vec<Point>,
    sorted: Vec<(Point, City)>,
    nodes: Vec<Node>,
    leaf_of: Vec<u32>,
}

/// The nodes in which a walk has found no open city.
#[derive(Default, Clone)]
pub(crate) struct Exhausted(Vec<bool>);

impl Exhausted {
    pub(crate) fn reset(&mut self) {
        self.0.fill(false);
    }
}

impl KdTree {
    /// Gives `None` if distances come from a matrix.
    pub(crate) fn new(instance: &Instance) -> Option<Self> {
        let points = match instance.metric() {
            Metric::Geo | Metric::Haversine => {
                instance.display_points()?.into_iter().map(on_unit_sphere).collect()
            }
            _ => instance.points()?.to_vec(),
        };
        let norm = match instance.metric() {
            Metric::Man2d | Metric::Man3d => Norm::Manhattan,
            Metric::Max2d | Metric::Max3d => Norm::Maximum,
            _ => Norm::Squared,
        };
        let sorted = points.iter().copied().zip(0..).collect();
        let nodes = vec![Node::default(); 2 * points.len().div_ceil(LEAF_SIZE).next_power_of_two()];
        let mut tree = Self { norm, sorted, nodes, leaf_of: vec![0; points.len()], points };
        tree.split(1, 0, tree.points.len());
        Some(tree)
    }

    fn split(&mut self, node: usize, start: usize, end: usize) {
        let is_leaf = self.is_leaf(node);
        let cities = &mut self.sorted[start..end];
        let (mut low, mut high) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3]);
        for (point, _) in cities.iter() {
            low = std::array::from_fn(|axis| low[axis].min(point[axis]));
            high = std::array::from_fn(|axis| high[axis].max(point[axis]));
        }
        self.nodes[node] = Node { low, high, start: start as u32, end: end as u32 };
        if is_leaf {
            cities.iter().for_each(|&(_, city)| self.leaf_of[city as usize] = node as u32);
            // The standard library does not promise an order within the halves that it selects.
            return cities.sort_unstable_by_key(|&(_, city)| city);
        }
        let extent = |axis: &usize| high[*axis] - low[*axis];
        let axis = (0..3).max_by(|a, b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
        let half = cities.len() / 2;
        cities.select_nth_unstable_by(half, |a, b| {
            a.0[axis].total_cmp(&b.0[axis]).then(a.1.cmp(&b.1))
        });
        self.split(2 * node, start, start + half);
        self.split(2 * node + 1, start + half, end);
    }

    fn is_leaf(&self, node: usize) -> bool {
        2 * node >= self.nodes.len()
    }

    #[inline(always)]
    fn cities_in(&self, node: usize) -> &[(Point, City)] {
        &self.sorted[self.nodes[node].start as usize..self.nodes[node].end as usize]
    }

    #[inline(always)]
    fn between(&self, a: &Point, b: &Point) -> f64 {
        self.norm.of(std::array::from_fn(|axis| a[axis] - b[axis]))
    }

    /// How near to a point the node's cities can be.
    #[inline(always)]
    fn reach(&self, node: usize, from: &Point) -> f64 {
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let Node { low, high, .. } = &self.nodes[node];
        self.norm.of(std::array::from_fn(|axis| {
            larger(larger(low[axis] - from[axis], from[axis] - high[axis]), 0.0)
        }))
    }

    /// The node's children with their reach, the nearer first.
    #[inline(always)]
    fn children(&self, node: usize, from: &Point) -> [(f64, usize); 2] {
        let (left, right) = (
            (self.reach(2 * node, from), 2 * node),
            (self.reach(2 * node + 1, from), 2 * node + 1),
        );
        if right.0 < left.0 { [right, left] } else { [left, right] }
    }

    /// Fills `found` with the `count` nearest other cities, nearest first. A quadrant from 0 to 3
    /// restricts them by the signs of their offsets on the first two axes.
    pub(crate) fn nearest(
        &self,
        city: City,
        count: usize,
        quadrant: Option<u8>,
        found: &mut Vec<(f64, City)>,
    ) {
        found.clear();
        let from = &self.points[city as usize];
        // Half-open, so that each direction is in one quadrant and a duplicate point is in none.
        let reaches = |low: &Point, high: &Point| match quadrant {
            None => true,
            Some(0) => high[0] > from[0] && high[1] >= from[1],
            Some(1) => low[0] <= from[0] && high[1] > from[1],
            Some(2) => low[0] < from[0] && low[1] <= from[1],
            Some(_) => high[0] >= from[0] && low[1] < from[1],
        };
        let mut worst = f64::INFINITY;
        let mut pending = [(0.0, 1); 32];
        let mut depth = usize::from(count > 0);
        while depth > 0 {
            depth -= 1;
            let (reach, node) = pending[depth];
            if reach >= worst || !reaches(&self.nodes[node].low, &self.nodes[node].high) {
                continue;
            }
            if !self.is_leaf(node) {
                [pending[depth + 1], pending[depth]] = self.children(node, from);
                depth += 2;
                continue;
            }
            for (point, other) in self.cities_in(node) {
                let distance = self.between(point, from);
                if distance < worst && *other != city && reaches(point, point) {
                    found.truncate(count - 1);
                    let at = found
                        .iter()
                        .rposition(|&(nearer, _)| nearer <= distance)
                        .map_or(0, |at| at + 1);
                    found.insert(at, (distance, *other));
                    worst = found.get(count - 1).map_or(worst, |&(distance, _)| distance);
                }
            }
        }
    }

    pub(crate) fn nothing_exhausted(&self) -> Exhausted {
        Exhausted(vec![false; self.nodes.len()])
    }

    /// The nearest open city. Between calls with one `exhausted`, cities may close but not open.
    pub(crate) fn nearest_open(
        &self,
        city: City,
        exhausted: &mut Exhausted,
        is_open: impl Fn(City) -> bool,
    ) -> Option<City> {
        let mut nearest = (f64::INFINITY, None);
        // Outwards from the city's own leaf: most other branches are then out of reach at a glance.
        let (from, exhausted, mut node) = (
            &self.points[city as usize],
            &mut exhausted.0[..],
            self.leaf_of[city as usize] as usize,
        );
        self.visit_open(node, from, exhausted, &is_open, &mut nearest);
        while node > 1 {
            if !exhausted[node ^ 1] && self.reach(node ^ 1, from) < nearest.0 {
                self.visit_open(node ^ 1, from, exhausted, &is_open, &mut nearest);
            }
            exhausted[node / 2] = exhausted[node] & exhausted[node ^ 1];
            node /= 2;
        }
        nearest.1
    }

    fn visit_open(
        &self,
        node: usize,
        from: &Point,
        exhausted: &mut [bool],
        is_open: &impl Fn(City) -> bool,
        nearest: &mut (f64, Option<City>),
    ) {
        if self.is_leaf(node) {
            // The open cities are listed first, without a branch: which they are cannot be predicted.
            let cities = self.cities_in(node);
            let mut open = cities
                .iter()
                .enumerate()
                .fold(0u32, |open, (index, &(_, city))| open | u32::from(is_open(city)) << index);
            exhausted[node] = open == 0;
            while open != 0 {
                let (point, city) = &cities[open.trailing_zeros() as usize];
                let distance = self.between(point, from);
                if distance < nearest.0 {
                    *nearest = (distance, Some(*city));
                }
                open &= open - 1;
            }
            return;
        }
        for (reach, child) in self.children(node, from) {
            if !exhausted[child] && reach < nearest.0 {
                self.visit_open(child, from, exhausted, is_open, nearest);
            }
        }
        exhausted[node] = exhausted[2 * node] && exhausted[2 * node + 1];
    }
}

/// Chords grow with great-circle distance.
fn on_unit_sphere([longitude, latitude]: [f64; 2]) -> Point {
    let (sin_lon, cos_lon) = libm::sincos(longitude.to_radians());
    let (sin_lat, cos_lat) = libm::sincos(latitude.to_radians());
    [cos_lat * sin_lon, sin_lat, cos_lat * cos_lon]
}
