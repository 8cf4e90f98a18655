//! A scene as PNG.

use tiny_skia::{
    FillRule, FilterQuality, IntSize, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint,
    StrokeDash, Transform,
};

use super::colour::Colour;
use super::font;
use super::scene::{DASH, Image, Item, Scene, Segment, Shape};
use super::text::Text;

/// The file, at `scale` pixels to the unit. `None` if it would be empty or would not fit in memory.
pub(crate) fn write(scene: &Scene, scale: f64) -> Option<Vec<u8>> {
    const MOST_PIXELS: f64 = 1e8;
    let page = scene.page();
    let size = page.size() * scale;
    if size.x * size.y > MOST_PIXELS {
        return None;
    }
    let mut pixmap = Pixmap::new(size.x.round() as u32, size.y.round() as u32)?;
    pixmap.fill(tiny_skia::Color::WHITE);
    let view = Transform::from_scale(scale as f32, scale as f32)
        .pre_translate(-page.min.x as f32, -page.min.y as f32);
    for mark in scene.marks() {
        match mark {
            Item::Shape(shape) => paint_shape(&mut pixmap, shape, view),
            Item::Text(text) => paint_text(&mut pixmap, text, view),
            Item::Image(image) => paint_image(&mut pixmap, image, view),
            Item::Explained(..) => {}
        }
    }
    pixmap.encode_png().ok()
}

/// The pixels of an image as a file of their own.
pub(super) fn of_image(image: &Image) -> Vec<u8> {
    pixmap_of(image).and_then(|pixmap| pixmap.encode_png().ok()).unwrap_or_default()
}

fn pixmap_of(image: &Image) -> Option<Pixmap> {
    let size = IntSize::from_wh(image.columns as u32, (image.pixels.len() / image.columns) as u32)?;
    let bytes = image.pixels.iter().flat_map(|&Colour([r, g, b])| [r, g, b, 255]);
    Pixmap::from_vec(bytes.collect(), size)
}

fn ink(Colour([r, g, b]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(r, g, b, 255);
    paint
}

fn paint_shape(pixmap: &mut Pixmap, shape: &Shape, view: Transform) {
    let mut path = PathBuilder::new();
    for segment in &shape.path {
        match *segment {
            Segment::Move(at) => path.move_to(at.x as f32, at.y as f32),
            Segment::Line(at) => path.line_to(at.x as f32, at.y as f32),
            Segment::Curve(points) => {
                let [[a, b], [c, d], [x, y]] = points.map(|at| [at.x as f32, at.y as f32]);
                path.cubic_to(a, b, c, d, x, y);
            }
            Segment::Close => path.close(),
        }
    }
    let Some(path) = path.finish() else { return };
    if let Some(colour) = shape.fill {
        pixmap.fill_path(&path, &ink(colour), FillRule::EvenOdd, view, None);
    }
    if let Some(stroke) = shape.stroke {
        let dashes = || StrokeDash::new(DASH.map(|length| length as f32).into(), 0.0);
        let pen = tiny_skia::Stroke {
            width: stroke.width as f32,
            line_join: LineJoin::Round,
            dash: stroke.dashed.then(dashes).flatten(),
            ..Default::default()
        };
        pixmap.stroke_path(&path, &ink(stroke.colour), &pen, view, None);
    }
}

fn paint_text(pixmap: &mut Pixmap, text: &Text, view: Transform) {
    let (origin, scale) = (text.baseline(), (text.size / font::units()) as f32);
    let mut pen = view
        .pre_translate(origin.x as f32, origin.y as f32)
        .pre_rotate(if text.upright { -90.0 } else { 0.0 })
        .pre_translate(-text.lead() as f32, 0.0)
        .pre_scale(scale, -scale);
    for c in text.content.chars() {
        let mut outline = GlyphPath(PathBuilder::new());
        font::trace(c, &mut outline);
        if let Some(path) = outline.0.finish() {
            pixmap.fill_path(&path, &ink(text.colour), FillRule::Winding, pen, None);
        }
        pen = pen.pre_translate(font::advance(c) as f32, 0.0);
    }
}

fn paint_image(pixmap: &mut Pixmap, image: &Image, view: Transform) {
    let Some(source) = pixmap_of(image) else { return };
    let (corner, size) = (image.place.min, image.place.size());
    let place = view
        .pre_translate(corner.x as f32, corner.y as f32)
        .pre_scale(size.x as f32 / source.width() as f32, size.y as f32 / source.height() as f32);
    let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..Default::default() };
    pixmap.draw_pixmap(0, 0, source.as_ref(), &paint, place, None);
}

struct GlyphPath(PathBuilder);

impl ttf_parser::OutlineBuilder for GlyphPath {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
