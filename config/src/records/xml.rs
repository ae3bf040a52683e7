//! A small tree of XML, without namespaces and without entities of its own.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::line_counter::LineCounter;

const MAX_DEPTH: usize = 128;
const MAX_ELEMENTS: usize = 4_000_000;

/// A tag, and what it holds.
#[derive(Debug, Default)]
pub struct Element {
    /// The tag's name, without its prefix.
    pub name: String,
    /// The attributes' names and values.
    pub attributes: Vec<(String, String)>,
    /// The element's own text, without that of its children.
    pub text: String,
    pub(crate) children: Vec<Element>,
    pub(crate) line: usize,
}

impl Element {
    /// The nameless parent of the document's root, or the line and the cause of a mistake.
    pub fn parse(text: &str) -> Result<Self, (usize, String)> {
        let mut reader = Reader::from_str(text);
        let mut lines = LineCounter::new(text);
        reader.config_mut().expand_empty_elements = true;
        let mut current = Self::default();
        let mut parents = Vec::new();
        let mut count = 0;
        loop {
            let line = lines.at(reader.buffer_position() as usize);
            match reader.read_event().map_err(|error| (line, error.to_string()))? {
                Event::Start(_) if parents.len() >= MAX_DEPTH => {
                    return Err((line, format!("it nests deeper than the limit of {MAX_DEPTH}")));
                }
                Event::Start(_) if count >= MAX_ELEMENTS => {
                    return Err((
                        line,
                        format!("it has more than the limit of {MAX_ELEMENTS} elements"),
                    ));
                }
                Event::Start(tag) => {
                    count += 1;
                    parents.push(std::mem::replace(&mut current, Self::opened_by(&tag, line)));
                }
                Event::End(_) => {
                    let child = std::mem::replace(&mut current, parents.pop().unwrap_or_default());
                    current.children.push(child);
                }
                Event::Text(text) => current.text += &text,
                Event::CData(text) => current.text += &text,
                Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                    Ok(Some(letter)) => current.text.push(letter),
                    _ => current.text += resolve_predefined_entity(&entity).unwrap_or(" "),
                },
                Event::Eof if parents.is_empty() => return Ok(current),
                Event::Eof => {
                    return Err((
                        line,
                        format!("it ends inside <{}>; was all of it saved?", current.name),
                    ));
                }
                _ => {}
            }
        }
    }

    fn opened_by(tag: &BytesStart<'_>, line: usize) -> Self {
        let attributes = tag.attributes().flatten().filter_map(|attribute| {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).ok()?;
            Some((attribute.key.local_name().into_inner().to_owned(), value.into_owned()))
        });
        Self {
            name: tag.local_name().into_inner().to_owned(),
            attributes: attributes.collect(),
            line,
            ..Self::default()
        }
    }

    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The value of an attribute.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|pair| pair.0 == name).map(|pair| pair.1.as_str())
    }

    /// The element and everything in it, in the document's order.
    pub fn descendants(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending.pop().inspect(|next| pending.extend(next.children.iter().rev()))
        })
    }

    pub(crate) fn find(&self, name: &str) -> Option<&Self> {
        self.descendants().find(|element| element.name == name)
    }
}
