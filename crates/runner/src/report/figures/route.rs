//! A tour on its cities, with equal axes.

use anyhow::Result;
use tourney_tsplib::City;

use super::axis::{Axis, extent};
use super::chart::{self, BOTTOM, Panel, RIGHT, WHOLE};
use super::font;
use super::scene::{Align, INK, Pixel, Scene, Shape, Stroke};

/// Beyond this, numbers would bury the route.
const MOST_NUMBERED: usize = 200;
/// Beyond this, so would the dots.
const MOST_DOTTED: usize = 5000;
const TALLEST_PLOT: f64 = 1250.0;
const FLATTEST_PLOT: f64 = 400.0;

pub(crate) fn route(
    title: &str,
    places: &[[f64; 2]],
    tour: &[City],
    metric: &str,
) -> Result<Scene> {
    let on_earth = matches!(metric, "geo" | "haversine");
    let (titles, places) = if on_earth {
        (["Longitude (°)", "Latitude (°)"], &joined_at_the_date_line(places)[..])
    } else {
        (["x", "y"], places)
    };
    let extents = [0, 1].map(|axis| extent(places.iter().map(|place| place[axis])));
    let spans = extents.map(|[low, high]| high - low);
    let size = extents.as_flattened().iter().fold(0.0, |size: f64, value| size.max(value.abs()));
    let least_span = if size > 0.0 { 1e-9 * size } else { 1.0 };
    let axis = |axis: usize, span: f64, ticks: f64| {
        let centre = extents[axis][0].midpoint(extents[axis][1]);
        Axis::linear(titles[axis], [centre - span / 2.0, centre + span / 2.0], 0.0, ticks as usize)
    };
    // The labels of y decide the plot's width, and that the scale, which in turn may change the labels.
    let layout = |label_room: u32| {
        let width = f64::from(WHOLE[1] - RIGHT - label_room);
        let per_pixel = 1.1 * (spans[0].max(least_span) / width).max(spans[1] / TALLEST_PLOT);
        let height = (1.1 * spans[1] / per_pixel).clamp(FLATTEST_PLOT, TALLEST_PLOT).round();
        (per_pixel, height, axis(1, per_pixel * height, height / 120.0))
    };
    let (per_pixel, height, y) = layout(chart::label_room(&layout(120).2));
    let width = f64::from(WHOLE[1] - RIGHT - chart::label_room(&y));
    let x = axis(
        0,
        per_pixel * width,
        (width / f64::from(chart::label_room(&axis(0, per_pixel * width, 10.0)))).min(10.0),
    );

    let mut scene = chart::frame(title, height as u32 + BOTTOM, &[]);
    let panel = Panel::new(&mut scene, WHOLE, height as u32 + BOTTOM, x, y)?;
    let pixels: Vec<_> = places.iter().map(|&place| panel.pixel(place)).collect();
    let stops =
        tour.iter().chain(tour.first()).filter_map(|&city| places.get(city as usize).copied());
    let borders = [-0.5, 0.5]
        .map(|side| extents[0][0].midpoint(extents[0][1]) + side * (per_pixel * width).min(360.0));
    let paths: Vec<Vec<_>> = stretches(stops, on_earth.then_some(borders))
        .into_iter()
        .map(|stretch| stretch.into_iter().map(|place| panel.pixel(place)).collect())
        .collect();
    let thickness = (50.0 / (places.len() as f32).sqrt()).clamp(0.8, 3.5);
    for path in &paths {
        scene.line(path.clone(), Stroke::solid(chart::stroke(1).colour, thickness));
    }
    if places.len() <= MOST_NUMBERED {
        number_cities(&mut scene, &pixels, &paths);
    }
    if places.len() <= MOST_DOTTED {
        scene.shapes.push(Shape::Dots(pixels, 1.8 * thickness, INK));
    }
    Ok(scene)
}

/// On a map with these western and eastern borders, an edge that goes round the back of the earth
/// leaves at one and comes in at the other.
fn stretches(
    stops: impl Iterator<Item = [f64; 2]>,
    borders: Option<[f64; 2]>,
) -> Vec<Vec<[f64; 2]>> {
    let (mut done, mut stretch) = (Vec::new(), Vec::<[f64; 2]>::new());
    for [x, y] in stops {
        if let (Some([west, east]), Some(&[x0, y0])) = (borders, stretch.last())
            && f64::abs(x - x0) > 180.0
        {
            let (exit, entry, turn) =
                if x < x0 { (east, west, 360.0) } else { (west, east, -360.0) };
            let slope = if x + turn == x0 { 0.0 } else { (y - y0) / (x + turn - x0) };
            stretch.push([exit, y0 + slope * (exit - x0)]);
            done.push(std::mem::replace(&mut stretch, vec![[entry, y + slope * (entry - x)]]));
        }
        stretch.push([x, y]);
    }
    done.push(stretch);
    done
}

/// Counts longitudes from 0 to 360 if the cities lie around the date line.
fn joined_at_the_date_line(places: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let eastward: Vec<_> = places.iter().map(|&[x, y]| [x.rem_euclid(360.0), y]).collect();
    let span = |places: &[[f64; 2]]| {
        let [west, east] = extent(places.iter().map(|place| place[0]));
        east - west
    };
    if span(&eastward) < 0.75 * span(places) { eastward } else { places.to_vec() }
}

/// Puts each number on the side of its city where it covers least.
fn number_cities(scene: &mut Scene, cities: &[Pixel], paths: &[Vec<Pixel>]) {
    const DIRECTIONS: u8 = 16;
    const FARTHEST: f32 = 90.0;
    let size = if cities.len() <= 100 { 22.0 } else { 16.0 };
    let along = |edge: &[Pixel]| {
        let ([x0, y0], [x1, y1]) = (edge[0], edge[1]);
        let steps = ((x1 - x0).hypot(y1 - y0) / 6.0).ceil().max(1.0);
        (0..steps as usize).map(move |step| {
            [x0 + (x1 - x0) * step as f32 / steps, y0 + (y1 - y0) * step as f32 / steps]
        })
    };
    // Each as its centre, half its size, and how bad it is to cover.
    let mut obstacles: Vec<(Pixel, Pixel, f32)> = paths
        .iter()
        .flat_map(|path| path.windows(2))
        .flat_map(along)
        .map(|at| (at, [3.0; 2], 1.0))
        .chain(cities.iter().map(|&at| (at, [8.0; 2], 3.0)))
        .collect();
    for (index, &[x, y]) in cities.iter().enumerate() {
        let label = (index + 1).to_string();
        let half = [font::width(&label, size) / 2.0 + 2.0, 0.45 * size];
        let near: Vec<_> = obstacles
            .iter()
            .filter(|(at, ..)| (at[0] - x).abs() < FARTHEST && (at[1] - y).abs() < FARTHEST)
            .collect();
        let covered = |centre: &Pixel| {
            let overlap = |(at, other, harm): &&(Pixel, Pixel, f32)| {
                harm * (0..2)
                    .map(|axis| {
                        (half[axis] + other[axis] - (centre[axis] - at[axis]).abs())
                            .clamp(0.0, 2.0 * other[axis])
                    })
                    .product::<f32>()
            };
            near.iter().map(overlap).sum::<f32>()
        };
        let beside = |direction: u8| {
            let (sine, cosine) =
                (std::f32::consts::TAU * f32::from(direction) / f32::from(DIRECTIONS)).sin_cos();
            let reach = ((half[0] + 8.0) / sine.abs()).min((half[1] + 8.0) / cosine.abs());
            let centre = [x + reach * sine, y - reach * cosine];
            (covered(&centre) + 0.1 * reach, centre)
        };
        let centre = (0..DIRECTIONS)
            .map(beside)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or([x, y], |(_, centre)| centre);
        scene.text(&label, centre, size, Align::Middle);
        obstacles.push((centre, half, 5.0));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_round_the_back_of_the_earth_is_cut_at_the_borders() {
        let stops = [[170.0, 0.0], [-170.0, 20.0], [0.0, 0.0]];
        assert_eq!(stretches(stops.into_iter(), None), [stops]);
        assert_eq!(
            stretches(stops.into_iter(), Some([-180.0, 180.0])),
            [&[stops[0], [180.0, 10.0]][..], &[[-180.0, 10.0], stops[1], stops[2]]]
        );
    }

    #[test]
    fn only_cities_around_the_date_line_move() {
        let pacific = [[175.0, -37.0], [-172.0, -14.0]];
        assert_eq!(joined_at_the_date_line(&pacific), [[175.0, -37.0], [188.0, -14.0]]);
        for others in [[[-9.0, 39.0], [13.0, 53.0]], [[-74.0, 41.0], [-118.0, 34.0]]] {
            assert_eq!(joined_at_the_date_line(&others), others);
        }
    }
}
