//! Excel's workbook since 2007.

use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::{
    Archive, Book, MAX_SHEETS, ReadFault, broken,
    xml::{attribute, elements, part},
};

pub fn read(file: &[u8], archive: &mut Archive<'_>, book: &mut Book) -> Result<(), ReadFault> {
    let mut workbook = Xlsx::new(Cursor::new(file)).map_err(broken)?;
    let shown = workbook
        .sheets_metadata()
        .iter()
        .filter(|s| s.typ == SheetType::WorkSheet && s.visible == SheetVisible::Visible);
    let names: Vec<_> = shown.map(|sheet| sheet.name.clone()).collect();
    if names.len() > MAX_SHEETS {
        return Err(ReadFault::TooManySheets);
    }
    for name in names {
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(broken)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(broken)? {
            let (row, position) = cell.get_position();
            let (row, position) = (u64::from(row), position as usize);
            let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
            match cell.get_value() {
                DataRef::Float(number) => {
                    book.put_number(row, position, *number, format.map(|f| f.format_code.as_str()))?
                }
                other => book.put(row, position, &Data::from(other.clone()).to_string(), None)?,
            }
        }
        note_hidden_rows(&sheet_part(archive, &name).unwrap_or_default(), book);
        book.end_sheet(&name)?;
    }
    Ok(())
}

fn sheet_part(archive: &mut Archive<'_>, name: &str) -> Option<String> {
    let (sheets, links) = (part(archive, "xl/workbook.xml")?, part(archive, "xl/_rels/workbook.xml.rels")?);
    let sheet = elements(&sheets, "sheet").find(|sheet| attribute(sheet, "name").as_deref() == Some(name))?;
    let id = attribute(&sheet, "id")?;
    let link = elements(&links, "Relationship").find(|link| attribute(link, "Id").as_ref() == Some(&id))?;
    let target = attribute(&link, "Target")?;
    part(archive, &target.strip_prefix('/').map_or_else(|| format!("xl/{target}"), str::to_owned))
}

fn note_hidden_rows(sheet: &str, book: &mut Book) {
    let mut line = 0u64;
    for row in elements(sheet, "row") {
        line = attribute(&row, "r").and_then(|number| number.parse().ok()).unwrap_or(line.saturating_add(1));
        if matches!(attribute(&row, "hidden").as_deref(), Some("1" | "true")) {
            book.hide(line.saturating_sub(1));
        }
    }
}
