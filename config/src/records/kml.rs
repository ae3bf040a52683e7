//! Placemarks and photos, as Google Earth and QGIS save them.

use std::path::Path;

use super::{Element, Record, Take, outline};
use crate::Problem;

pub(super) fn read(file: &Path, text: &str, take: &mut Take<'_>) -> Result<(), Problem> {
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
    marks.try_for_each(|mark| take(Ok(record(mark))))
}

fn record(mark: &Element) -> Record {
    let mut record = Record { is_lon_first: true, ..Record::on_line(mark.line) };
    if let Some(found) = mark.find("Point").unwrap_or(mark).find("coordinates") {
        // A space after a comma is forbidden, and common.
        let text = found.text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
        let tuples: Vec<Vec<&str>> =
            text.split_whitespace().map(|tuple| tuple.split(',').collect()).collect();
        let point =
            |tuple: &Vec<&str>| Some([tuple.first()?.parse().ok()?, tuple.get(1)?.parse().ok()?]);
        match &tuples[..] {
            [only] => ["lon", "lat"]
                .iter()
                .zip(only)
                .for_each(|(key, text)| record.add(key, text, found.line)),
            all => outline::describe(
                &mut record,
                &[all.iter().filter_map(point).collect()],
                mark.find("Polygon").is_some(),
            ),
        }
    }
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
    if let Some(href) = mark.child("Icon").and_then(|icon| icon.child("href")) {
        record.add("source", &href.text, href.line);
        let shape = mark.child("shape").map_or("", |shape| shape.text.trim());
        if let Some((_, projection)) = [("sphere", "equirectangular"), ("cylinder", "cylindrical")]
            .iter()
            .find(|pair| pair.0 == shape)
        {
            record.add("kind", "panorama", href.line);
            record.add("projection", projection, href.line);
            mark.find("heading")
                .into_iter()
                .for_each(|heading| record.add("heading", &heading.text, heading.line));
        }
    }
    if let Some(Element { text: html, line, .. }) = mark.child("description") {
        record.add("description", &plain_text(html), *line);
        record.add("source", first_picture(html).unwrap_or_default(), *line);
    }
    record
}

/// A description is HTML, which the wall does not show.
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
    let text = text.replace("&nbsp;", " ");
    quick_xml::escape::unescape(&text).map_or(text.clone(), String::from)
}

/// One that came with the file; those on the web are left there.
fn first_picture(html: &str) -> Option<&str> {
    let (_, rest) = html.split_once("<img")?.1.split_once("src=")?;
    rest.split(['"', '\'']).nth(1).filter(|source| !source.contains(':'))
}
