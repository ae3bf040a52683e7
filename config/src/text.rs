//! The one place where a file's bytes become text, however an editor saved them.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Problem;

/// In a file longer than this, the encoding detector has enough to go by without known places.
const MAX_DOUBTFUL_BYTES: usize = 64 << 10;
const WINDOWS_CODE_PAGES: [&Encoding; 13] = [
    encoding_rs::BIG5,
    encoding_rs::EUC_KR,
    encoding_rs::GBK,
    encoding_rs::SHIFT_JIS,
    encoding_rs::WINDOWS_874,
    encoding_rs::WINDOWS_1257,
    encoding_rs::WINDOWS_1256,
    encoding_rs::WINDOWS_1255,
    encoding_rs::WINDOWS_1254,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1251,
    encoding_rs::WINDOWS_1250,
    WINDOWS_1252,
];

/// Whether a file's name has this ending, in any case.
pub(crate) fn has_ending(file: &Path, ending: &str) -> bool {
    file.extension().is_some_and(|own| own.eq_ignore_ascii_case(ending))
}

/// Reads a file of at most `max_bytes`.
pub(crate) fn read_bytes(file: &Path, max_bytes: u64) -> Result<Vec<u8>, Problem> {
    let mut bytes = Vec::new();
    std::fs::File::open(file)
        .and_then(|opened| opened.take(max_bytes + 1).read_to_end(&mut bytes))
        .map_err(|error| Problem::in_file(file, format!("cannot be read: {error}")))?;
    if bytes.len() as u64 > max_bytes {
        return Err(Problem::in_file(
            file,
            format!("is larger than the limit of {} MiB", max_bytes >> 20),
        ));
    }
    Ok(bytes)
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and else a legacy code page. Every kind of
/// line end becomes `\n`.
pub fn decode(bytes: &[u8]) -> String {
    let text = match Encoding::for_bom(bytes)
        .map_or_else(|| guess_encoding(bytes), |(marked, _)| marked)
    {
        // A stray byte in UTF-8 was most likely pasted in from Windows.
        encoding if encoding == UTF_8 => bytes
            .utf8_chunks()
            .map(|run| {
                run.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(run.invalid()).0
            })
            .collect(),
        encoding => encoding.decode(bytes).0.into_owned(),
    };
    // A mark may have been written twice, and DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Text as the editor that saved `original` would save it. Where its code page lacks a character,
/// the text becomes UTF-8 with a mark, which every editor understands.
pub(crate) fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let marked = Encoding::for_bom(original).map(|(marked, _)| marked);
    let encoding = marked.unwrap_or_else(|| guess_encoding(original));
    let text = text
        .replace('\n', if encoding.decode(original).0.contains("\r\n") { "\r\n" } else { "\n" });
    let with_mark = format!("\u{feff}{text}");
    let units = if marked.is_some() { &with_mark } else { &text }.encode_utf16();
    match encoding.encode(&text) {
        _ if encoding == UTF_16LE => units.flat_map(u16::to_le_bytes).collect(),
        _ if encoding == UTF_16BE => units.flat_map(u16::to_be_bytes).collect(),
        (bytes, _, false) if marked.is_none() && decode(&bytes) == decode(text.as_bytes()) => {
            bytes.into_owned()
        }
        _ => with_mark.into_bytes(),
    }
}

/// What to assume if there is no byte-order mark.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // The punctuation and digits of any file leave zeros in every other byte of UTF-16.
    let start = &bytes[..bytes.len().min(1024)];
    let zeros_from =
        |first: usize| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros_from(0), zeros_from(1)) {
        (even, odd) if odd > 4 * even + start.len() / 16 => UTF_16LE,
        (even, odd) if even > 4 * odd + start.len() / 16 => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => declared_by_xml(start).unwrap_or_else(|| guess_code_page(bytes)),
    }
}

/// Guesses a legacy code page. The letters of a few names say little of their code page. One in
/// which they spell known places is likelier than the detector's guess.
fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    let mut detector = chardetng::EncodingDetector::new();
    detector.feed(bytes, true);
    let guess = detector.guess(None, false);
    if bytes.len() > MAX_DOUBTFUL_BYTES {
        return guess;
    }
    let known_words = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes)?;
        Some(perigon_places::count_known_words(&text))
    };
    // Of equals, the last is taken.
    WINDOWS_CODE_PAGES.into_iter().chain([guess]).max_by_key(known_words).unwrap_or(guess)
}

/// The code page that an XML declaration names. An editor that saves XML in a code page leaves a
/// declaration of UTF-8 standing.
fn declared_by_xml(start: &[u8]) -> Option<&'static Encoding> {
    let declaration = start.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label =
        str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| !encoding.name().starts_with("UTF"))
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let good: usize =
        bytes.utf8_chunks().map(|run| run.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    good >= 2 * bytes.utf8_chunks().map(|run| run.invalid().len()).sum::<usize>()
}

/// Text without line ends and control characters, and with single spaces.
pub(crate) fn one_line(text: &str) -> String {
    text.split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let clean = "name = \"Zürich – 47°\"\nlat = 47\n";
        let windows = clean.replace('\n', "\r\n");
        let utf16 = |text: &str, to: fn(u16) -> [u8; 2]| {
            text.encode_utf16().flat_map(to).collect::<Vec<_>>()
        };
        for bytes in [
            format!("\u{feff}{windows}").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
            utf16(&format!("\u{feff}{windows}"), u16::to_be_bytes),
            utf16(clean, u16::to_le_bytes),
            utf16(clean, u16::to_be_bytes),
            WINDOWS_1252.encode(&windows).0.into_owned(),
        ] {
            assert_eq!(decode(&bytes), clean);
        }
        assert_eq!(
            decode(&encoding_rs::WINDOWS_1251.encode("name = 'Нижний Новгород'").0),
            "name = 'Нижний Новгород'"
        );
        assert_eq!(
            decode(&["Zürich, Genève, ".as_bytes(), b"Neuch\xe2tel"].concat()),
            "Zürich, Genève, Neuchâtel"
        );
    }

    #[test]
    fn a_short_list_is_read_in_the_code_page_that_spells_its_places() {
        for (encoding, names) in [
            (encoding_rs::EUC_KR, &["서울", "부산", "제주시", "경복궁,서울", "파리"][..]),
            (encoding_rs::GBK, &["北京", "柏林", "故宫,北京"]),
            (encoding_rs::WINDOWS_1256, &["دبي", "القاهرة"]),
            (encoding_rs::WINDOWS_1254, &["Muğla", "Eskişehir"]),
            (encoding_rs::WINDOWS_1250, &["Łódź", "Plzeň"]),
            (WINDOWS_1252, &["São Paulo", "Tromsø", "Café à côté"]),
        ] {
            for name in names {
                let text = format!("name,place\n{name}\n");
                assert_eq!(decode(&encoding.encode(&text).0), text);
            }
        }
    }
}
