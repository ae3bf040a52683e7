//! Text as pictures. Only the embedded fonts and the site's are used, so that every machine draws
//! the same wall.

use std::sync::Arc;

use cosmic_text::{
    Align, Attrs, Buffer, CacheKeyFlags, Color, Family, FontSystem, Metrics, Shaping, SwashCache,
    fontdb,
};
use glam::{UVec2, Vec2, Vec3};
use perigon_content::FontFile;
use perigon_frame::Picture;

use super::bitmap::{Bitmap, Mask, WHITE};

const LINE_HEIGHT: f32 = 1.4;
/// When so many glyphs have been drawn, they are all forgotten.
const MAX_GLYPHS: usize = 20_000;

macro_rules! embed {
    ($($name:literal),+) => {
        [$(include_bytes!(concat!("../../../assets/fonts/NotoSans", $name)) as &[u8]),+]
    };
}

static EMBEDDED: [&[u8]; 10] = embed!(
    "-Regular.ttf",
    "Arabic-Regular.ttf",
    "Armenian-Regular.ttf",
    "Bengali-Regular.ttf",
    "CJK-Common.otf",
    "Devanagari-Regular.ttf",
    "Georgian-Regular.ttf",
    "Hebrew-Regular.ttf",
    "Tamil-Regular.ttf",
    "Thai-Regular.ttf"
);

/// Shapes text and draws its glyphs.
pub struct Typesetter {
    fonts: FontSystem,
    glyphs: SwashCache,
}

/// How text is set.
#[derive(Clone, Copy)]
pub struct TextFormat {
    /// The font's size.
    pub font_px: f32,
    /// Longer lines are wrapped.
    pub max_width_px: f32,
    /// Whether to slant the letters, in alphabets that have such a tradition.
    pub is_slanted: bool,
    /// Whether to space the letters out, in alphabets that have such a tradition.
    pub is_spaced: bool,
}

impl TextFormat {
    /// Upright text with the default spacing.
    pub fn plain(font_px: f64, max_width_px: f64) -> Self {
        Self {
            font_px: font_px as f32,
            max_width_px: max_width_px as f32,
            is_slanted: false,
            is_spaced: false,
        }
    }
}

/// White text on a dark plate with round corners.
#[derive(Clone, Copy)]
pub struct Plate {
    /// The font's size.
    pub font_px: f32,
    /// The widest that the plate may be. Longer lines are wrapped.
    pub max_width_px: f32,
    /// The space around the text, as a fraction of the font's size.
    pub padding: f32,
    /// How much of the light behind it the plate takes away.
    pub shade: f32,
}

impl Typesetter {
    /// The embedded fonts, and some more for the letters that those lack.
    pub fn new(extra_fonts: &[FontFile]) -> Self {
        let mut fonts = fontdb::Database::new();
        for font in EMBEDDED {
            fonts.load_font_source(fontdb::Source::Binary(Arc::new(font)));
        }
        for font in extra_fonts {
            fonts.load_font_source(fontdb::Source::Binary(font.clone()));
        }
        fonts.set_sans_serif_family("Noto Sans");
        Self {
            fonts: FontSystem::new_with_locale_and_db("en".to_owned(), fonts),
            glyphs: SwashCache::new(),
        }
    }

    fn shape(&mut self, text: &str, format: TextFormat) -> Buffer {
        let font_px = format.font_px.clamp(2.0, 1000.0);
        let mut buffer = Buffer::new_empty(Metrics::new(font_px, (font_px * LINE_HEIGHT).round()));
        buffer.set_size(
            Some(format.max_width_px.clamp(font_px, Picture::MAX_PX as f32)),
            Some(Picture::MAX_PX as f32),
        );
        buffer.set_tab_width(30);
        let mut attributes = Attrs::new().family(Family::SansSerif);
        let is_european = text.chars().all(|c| c < '\u{530}' || !c.is_alphabetic());
        if format.is_slanted && is_european {
            attributes = attributes.cache_key_flags(CacheKeyFlags::FAKE_ITALIC);
        }
        if format.is_spaced && is_european {
            attributes = attributes.letter_spacing(0.12);
        }
        // Without an alignment, each paragraph starts on the side that its script does.
        buffer.set_text(
            text,
            &attributes,
            Shaping::Advanced,
            text.contains('\t').then_some(Align::Left),
        );
        buffer.shape_until_scroll(&mut self.fonts, false);
        buffer
    }

    /// The characters that no font has.
    pub fn missing(&mut self, text: &str) -> String {
        let buffer = self.shape(text, TextFormat::plain(2.0, 4096.0));
        buffer
            .layout_runs()
            .flat_map(|run| {
                run.glyphs
                    .iter()
                    .filter(|glyph| glyph.glyph_id == 0)
                    .map(move |glyph| &run.text[glyph.start..glyph.end])
            })
            .collect()
    }

    /// Text, as wide as its longest line. A tab leads to a second column.
    pub fn text_mask(&mut self, text: &str, format: TextFormat) -> Mask {
        let mut buffer = self.shape(text, format);
        let mut left = f32::INFINITY;
        let mut right = 0.0f32;
        let mut bottom = 0.0f32;
        for run in buffer.layout_runs() {
            bottom = run.line_top + run.line_height;
            for glyph in run.glyphs {
                left = left.min(glyph.x);
                right = right.max(glyph.x + glyph.w);
            }
        }
        // Some glyphs reach beyond their own width.
        let left = left.min(right).floor() - (0.12 * format.font_px).ceil();
        let mut mask =
            Mask::empty(Vec2::new(right + 0.12 * format.font_px - left, bottom).ceil().as_uvec2());
        if self.glyphs.image_cache.len() > MAX_GLYPHS {
            self.glyphs = SwashCache::new();
        }
        buffer.draw(
            &mut self.fonts,
            &mut self.glyphs,
            Color::rgb(255, 255, 255),
            |x, y, _, _, colour| {
                let x = (x - left as i32) as u32;
                let y = y as u32;
                if x < mask.size.x && y < mask.size.y {
                    // Light on dark looks too bold when its coverage is taken as linear light.
                    let value = &mut mask.values[(y * mask.size.x + x) as usize];
                    let coverage = f32::from(colour.a()) / 255.0;
                    *value = value.max(coverage * coverage.sqrt());
                }
            },
        );
        mask
    }

    /// White text on a dark plate.
    pub fn plate(&mut self, text: &str, plate: Plate) -> Arc<Picture> {
        let padding = (Vec2::new(plate.padding + 0.2, plate.padding) * plate.font_px).round();
        let text_mask = self.text_mask(
            text,
            TextFormat::plain(
                plate.font_px.into(),
                (plate.max_width_px - 2.0 * padding.x - plate.font_px / 2.0).into(),
            ),
        );
        let mut bitmap = Bitmap::new(text_mask.size + 2 * padding.as_uvec2());
        bitmap.paint(
            &Mask::rounded(bitmap.size, plate.font_px * 0.35),
            UVec2::ZERO,
            Vec3::ZERO,
            plate.shade,
        );
        bitmap.paint_centred(&text_mask, WHITE, 1.0);
        bitmap.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn glyphs(text: &str) -> Vec<u16> {
        let buffer = Typesetter::new(&[]).shape(text, TextFormat::plain(20.0, 500.0));
        let mut glyphs: Vec<_> = buffer.layout_runs().flat_map(|run| run.glyphs).collect();
        glyphs.sort_by(|a, b| a.x.total_cmp(&b.x));
        glyphs.iter().map(|glyph| glyph.glyph_id).collect()
    }

    #[test]
    fn arabic_is_joined_from_the_right_and_devanagari_is_reordered() {
        // Meem takes other forms within a word; alef, which joins nothing after it, comes first.
        let word = glyphs("امم");
        let meem = glyphs("م")[0];
        let alef = glyphs("ا")[0];
        assert!(word.len() == 3 && word[2] == alef && !word.contains(&meem), "{word:?}");
        // The short i is typed after its consonant, and stands before it. Three letters make one
        // kssa.
        assert_eq!((glyphs("कि")[1], glyphs("क्ष").len()), (glyphs("क")[0], 1));
    }

    #[test]
    fn the_fonts_have_the_letters_of_the_important_names_in_every_script() {
        let mut typesetter = Typesetter::new(&[]);
        for language in [
            "en", "ar", "bn", "el", "fa", "he", "hi", "hy", "ja", "ka", "ko", "ru", "ta", "th",
            "ur", "vi", "zh",
        ] {
            let names = perigon_places::embedded_names(language);
            let letters: std::collections::BTreeSet<_> = names
                .iter()
                .filter(|name| name.reach_m > 2e6)
                .flat_map(|name| name.text.chars())
                .collect();
            assert_eq!(
                typesetter
                    .missing(&letters.iter().flat_map(|&letter| [letter, ' ']).collect::<String>()),
                "",
                "{language}"
            );
        }
        assert_eq!(typesetter.missing("Addis አ"), "አ");
    }
}
