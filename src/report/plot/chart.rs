//! A chart's axes and the marks on it, drawn as SVG.

use std::cell::RefCell;
use std::error::Error;

use plotters::coord::{CoordTranslate, Shift};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::UnicodeWidthChar;

use super::axis::Axis;

pub(crate) const INK: RGBColor = RGBColor(0x1c, 0x27, 0x33);
pub(crate) const SOFT: RGBColor = RGBColor(0x5a, 0x68, 0x77);
pub(crate) const GREY: RGBColor = RGBColor(0xa9, 0xb4, 0xc0);
pub(crate) const RULE: RGBColor = RGBColor(0xe6, 0xea, 0xef);
pub(crate) const BLUE: RGBColor = RGBColor(0x1f, 0x63, 0xb0);
pub(crate) const AMBER: RGBColor = RGBColor(0xd9, 0x7a, 0x00);
pub(crate) const RED: RGBColor = RGBColor(0xc6, 0x2f, 0x26);

pub(crate) const WIDTH: u32 = 900;

/// The backend divides a font's size by 1.24, which leaves 12 pixels.
const FONT_SIZE: f64 = 12.0 * 1.24;

pub(crate) type Pixel = (i32, i32);
pub(crate) type Drawn = Result<(), Box<dyn Error>>;

/// A finished chart. The backend has escaped its text.
#[derive(Debug)]
pub(crate) struct Svg(String);

impl Svg {
    pub(crate) fn markup(&self) -> &str {
        &self.0
    }
}

/// The axes of a chart, each with its title.
#[derive(Debug)]
pub(crate) struct Chart<'a> {
    pub(crate) height: u32,
    pub(crate) x: (Axis, &'a str),
    pub(crate) y: (Axis, &'a str),
    /// Whether the ticks of `x`, and of `y`, run across the chart as lines.
    pub(crate) grid: (bool, bool),
}

impl Chart<'_> {
    pub(crate) fn draw(self, marks: impl FnOnce(&Canvas<'_>) -> Drawn) -> Svg {
        let mut svg = String::new();
        let backdrop = RefCell::default();
        let drawn = self.draw_into(&mut svg, &backdrop, marks);
        svg.insert_str(svg.find('>').map_or(0, |end| end + 1), &backdrop.into_inner());
        // Only a backend that writes to a file has cause to fail.
        Svg(if drawn.is_ok() { svg } else { "This chart could not be drawn.".to_owned() })
    }

    fn draw_into(
        self,
        svg: &mut String,
        backdrop: &RefCell<String>,
        marks: impl FnOnce(&Canvas<'_>) -> Drawn,
    ) -> Drawn {
        let area = SVGBackend::with_string(svg, (WIDTH, self.height)).into_drawing_area();
        let ((x, x_title), (y, y_title)) = (self.x, self.y);
        let title_room = |title: &str| if title.is_empty() { 0 } else { 22 };
        let mut chart = ChartBuilder::on(&area)
            .margin_top(10)
            .margin_left(5)
            .margin_right(16)
            .x_label_area_size(26 + title_room(x_title))
            .y_label_area_size(
                y.labels().map(text_width).max().unwrap_or(0) + 12 + title_room(y_title),
            )
            .build_cartesian_2d(x, y)?;
        let mut mesh = chart.configure_mesh();
        if !self.grid.0 {
            mesh.disable_x_mesh();
        }
        if !self.grid.1 {
            mesh.disable_y_mesh();
        }
        mesh.bold_line_style(RULE)
            .axis_style(if self.grid.1 { GREY.to_rgba() } else { TRANSPARENT })
            .set_all_tick_mark_size(4)
            .label_style(font(SOFT))
            .x_desc(x_title)
            .y_desc(y_title)
            .draw()?;
        marks(&Canvas {
            coordinates: chart.as_coord_spec().clone(),
            area: area.clone(),
            backdrop,
        })?;
        Ok(area.present()?)
    }
}

/// The pixels that a label takes in a wide font. Which font it gets is up to the reader's browser.
pub(crate) fn text_width(label: &str) -> i32 {
    let tenths = |character: char| match character {
        ' ' | '\u{a0}' | '.' | ',' | '-' | '/' | 'i' | 'j' | 'l' | 'I' => 42,
        'f' | 'r' | 't' => 50,
        'm' | 'w' | 'M' | 'W' | '%' | '…' => 118,
        _ if character.is_uppercase() => 88,
        _ if character.width() == Some(2) => 124,
        _ => 77,
    };
    label.chars().map(tenths).sum::<i32>() / 10
}

fn font(colour: RGBColor) -> TextStyle<'static> {
    TextStyle { color: colour.to_backend_color(), ..("sans-serif", FONT_SIZE).into() }
}

/// Where marks go. Their sizes are in pixels, so their places are too.
pub(crate) struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    coordinates: Cartesian2d<Axis, Axis>,
    backdrop: &'a RefCell<String>,
}

impl Canvas<'_> {
    /// The pixel of a pair of values. One beyond an axis stands at its end.
    pub(crate) fn at(&self, x: f64, y: f64) -> Pixel {
        self.coordinates.translate(&(x, y))
    }

    /// The plotting area's top left and bottom right.
    pub(crate) fn corners(&self) -> [Pixel; 2] {
        [self.at(f64::NEG_INFINITY, f64::INFINITY), self.at(f64::INFINITY, f64::NEG_INFINITY)]
    }

    /// Puts SVG elements behind the grid, cut off at the edges of the plotting area. Their own
    /// coordinates run from zero at its top left to `size` at its bottom right.
    pub(crate) fn backdrop(&self, size: (i32, i32), elements: &str) {
        let [(left, top), (right, bottom)] = self.corners();
        *self.backdrop.borrow_mut() += &format!(
            "\n<svg x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\" viewBox=\"0 0 {} {}\" \
             preserveAspectRatio=\"none\">\n{elements}</svg>",
            right - left,
            bottom - top,
            size.0,
            size.1
        );
    }

    pub(crate) fn dot(&self, at: Pixel, radius: i32, colour: impl Color) -> Drawn {
        Ok(self.area.draw(&Circle::new(at, radius, colour.filled()))?)
    }

    pub(crate) fn ring(&self, at: Pixel, radius: i32, colour: RGBColor) -> Drawn {
        Ok(self.area.draw(&Circle::new(at, radius, colour.stroke_width(2)))?)
    }

    pub(crate) fn block(&self, corners: [Pixel; 2], colour: impl Color) -> Drawn {
        Ok(self.area.draw(&Rectangle::new(corners, colour.filled()))?)
    }

    pub(crate) fn line(&self, path: Vec<Pixel>, width: u32, colour: impl Color) -> Drawn {
        Ok(self.area.draw(&PathElement::new(path, colour.stroke_width(width)))?)
    }

    pub(crate) fn dashes(&self, path: Vec<Pixel>, colour: RGBColor) -> Drawn {
        Ok(self.area.draw(&DashedPathElement::new(path, 6, 4, colour.stroke_width(2)))?)
    }

    pub(crate) fn text(&self, text: &str, at: Pixel, anchor: HPos, colour: RGBColor) -> Drawn {
        Ok(self.area.draw_text(text, &font(colour).pos(Pos::new(anchor, VPos::Center)), at)?)
    }
}

/// The path that holds each point's height until the next point.
pub(crate) fn stairs(points: impl IntoIterator<Item = Pixel>) -> Vec<Pixel> {
    let mut path: Vec<Pixel> = Vec::new();
    for point in points {
        path.extend(path.last().map(|last| (point.0, last.1)));
        path.push(point);
    }
    path.dedup();
    path
}
