//! Forms: those that change something, those that confirm, and those that filter a list.

use askama::Template;

use super::{Field, Html, Outcome, Phrase, Tone, Visit, field::Control, html};

/// Posts to the page that shows it.
#[derive(Template)]
#[template(path = "form.html")]
pub struct Form<'a> {
    visit: &'a Visit,
    /// What a confirmation asks.
    title: Option<String>,
    fields: Vec<Field<'a>>,
    submit: String,
    class: &'static str,
    cancel: Option<String>,
    /// What to say beside the progress bar. Such a form may hold files.
    busy: Option<String>,
}

#[derive(Template)]
#[template(path = "filters.html")]
struct Filters<'a> {
    visit: &'a Visit,
    search: String,
    fields: Vec<Field<'a>>,
}

impl Visit {
    pub fn form<'a>(&'a self, submit: impl Into<Phrase>, fields: impl IntoIterator<Item = Field<'a>>) -> Form<'a> {
        let fields = fields.into_iter().collect();
        Form { visit: self, title: None, fields, submit: self.say(submit), class: "primary", cancel: None, busy: None }
    }

    /// A search box and other controls for the page's main list.
    pub fn filters<'a>(&'a self, search: &'static str, fields: impl IntoIterator<Item = Field<'a>>) -> Html {
        let fields = fields.into_iter().map(Field::asked_in_query).collect();
        Html::render(&Filters { visit: self, search: self.say(search), fields })
    }

    /// Asks before a step that cannot be taken back. `question` is as for [`Self::ask`].
    pub fn confirm(&self, step: &'static str, question: String, back: impl Into<String>) -> Outcome {
        self.ask(step, question).danger().page(step, back)
    }

    /// The first line of `question`, or else its start up to a question mark, becomes the title. The rest says what
    /// would follow.
    pub fn ask(&self, step: &'static str, question: String) -> Form<'_> {
        let after_mark = || question.split_at_checked(question.find("? ")? + 1);
        let (title, consequence) = match question.split_once('\n').or_else(after_mark) {
            Some((title, consequence)) => (Some(title.to_owned()), consequence.trim_start()),
            None => (None, question.as_str()),
        };
        Form { title, ..self.form(step, [self.output("question", "", html::paragraph(consequence))]) }
    }
}

impl<'a> Form<'a> {
    pub fn and(mut self, field: Field<'a>) -> Self {
        self.fields.push(field);
        self
    }

    /// For a form that changes a record, which is now at `version`.
    pub fn editing(mut self, version: String) -> Self {
        self.fields.extend(self.visit.version_fields(version));
        self
    }

    pub fn danger(self) -> Self {
        Self { class: "danger solid", ..self }
    }

    pub fn cancel(self, href: impl Into<String>) -> Self {
        Self { cancel: Some(href.into()), ..self }
    }

    pub fn busy(self, text: impl Into<Phrase>) -> Self {
        Self { busy: Some(self.visit.say(text)), ..self }
    }

    /// A page that holds only this form. A question's own title takes the place of `title`.
    pub fn page(mut self, title: impl Into<Phrase>, back: impl Into<String>) -> Outcome {
        let (visit, back) = (self.visit, back.into());
        let title = self.title.take().map_or(title.into(), Phrase::Text);
        visit.page(title).back(visit.link("ui-back", &back)).with(self.cancel(back)).show()
    }

    /// Says that the form was refused, with each cause that no field shows.
    fn refusal(&self) -> Html {
        let Some(error) = self.visit.refusal.get() else { return Html::default() };
        let present = self.fields.iter().filter(|field| !field.absent && field.control != Control::Input("hidden"));
        let shown: Vec<_> = present.flat_map(|field| &field.faults).collect();
        let mut causes: Vec<_> = error.fields.iter().map(|fault| self.visit.reworded(&fault.message)).collect();
        causes.retain(|cause| !shown.contains(&cause));
        if !shown.is_empty() {
            causes.insert(0, self.visit.say("ui-check-fields"));
        } else if causes.is_empty() {
            causes.push(self.visit.reworded(&error.detail));
        }
        html::notice(Tone::Bad, html::lines(causes.into_iter().map(Html::from)))
    }
}

impl From<Form<'_>> for Html {
    fn from(form: Form<'_>) -> Self {
        Self::render(&form)
    }
}
