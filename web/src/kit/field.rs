//! One control of a form. Once the form is posted, it holds what was typed and shows its own faults.

use askama::Template;
use base64::{Engine, engine::general_purpose::STANDARD};
use cba_directory::{Paging, Result, text};
use serde::Serialize;

use super::{Arity, Html, Phrase, Visit, editing::Meanwhile, screen::REFRESH, words::spelling};

const PICKER_SIZE: u32 = 8;
const PICKER_MAX: u32 = 200;
/// A list with more choices than this gives way to a picker.
pub const MAX_LISTED: u32 = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Control {
    /// With its `type`.
    Input(&'static str),
    Area,
    Select,
    Toggle,
    Radios,
    Checkboxes,
    /// Not a control: something to read among the controls.
    Output,
    Heading,
    Refresh,
}

#[derive(Clone, Default)]
pub struct Choice {
    pub value: String,
    pub label: String,
    pub detail: String,
}

#[derive(Template)]
#[template(path = "field.html")]
pub struct Field<'a> {
    visit: &'a Visit,
    pub(super) control: Control,
    pub(super) name: String,
    label: String,
    hint: String,
    values: Vec<String>,
    choices: Vec<Choice>,
    output: Html,
    pub(super) faults: Vec<String>,
    meanwhile: Meanwhile,
    /// For a picker: how many matches are not listed.
    unlisted: Option<i64>,
    bulk: bool,
    required: bool,
    half: bool,
    pub(super) absent: bool,
    attributes: Vec<(&'static str, String)>,
    /// The fields whose changes make the script fetch this one again.
    follows: &'static str,
}

impl Choice {
    pub fn new(value: impl ToString, label: impl Into<String>) -> Self {
        Self { value: value.to_string(), label: label.into(), detail: String::new() }
    }

    pub fn detail(self, detail: impl Into<String>) -> Self {
        Self { detail: detail.into(), ..self }
    }
}

impl Visit {
    fn field(&self, control: Control, name: &str, label: Phrase) -> Field<'_> {
        // A fault of `rules[3].path` belongs to the field `path`.
        let is_own = |field: &str| field.rsplit("].").next() == Some(name);
        let faults = self.refusal.get().into_iter().flat_map(|error| &error.fields).filter(|f| is_own(&f.field));
        let is_echoed = !matches!(control, Control::Input("password" | "file"));
        let (hint, choices, output, unlisted, bulk, required, half, absent, attributes, follows) = Default::default();
        Field {
            visit: self,
            control,
            name: name.to_owned(),
            label: self.say(label),
            values: if is_echoed { self.posted.all(name) } else { Vec::new() },
            faults: faults.map(|fault| self.reworded(&fault.message)).collect(),
            meanwhile: Meanwhile::Nothing,
            hint,
            choices,
            output,
            unlisted,
            bulk,
            required,
            half,
            absent,
            attributes,
            follows,
        }
    }

    pub fn text(&self, name: &str, label: impl Into<Phrase>) -> Field<'_> {
        self.input("text", name, label)
    }

    /// `kind` is the input's `type`.
    pub fn input(&self, kind: &'static str, name: &str, label: impl Into<Phrase>) -> Field<'_> {
        self.field(Control::Input(kind), name, label.into())
    }

    pub fn number(&self, name: &str, label: &'static str) -> Field<'_> {
        self.text(name, label).attribute("inputmode", "numeric")
    }

    pub fn hidden(&self, name: &str, value: impl ToString) -> Field<'_> {
        Field { values: vec![value.to_string()], faults: Vec::new(), ..self.input("hidden", name, "") }
    }

    /// Takes an uploaded file from a preview to the step after it, so that no gateway has to keep it.
    pub fn carried_file(&self, name: &str, content: &[u8]) -> Field<'_> {
        self.hidden(name, STANDARD.encode(content))
    }

    pub fn area(&self, name: &str, label: impl Into<Phrase>) -> Field<'_> {
        self.field(Control::Area, name, label.into())
    }

    pub fn toggle(&self, name: &str, label: impl Into<Phrase>, on: bool) -> Field<'_> {
        self.field(Control::Toggle, name, label.into()).value(on.then_some("on"))
    }

    pub fn select(&self, name: &str, label: impl Into<Phrase>, choices: impl IntoIterator<Item = Choice>) -> Field<'_> {
        Field { choices: choices.into_iter().collect(), ..self.field(Control::Select, name, label.into()) }
    }

    pub fn radios(&self, name: &str, label: &'static str, choices: impl IntoIterator<Item = Choice>) -> Field<'_> {
        Field { control: Control::Radios, ..self.select(name, label, choices) }
    }

    pub fn checkboxes(
        &self,
        name: &str,
        label: impl Into<Phrase>,
        choices: impl IntoIterator<Item = Choice>,
    ) -> Field<'_> {
        Field { control: Control::Checkboxes, ..self.select(name, label, choices) }
    }

    pub fn output(&self, name: &str, label: &'static str, output: impl Into<Html>) -> Field<'_> {
        Field { output: output.into(), ..self.field(Control::Output, name, label.into()) }
    }

    pub fn heading(&self, label: &'static str) -> Field<'_> {
        self.field(Control::Heading, label, label.into())
    }

    /// Without the script, brings the fields that follow others up to date.
    pub fn refresh_button(&self) -> Field<'_> {
        self.field(Control::Refresh, REFRESH, "ui-refresh".into())
    }

    /// A choice for each value, named by [`Visit::term`].
    pub fn terms<T: Serialize>(&self, family: &str, values: impl IntoIterator<Item = T>) -> Vec<Choice> {
        values.into_iter().map(|value| Choice::new(spelling(&value), self.term(family, &value))).collect()
    }

    /// What the picker `name` has been asked to list.
    pub fn picker_paging(&self, name: &str) -> Paging {
        let input = self.asked();
        let size = if input.raw(REFRESH) == name { PICKER_MAX } else { PICKER_SIZE };
        Paging { page: None, page_size: Some(size), q: input.optional(&format!("{name}.q")) }
    }
}

impl Field<'_> {
    /// What it holds until the form is posted.
    pub fn value<T: ToString>(mut self, values: impl IntoIterator<Item = T>) -> Self {
        let arity = if self.control == Control::Checkboxes { Arity::Many } else { Arity::One };
        let stored = values.into_iter().map(|value| value.to_string()).collect();
        (self.values, self.meanwhile) = self.visit.reconcile(&self.name, arity, stored);
        self
    }

    /// [`Self::value`] for a variant of an enum.
    pub fn variant(self, value: impl Serialize) -> Self {
        self.value([spelling(value)])
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn values(&self) -> &[String] {
        &self.values
    }

    pub fn is_faulty(&self) -> bool {
        !self.faults.is_empty()
    }

    pub fn hint(self, hint: impl Into<Phrase>) -> Self {
        Self { hint: self.visit.say(hint), ..self }
    }

    /// Adds a first choice that stands for none of the others.
    pub fn or_none(mut self, label: &'static str) -> Self {
        self.choices.retain(|choice| !choice.value.is_empty());
        self.choices.insert(0, Choice::new("", self.visit.say(label)));
        self
    }

    /// Makes radios or checkboxes a picker: a few of many choices, and a search for the rest.
    pub fn searchable(self, choices: Vec<Choice>, unlisted: i64) -> Self {
        Self { choices, unlisted: Some(unlisted), ..self }
    }

    /// A picker over choices that are all in memory.
    pub fn among(self, all: Vec<Choice>) -> Result<Self> {
        let (mut listed, others): (Vec<_>, Vec<_>) = all.into_iter().partition(|c| self.values.contains(&c.value));
        let words = |choice: &Choice| format!("{} {} {}", choice.value, choice.label, choice.detail);
        let found = self.visit.picker_paging(&self.name).apply(others, words)?;
        let unlisted = found.total - found.items.len() as i64;
        listed.extend(found.items);
        Ok(self.searchable(listed, unlisted))
    }

    /// Becomes a picker if it has too many choices to list.
    pub fn searched_when_long(mut self) -> Result<Self> {
        if self.choices.len() <= MAX_LISTED as usize {
            return Ok(self);
        }
        if self.control == Control::Select {
            self.control = Control::Radios;
        }
        let all = std::mem::take(&mut self.choices);
        self.among(all)
    }

    /// Has a picker list only what is chosen, until more is searched or asked for.
    pub fn brief(mut self, brief: bool) -> Self {
        if brief && self.search().is_empty() && self.can_list_more() {
            let listed = self.choices.len();
            self.choices.retain(|choice| self.values.contains(&choice.value));
            self.unlisted = self.unlisted.map(|count| count + (listed - self.choices.len()) as i64);
        }
        self
    }

    /// Offers to tick every listed choice at once.
    pub fn bulk(self) -> Self {
        Self { bulk: true, ..self }.hint("ui-picker-hint")
    }

    pub fn without(mut self, value: Option<impl ToString>) -> Self {
        let value = value.map(|value| value.to_string());
        self.choices.retain(|choice| Some(&choice.value) != value.as_ref());
        self
    }

    pub fn required(self) -> Self {
        Self { required: true, ..self }
    }

    /// For what is of no use a second time, such as a wrong code.
    pub fn never_echoed(self) -> Self {
        Self { values: Vec::new(), ..self }
    }

    pub fn half(self) -> Self {
        Self { half: true, ..self }
    }

    /// When not needed it keeps its place, empty, for the script to fill later.
    pub fn when(self, needed: bool) -> Self {
        Self { absent: !needed, ..self }
    }

    /// `names` are separated by spaces.
    pub fn following(self, names: &'static str) -> Self {
        Self { follows: names, ..self }
    }

    pub fn attribute(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.attributes.push((name, value.into()));
        self
    }

    pub(super) fn asked_in_query(self) -> Self {
        Self { values: self.visit.query.all(&self.name), ..self }
    }

    fn first(&self) -> &str {
        self.values.first().map_or("", String::as_str)
    }

    fn holds(&self, choice: &Choice) -> bool {
        let is_chosen = |choice: &Choice| self.values.contains(&choice.value);
        is_chosen(choice) || (choice.value.is_empty() && !self.choices.iter().any(is_chosen))
    }

    fn news(&self) -> Option<String> {
        let news = match &self.meanwhile {
            Meanwhile::Nothing => return None,
            Meanwhile::Changed => text!("field-changed-meanwhile"),
            Meanwhile::Overruled(theirs) => {
                let choice = self.choices.iter().find(|choice| choice.value == *theirs);
                text!("field-changed-by-both", value = choice.map_or(theirs, |choice| &choice.label))
            }
        };
        Some(news.render(self.visit.language))
    }

    fn search(&self) -> String {
        self.visit.picker_paging(&self.name).q.unwrap_or_default()
    }

    fn more(&self) -> Option<String> {
        self.unlisted.filter(|count| *count > 0).map(|count| crate::say!(self.visit, "ui-unlisted", count = count))
    }

    fn can_list_more(&self) -> bool {
        self.visit.picker_paging(&self.name).page_size != Some(PICKER_MAX)
    }
}

impl From<Field<'_>> for Html {
    fn from(field: Field<'_>) -> Self {
        Self::render(&field)
    }
}
