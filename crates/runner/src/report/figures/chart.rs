//! What all figures share: the title, the panels, the legend and the styles of the lines.

use anyhow::{Result, anyhow};
use plotters::prelude::{ChartBuilder, Color, IntoDrawingArea, RGBColor, TRANSPARENT};

use super::axis::Axis;
use super::font;
use super::scene::{Align, Colour, INK, Pixel, Recorder, Scene, Shape, Stroke};

pub(super) const WIDTH: u32 = 1600;
pub(super) const LABEL_SIZE: f32 = 24.0;
const TITLE_SIZE: f32 = 30.0;
/// Above the first panel, below a panel's plot, and at the sides.
pub(super) const TOP: u32 = 76;
pub(super) const BOTTOM: u32 = 84;
pub(super) const MARGIN: u32 = 24;
/// Right of a plot, for half of its last label.
pub(super) const RIGHT: u32 = 36;
const LEGEND_ROW: u32 = 38;
const LEGEND_SAMPLE: f32 = 76.0;
const WIDEST_NAME: f32 = 600.0;

/// Okabe and Ito's colours, which stay apart for colour-blind readers, with a dark wine for their yellow.
const COLOURS: [Colour; 8] = [
    [213, 94, 0, 255],
    [0, 114, 178, 255],
    [0, 158, 115, 255],
    [204, 121, 167, 255],
    [0, 0, 0, 255],
    [230, 159, 0, 255],
    [86, 180, 233, 255],
    [136, 34, 85, 255],
];
const DASHES: [&[f32]; 6] = [
    &[],
    &[18.0, 7.0],
    &[4.0, 5.0],
    &[18.0, 6.0, 4.0, 6.0],
    &[9.0, 9.0],
    &[24.0, 5.0, 4.0, 5.0, 4.0, 5.0],
];
pub(super) const REFERENCE_STROKE: Stroke = Stroke::solid([110, 110, 110, 255], 2.0);

/// No two of the first 48 are alike. The first is solid.
pub(super) fn stroke(index: usize) -> Stroke {
    // A colour comes round again with the dashes that are least like its first.
    const SHIFTS: [usize; 6] = [0, 3, 1, 4, 2, 5];
    let (round, colour) = (index / COLOURS.len() % SHIFTS.len(), index % COLOURS.len());
    Stroke {
        colour: COLOURS[colour],
        width: 4.0,
        dashes: DASHES[(colour + SHIFTS[round]) % DASHES.len()],
    }
}

pub(super) fn faded([red, green, blue, _]: Colour, opacity: u8) -> Colour {
    [red, green, blue, opacity]
}

pub(super) fn short_name(name: &str) -> String {
    font::shortened(name, LABEL_SIZE, WIDEST_NAME)
}

/// A scene with a title, room for panels of this height, and below them a legend.
pub(super) fn frame(title: &str, height: u32, legend: &[(String, Stroke)]) -> Scene {
    let room = (WIDTH - 2 * MARGIN) as f32;
    let entries: Vec<_> = legend.iter().map(|(name, stroke)| (short_name(name), *stroke)).collect();
    let widths: Vec<_> = entries
        .iter()
        .map(|(name, _)| LEGEND_SAMPLE + font::width(name, LABEL_SIZE) + 48.0)
        .collect();
    // One row with entries as wide as they need, or else a grid.
    let widest = widths.iter().copied().fold(1.0, f32::max);
    let (columns, widths) = if widths.iter().sum::<f32>() <= room {
        (widths.len().max(1), widths)
    } else {
        ((room / widest) as usize, vec![widest; widths.len()])
    };
    let rows = entries.len().div_ceil(columns) as u32;

    let mut scene = Scene::new([WIDTH, TOP + height + rows * LEGEND_ROW + MARGIN]);
    let size = (TITLE_SIZE * room / font::width(title, TITLE_SIZE)).clamp(22.0, TITLE_SIZE).floor();
    scene.text(
        &font::shortened(title, size, room),
        [WIDTH as f32 / 2.0, 38.0],
        size,
        Align::Middle,
    );
    let left = (WIDTH as f32 + 36.0 - widths.iter().take(columns).sum::<f32>()) / 2.0;
    for (row, entries) in (0..).zip(entries.chunks(columns)) {
        let (mut x, y) = (left, (TOP + height + row * LEGEND_ROW + LEGEND_ROW / 2 + 10) as f32);
        for ((name, stroke), width) in entries.iter().zip(&widths) {
            scene.line(vec![[x, y], [x + LEGEND_SAMPLE, y]], *stroke);
            scene.text(name, [x + LEGEND_SAMPLE + 12.0, y], LABEL_SIZE, Align::Start);
            x += width;
        }
    }
    scene
}

/// The left and the right half of the figure, each as its left edge and its width.
pub(super) const HALVES: [[u32; 2]; 2] =
    [[MARGIN, WIDTH / 2 - MARGIN], [WIDTH / 2, WIDTH / 2 - MARGIN]];
pub(super) const WHOLE: [u32; 2] = [MARGIN, WIDTH - 2 * MARGIN];

/// The room left of a plot for this axis's labels and title.
pub(super) fn label_room(axis: &Axis) -> u32 {
    let widest =
        axis.ticks.iter().map(|(_, label)| font::width(label, LABEL_SIZE)).fold(0.0, f32::max);
    widest as u32 + if axis.title.is_empty() { 20 } else { 60 }
}

/// A plot with axes and a grid, which maps data to pixels.
pub(super) struct Panel {
    x: Axis,
    y: Axis,
    /// The plot's lower left and upper right corners.
    pub(super) corners: [Pixel; 2],
}

impl Panel {
    pub(super) fn new(
        scene: &mut Scene,
        [left, width]: [u32; 2],
        height: u32,
        x: Axis,
        y: Axis,
    ) -> Result<Self> {
        let ink = RGBColor(INK[0], INK[1], INK[2]);
        let area = Recorder(scene).into_drawing_area().shrink((left, TOP), (width - RIGHT, height));
        let draw = || {
            let mut chart = ChartBuilder::on(&area)
                .x_label_area_size(BOTTOM)
                .y_label_area_size(label_room(&y))
                .build_cartesian_2d(x.clone(), y.clone())?;
            chart
                .configure_mesh()
                .light_line_style(TRANSPARENT)
                .bold_line_style(RGBColor(228, 231, 235).stroke_width(2))
                .axis_style(ink.stroke_width(2))
                .set_all_tick_mark_size(7)
                .label_style(("sans-serif", f64::from(LABEL_SIZE)))
                .x_desc(&x.title)
                .y_desc(&y.title)
                .draw()
                .map(|()| chart.plotting_area().get_pixel_range())
        };
        let (across, down) = draw().map_err(|cause| anyhow!("cannot draw a figure: {cause}"))?;
        Ok(Self {
            x,
            y,
            corners: [
                [across.start as f32, (down.end - 1) as f32],
                [(across.end - 1) as f32, down.start as f32],
            ],
        })
    }

    fn at_shares(&self, shares: [f64; 2]) -> Pixel {
        let [from, to] = self.corners;
        [0, 1]
            .map(|axis| from[axis] + (to[axis] - from[axis]) * shares[axis].clamp(0.0, 1.0) as f32)
    }

    /// A point beyond the plot is put on its edge.
    pub(super) fn pixel(&self, [x, y]: [f64; 2]) -> Pixel {
        self.at_shares([self.x.share(x), self.y.share(y)])
    }

    /// A line through the points. A start above the plot is cut off at its top.
    pub(super) fn curve(
        &self,
        scene: &mut Scene,
        points: impl IntoIterator<Item = [f64; 2]>,
        stroke: Stroke,
    ) {
        let mut above: Option<[f64; 2]> = None;
        let mut pixels: Vec<Pixel> = Vec::new();
        for [x, y] in points.into_iter().map(|[x, y]| [self.x.share(x), self.y.share(y)]) {
            if y > 1.0 && pixels.is_empty() {
                above = Some([x, y]);
                continue;
            }
            pixels.extend(
                above
                    .take()
                    .map(|[x0, y0]| self.at_shares([x0 + (x - x0) * (y0 - 1.0) / (y0 - y), 1.0])),
            );
            pixels.push(self.at_shares([x, y]));
        }
        let pixels = simplified(pixels);
        match pixels[..] {
            [] => {}
            [_] => scene.shapes.push(Shape::Dots(pixels, 1.5 * stroke.width, stroke.colour)),
            _ => scene.line(pixels, stroke),
        }
    }

    pub(super) fn area(
        &self,
        scene: &mut Scene,
        outline: impl IntoIterator<Item = [f64; 2]>,
        colour: Colour,
    ) {
        scene.shapes.push(Shape::Area(
            simplified(outline.into_iter().map(|point| self.pixel(point)).collect()),
            colour,
        ));
    }

    pub(super) fn dots(
        &self,
        scene: &mut Scene,
        points: impl IntoIterator<Item = [f64; 2]>,
        radius: f32,
        colour: Colour,
    ) {
        let mut pixels: Vec<_> = points.into_iter().map(|point| self.pixel(point)).collect();
        pixels.dedup_by(|a, b| are_close(*a, *b));
        scene.shapes.push(Shape::Dots(pixels, radius, colour));
    }

    /// A line across the whole plot.
    pub(super) fn level(&self, scene: &mut Scene, y: f64, stroke: Stroke) {
        scene.line([0.0, 1.0].map(|x| self.at_shares([x, self.y.share(y)])).into(), stroke);
    }
}

fn are_close(a: Pixel, b: Pixel) -> bool {
    (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < 1.0
}

/// Without the points that no eye would miss: repeats, and the middles of level stretches.
fn simplified(mut pixels: Vec<Pixel>) -> Vec<Pixel> {
    pixels.dedup_by(|a, b| are_close(*a, *b));
    pixels
        .chunk_by(|a, b| a[1] == b[1])
        .flat_map(|level| [level[0], level[level.len() - 1]].into_iter().take(level.len()))
        .collect()
}
