//! The few words that visitors see. The translations were made by a language model.

use crate::rules::{array, string, untrimmed_string};
use crate::section::Section;

/// The language; the compass from north, clockwise; metres and kilometres; the signs for decimals and
/// thousands; an age in minutes, hours and days; and what stands in for a picture.
const TABLE: [[&str; 7]; 16] = [
    ["en", "N|E|S|W", "m|km", ".", ",", "{} min ago|{} h ago|{} days ago", "No picture just now"],
    [
        "de",
        "N|O|S|W",
        "m|km",
        ",",
        "\u{a0}",
        "vor {} Min.|vor {} Std.|vor {} Tagen",
        "Zurzeit kein Bild",
    ],
    [
        "fr",
        "N|E|S|O",
        "m|km",
        ",",
        "\u{a0}",
        "il y a {} min|il y a {} h|il y a {} jours",
        "Pas d’image pour le moment",
    ],
    [
        "es",
        "N|E|S|O",
        "m|km",
        ",",
        "\u{a0}",
        "hace {} min|hace {} h|hace {} días",
        "Sin imagen por ahora",
    ],
    [
        "it",
        "N|E|S|O",
        "m|km",
        ",",
        ".",
        "{} min fa|{} h fa|{} giorni fa",
        "Nessuna immagine al momento",
    ],
    [
        "pt",
        "N|L|S|O",
        "m|km",
        ",",
        "\u{a0}",
        "há {} min|há {} h|há {} dias",
        "Sem imagem no momento",
    ],
    [
        "nl",
        "N|O|Z|W",
        "m|km",
        ",",
        ".",
        "{} min geleden|{} uur geleden|{} dagen geleden",
        "Momenteel geen beeld",
    ],
    [
        "sv",
        "N|Ö|S|V",
        "m|km",
        ",",
        "\u{a0}",
        "för {} min sedan|för {} tim sedan|för {} dagar sedan",
        "Ingen bild just nu",
    ],
    [
        "pl",
        "N|E|S|W",
        "m|km",
        ",",
        "\u{a0}",
        "{} min temu|{} godz. temu|{} dni temu",
        "Chwilowo brak obrazu",
    ],
    ["tr", "K|D|G|B", "m|km", ",", ".", "{} dk önce|{} sa önce|{} gün önce", "Şu anda görüntü yok"],
    [
        "ru",
        "С|В|Ю|З",
        "м|км",
        ",",
        "\u{a0}",
        "{} мин назад|{} ч назад|{} дн. назад",
        "Сейчас нет изображения",
    ],
    [
        "ar",
        "شمال|شرق|جنوب|غرب",
        "م|كم",
        ".",
        ",",
        "قبل {} د|قبل {} س|قبل {} يوم",
        "لا توجد صورة حاليًا",
    ],
    [
        "hi",
        "उत्तर|पूर्व|दक्षिण|पश्चिम",
        "मी|किमी",
        ".",
        ",",
        "{} मिनट पहले|{} घंटे पहले|{} दिन पहले",
        "अभी कोई चित्र नहीं",
    ],
    ["zh", "北|东|南|西", "米|公里", ".", ",", "{}分钟前|{}小时前|{}天前", "暂无画面"],
    ["ja", "北|東|南|西", "m|km", ".", ",", "{}分前|{}時間前|{}日前", "現在映像はありません"],
    ["ko", "북|동|남|서", "m|km", ".", ",", "{}분 전|{}시간 전|{}일 전", "현재 영상이 없습니다"],
];

/// The words of one language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Words {
    /// North, east, south and west.
    pub compass: [String; 4],
    /// The text in place of a webcam or a photo that cannot be had.
    pub no_picture: String,
    units: [String; 2],
    decimal: String,
    thousands: String,
    ages: [String; 3],
}

impl Words {
    /// The words of a language. English stands in for a language that the table lacks.
    pub(crate) fn of(language: &str) -> Self {
        fn split<const N: usize>(text: &str) -> [String; N] {
            let mut words = text.split('|');
            [(); N].map(|()| words.next().unwrap_or_default().to_owned())
        }
        let [_, compass, units, decimal, thousands, ages, no_picture] =
            *TABLE.iter().find(|row| row[0] == language).unwrap_or(&TABLE[0]);
        Self {
            compass: split(compass),
            no_picture: no_picture.to_owned(),
            units: split(units),
            decimal: decimal.to_owned(),
            thousands: thousands.to_owned(),
            ages: split(ages),
        }
    }

    pub(crate) fn read(section: &mut Section<'_>, language: &str) -> Self {
        let default = Self::of(language);
        Self {
            compass: section
                .get("compass", array(string()), "North, east, south, west")
                .unwrap_or(default.compass),
            no_picture: section
                .get("no_picture", string(), "In place of a picture that cannot be had")
                .unwrap_or(default.no_picture),
            units: section
                .get("units", array(string()), "Metres and kilometres")
                .unwrap_or(default.units),
            decimal: section
                .get("decimal", untrimmed_string(), "The decimal sign")
                .unwrap_or(default.decimal),
            thousands: section
                .get("thousands", untrimmed_string(), "The sign between thousands")
                .unwrap_or(default.thousands),
            ages: section
                .get(
                    "ages",
                    array(string()),
                    "So many minutes, hours and days ago, with {} for the number",
                )
                .unwrap_or(default.ages),
        }
    }

    /// A distance in words, to two figures, or to three from 100 km on.
    pub fn distance(&self, metres: f64) -> String {
        let step = 10f64
            .powf(metres.max(1.0).log10().floor() - if metres < 1e5 { 1.0 } else { 2.0 })
            .max(1.0);
        let metres = ((metres / step).round() * step) as u64;
        let [m, km] = &self.units;
        match (metres / 1000, metres % 1000) {
            (0, _) => format!("{metres} {m}"),
            (whole @ 1000.., _) => {
                format!("{}{}{:03} {km}", whole / 1000, self.thousands, whole % 1000)
            }
            (whole, 0) => format!("{whole} {km}"),
            (whole, rest) => format!("{whole}{}{} {km}", self.decimal, rest / 100),
        }
    }

    /// How long ago something was.
    pub fn age(&self, seconds: u64) -> String {
        let (pattern, unit_s) = match seconds {
            ..7200 => (&self.ages[0], 60),
            7200..172_800 => (&self.ages[1], 3600),
            _ => (&self.ages[2], 86_400),
        };
        pattern.replace("{}", &(seconds / unit_s).max(1).to_string())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_and_ages_are_short_and_in_the_language() {
        let english = Words::of("xx");
        let german = Words::of("de");
        assert_eq!(
            [7.4, 843.0, 998.0, 2349.0, 48_600.0, 612_400.0, 12_345_678.0]
                .map(|metres| english.distance(metres)),
            ["7 m", "840 m", "1 km", "2.3 km", "49 km", "612 km", "12,300 km"]
        );
        assert_eq!(
            [german.distance(2349.0), german.age(20), german.age(300_000)],
            ["2,3 km", "vor 1 Min.", "vor 3 Tagen"]
        );
    }
}
