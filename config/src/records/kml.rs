//! Placemarks and photos, as Google Earth and QGIS save them.

use std::path::Path;

use perigon_geometry::Plane;

use super::record::{Record, RecordSink};
use super::{Element, outline};
use crate::Problem;

pub(super) fn read(
    file: &Path,
    text: &str,
    plane: Option<Plane>,
    take: &mut RecordSink<'_>,
) -> Result<(), Problem> {
    let document = Element::parse(text).map_err(|(line, cause)| {
        Problem::on_line(file, line, format!("this is not whole KML: {cause}"))
    })?;
    if !document
        .children
        .iter()
        .any(|root| ["kml", "Document", "Folder", "Placemark"].contains(&root.name.as_str()))
    {
        return Err(Problem::in_file(file, "is XML, but not KML"));
    }
    let mut marks = document
        .descendants()
        .filter(|element| ["Placemark", "PhotoOverlay"].contains(&element.name.as_str()));
    marks.try_for_each(|mark| take(Ok(record(mark, plane))))
}

fn record(mark: &Element, plane: Option<Plane>) -> Record {
    let mut record = Record { is_lon_first: true, plane, ..Record::on_line(mark.line) };
    add_position(&mut record, mark);
    for name in ["name", "address"].iter().filter_map(|name| mark.child(name)) {
        record.add(&name.name, &name.text, name.line);
    }
    for data in
        mark.descendants().filter(|element| ["Data", "SimpleData"].contains(&element.name.as_str()))
    {
        record.add(
            data.attribute("name").unwrap_or_default(),
            &data.child("value").unwrap_or(data).text,
            data.line,
        );
    }
    add_photo(&mut record, mark);
    if let Some(Element { text: html, line, .. }) = mark.child("description") {
        record.add("description", &plain_text(html), *line);
        record.add("source", first_picture(html).unwrap_or_default(), *line);
    }
    record
}

/// Gives a record its position: a point; or else the largest area or the longest line; or else
/// where a photo was taken from.
fn add_position(record: &mut Record, mark: &Element) {
    let is_area = mark.find("Polygon").is_some();
    let shapes = match (mark.find("Point"), is_area) {
        (Some(point), _) => vec![point],
        (None, true) => mark.descendants().filter(|shape| shape.name == "Polygon").collect(),
        (None, false) => mark.descendants().filter(|shape| shape.name == "coordinates").collect(),
    };
    // A polygon's outer ring comes before its holes.
    let lists: Vec<_> = shapes.into_iter().filter_map(|shape| shape.find("coordinates")).collect();
    // A space after a comma is forbidden, and common.
    let texts: Vec<_> = lists
        .iter()
        .map(|list| list.text.split(',').map(str::trim).collect::<Vec<_>>().join(","))
        .collect();
    match &texts[..] {
        [] => {
            let camera = mark.child("Camera").filter(|_| mark.name == "PhotoOverlay");
            for part in ["longitude", "latitude"].iter().filter_map(|name| camera?.child(name)) {
                record.add(&part.name, &part.text, part.line);
            }
        }
        [only] if !only.contains(char::is_whitespace) => {
            for (key, text) in ["lon", "lat"].into_iter().zip(only.split(',')) {
                record.add(key, text, lists[0].line);
            }
        }
        all => {
            let point = |tuple: &str| {
                let mut numbers = tuple.split(',').map(|number| number.parse().ok());
                Some([numbers.next()??, numbers.next()??])
            };
            let path = |text: &String| text.split_whitespace().filter_map(point).collect();
            outline::describe(record, &all.iter().map(path).collect::<Vec<_>>(), is_area);
        }
    }
}

/// Gives a record the photo of a mark. A photo on a sphere or a cylinder is a panorama.
fn add_photo(record: &mut Record, mark: &Element) {
    let Some(href) = mark.child("Icon").and_then(|icon| icon.child("href")) else { return };
    record.add("source", &href.text, href.line);
    let projection = match mark.child("shape").map(|shape| shape.text.trim()) {
        Some("sphere") => "equirectangular",
        Some("cylinder") => "cylindrical",
        _ => return,
    };
    record.add("kind", "panorama", href.line);
    record.add("projection", projection, href.line);
    // The photo's edges are given as angles from the heading.
    let degrees = |name| crate::parse_number(&mark.find(name)?.text).ok();
    let edges = degrees("leftFov").zip(degrees("rightFov")).filter(|(left, right)| left < right);
    if let Some((left, right)) = edges {
        let heading = (degrees("heading").unwrap_or(0.0) + left.midpoint(right)).rem_euclid(360.0);
        record.add("width_deg", &(right - left).to_string(), href.line);
        record.add("heading", &heading.to_string(), href.line);
    } else if let Some(heading) = mark.find("heading") {
        record.add("heading", &heading.text, heading.line);
    }
}

/// A description without its markup. It is HTML, which the wall does not show.
fn plain_text(html: &str) -> String {
    let mut pieces = html.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece
            .split_once('>')
            .filter(|_| piece.starts_with(|c: char| c.is_ascii_alphabetic() || "/!".contains(c)))
        {
            Some((tag, after)) => {
                let name = tag
                    .split([' ', '\n'])
                    .next()
                    .unwrap_or_default()
                    .trim_end_matches('/')
                    .to_lowercase();
                text += if ["br", "/p", "/div", "/li", "/tr"].contains(&name.as_str()) {
                    "\n"
                } else {
                    ""
                };
                text += if ["style", "script"].contains(&name.as_str()) { "" } else { after };
            }
            None => text.extend(["<", piece]),
        }
    }
    html_escape::decode_html_entities(&text).into_owned()
}

/// A description's first picture, if it came with the file; those on the web are left there.
fn first_picture(html: &str) -> Option<&str> {
    let (_, rest) = html.split_once("<img")?.1.split_once("src=")?;
    rest.split(['"', '\'']).nth(1).filter(|source| !source.contains(':'))
}
