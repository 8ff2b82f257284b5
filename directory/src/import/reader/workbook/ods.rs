//! LibreOffice's workbook.

use std::collections::HashSet;

use quick_xml::{
    Reader,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use super::{Book, ReadFault, broken, xml::attribute};

struct Cell {
    position: usize,
    repeats: usize,
    /// The number that it holds.
    value: Option<String>,
    shown: String,
}

pub fn read(content: &str, book: &mut Book) -> Result<(), ReadFault> {
    let mut reader = Reader::from_str(content);
    reader.config_mut().expand_empty_elements = true;
    let (mut style, mut hidden_styles) = (None, HashSet::new());
    loop {
        let element = match reader.read_event().map_err(broken)? {
            Event::Start(element) => element,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        match element.local_name().as_ref() {
            "style" => style = attribute(&element, "name"),
            "table-properties" if attribute(&element, "display").as_deref() == Some("false") => {
                hidden_styles.extend(style.take())
            }
            "table" if !attribute(&element, "style-name").is_some_and(|style| hidden_styles.contains(&style)) => {
                sheet(&mut reader, book)?;
                book.end_sheet(&attribute(&element, "name").unwrap_or_default())?;
            }
            _ => {}
        }
    }
}

fn sheet(reader: &mut Reader<&[u8]>, book: &mut Book) -> Result<(), ReadFault> {
    let mut next = 0u64;
    loop {
        let row = match reader.read_event().map_err(broken)? {
            Event::Start(element) if element.local_name().as_ref() == "table-row" => element,
            Event::End(element) if element.local_name().as_ref() == "table" => return Ok(()),
            Event::Eof => return Err(ReadFault::BrokenWorkbook),
            _ => continue,
        };
        let rows = next..next.saturating_add(repeats(&row, "number-rows-repeated").into());
        let is_hidden = attribute(&row, "visibility").is_some_and(|visibility| visibility != "visible");
        let cells = filled_cells(reader)?;
        next = rows.end;
        if cells.is_empty() {
            continue;
        }
        for row in rows {
            for Cell { position, repeats, value, shown } in &cells {
                for position in *position..position + repeats {
                    book.put(row, position, value.as_ref().unwrap_or(shown), value.as_ref().map(|_| shown.as_str()))?;
                }
            }
            if is_hidden {
                book.hide(row);
            }
        }
    }
}

fn filled_cells(reader: &mut Reader<&[u8]>) -> Result<Vec<Cell>, ReadFault> {
    let (mut cells, mut position) = (Vec::new(), 0);
    loop {
        match reader.read_event().map_err(broken)? {
            Event::Start(cell) => {
                let (repeats, shown) = (repeats(&cell, "number-columns-repeated") as usize, text(reader)?);
                let value = attribute(&cell, "value").filter(|_| !shown.starts_with(['#', 'E']));
                if value.is_some() || !shown.trim().is_empty() {
                    cells.push(Cell { position, repeats, value, shown });
                }
                position += repeats;
            }
            Event::End(_) => return Ok(cells),
            Event::Eof => return Err(ReadFault::BrokenWorkbook),
            _ => {}
        }
    }
}

/// Up to the end of the cell, without its comment.
fn text(reader: &mut Reader<&[u8]>) -> Result<String, ReadFault> {
    let (mut text, mut depth) = (String::new(), 0usize);
    loop {
        match reader.read_event().map_err(broken)? {
            Event::Start(comment) if comment.local_name().as_ref() == "annotation" => {
                reader.read_to_end(comment.name()).map_err(broken)?;
            }
            Event::Start(element) => {
                depth += 1;
                match element.local_name().as_ref() {
                    "p" | "line-break" if !text.is_empty() => text.push('\n'),
                    "s" | "tab" => text.push(' '),
                    _ => {}
                }
            }
            Event::End(_) if depth == 0 => return Ok(text),
            Event::End(_) => depth -= 1,
            Event::Text(part) if depth > 0 => text.push_str(&part.xml10_content()),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(broken)? {
                Some(letter) => text.push(letter),
                None => text.push_str(resolve_xml_entity(&entity.xml10_content()).ok_or(ReadFault::BrokenWorkbook)?),
            },
            Event::Eof => return Err(ReadFault::BrokenWorkbook),
            _ => {}
        }
    }
}

/// At least one, so that every cell that is walked costs some of the budget.
fn repeats(element: &BytesStart<'_>, name: &str) -> u32 {
    attribute(element, name).and_then(|count| count.parse().ok()).unwrap_or(1).max(1)
}
