//! Tables, with their paging and what they say when empty.

use askama::Template;

use super::{Html, Link, Phrase, Visit};
use crate::say;

/// The cells of one row, from anything that becomes [`Html`].
#[macro_export]
macro_rules! cells {
    ($($cell:expr),+ $(,)?) => { vec![$($crate::kit::Html::from($cell)),+] };
}

#[derive(Template)]
#[template(path = "table.html")]
pub struct Table<'a> {
    visit: &'a Visit,
    /// A column without a heading holds buttons.
    headings: Vec<String>,
    rows: Vec<Vec<Html>>,
    /// Stands in for the rows.
    content: Html,
    empty: String,
    pager: Option<Pager>,
}

struct Pager {
    summary: String,
    links: Vec<Link>,
    is_filtered_by_form: bool,
}

impl Visit {
    pub fn table(&self, headings: &[&'static str], rows: impl IntoIterator<Item = Vec<Html>>) -> Table<'_> {
        let headings = headings.iter().map(|heading| self.say(*heading)).collect();
        Table {
            visit: self,
            headings,
            rows: rows.into_iter().collect(),
            content: Html::default(),
            empty: self.say("ui-nothing"),
            pager: None,
        }
    }
}

impl Table<'_> {
    /// The frame and the paging, around a list that is drawn some other way.
    pub fn around(self, content: Html) -> Self {
        Self { content, ..self }
    }

    pub fn empty(self, advice: impl Into<Phrase>) -> Self {
        Self { empty: self.visit.say(advice), ..self }
    }

    /// For the page's main list, whose rows were read with [`Visit::paging`]. Call it after [`Self::empty`].
    pub fn paged(mut self, total: i64) -> Self {
        let (visit, paging) = (self.visit, self.visit.paging());
        let (page, size) = (i64::from(paging.page.unwrap_or(1)), i64::from(paging.page_size.unwrap_or(1)));
        let turn = |label, page: i64| visit.link(label, visit.requery(visit.path(), "page", &page.to_string()));
        let links = [turn("ui-previous", page - 1).when(page > 1), turn("ui-next", page + 1).when(page * size < total)];
        let is_filter = |name: &str| !["done", "language", "next"].contains(&name);
        if visit.query.pairs.iter().any(|(name, value)| is_filter(name) && !value.is_empty()) {
            self.empty = visit.say("ui-no-match");
        }
        let summary =
            say!(visit, "ui-range", first = (page - 1) * size + 1, last = total.min(page * size), total = total);
        let pager = Pager { summary, links: links.into_iter().flatten().collect(), is_filtered_by_form: true };
        Self { pager: Some(pager), ..self }
    }

    /// For the start of a list that is whole somewhere else.
    pub fn excerpt(self, total: i64, whole: impl Into<Option<String>>) -> Self {
        let (visit, shown) = (self.visit, self.rows.len());
        let pager = Pager {
            summary: say!(visit, "ui-range", first = 1, last = shown, total = total),
            links: whole.into().map(|href| visit.link("ui-show-all", href)).into_iter().collect(),
            is_filtered_by_form: false,
        };
        Self { pager: (total > shown as i64).then_some(pager), ..self }
    }

    /// A keyboard scrolls a table by the controls in it, or else by focusing the table itself.
    fn takes_focus(&self) -> bool {
        self.rows.iter().flatten().any(Html::takes_focus)
    }

    fn is_results(&self) -> bool {
        self.pager.as_ref().is_some_and(|pager| pager.is_filtered_by_form)
    }
}

impl From<Table<'_>> for Html {
    fn from(table: Table<'_>) -> Self {
        Self::render(&table)
    }
}
