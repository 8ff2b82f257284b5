//! A form for any module's settings, made from its schema.

use cba_directory::{Error, Language, Result, text};
use cba_web::kit::{Choice, Field, Outcome, SignedInVisit};
use serde_json::{Value, json};

use super::{
    schema_form::{Control, Entry, entries},
    version::Viewed,
};
use crate::console::labels;

pub async fn form(visit: &SignedInVisit) -> Outcome {
    let viewed = Viewed::of(visit).await?;
    let schema = visit.directory.settings_schema(&visit.actor, &viewed.version.sha256).await?;
    let stored = viewed.version.settings().ok_or_else(Error::not_found)?;
    let fields: Vec<_> = entries(&schema).iter().map(|entry| field(visit, entry, stored)).collect();
    visit
        .form("versions-save", viewed.basis(visit).into_iter().chain(fields))
        .busy("versions-checking")
        .page("versions-module-settings", viewed.page)
}

pub async fn save(visit: &SignedInVisit) -> Outcome {
    let viewed = Viewed::of(visit).await?;
    let schema = visit.directory.settings_schema(&visit.actor, &viewed.version.sha256).await?;
    // Whatever the form has no field for stays as it is.
    let mut settings = viewed.version.settings().cloned().ok_or_else(Error::not_found)?;
    for entry in entries(&schema) {
        let typed = typed(visit, &entry, &settings)?;
        entry.set(&mut settings, typed);
    }
    viewed.save_next(visit, &viewed.version.sha256, settings).await.map_err(|mut error| {
        // A list is one field.
        error.fields.iter_mut().for_each(|fault| fault.field.truncate(fault.field.find('[').unwrap_or(usize::MAX)));
        error
    })
}

fn field<'a>(visit: &'a SignedInVisit, entry: &Entry<'_>, stored: &Value) -> Field<'a> {
    let in_serbian = entry.schema.get("x-sr").filter(|_| visit.language == Language::Serbian);
    let words = |key: &str| in_serbian.and_then(|own| own.get(key)).or(entry.schema.get(key)).map(plain);
    let (name, value) = (entry.name(), entry.get(stored).or(entry.schema.get("default")));
    let label =
        words("title").unwrap_or_else(|| if entry.path.is_empty() { name.clone() } else { entry.path.join(" · ") });
    let items = || value.and_then(Value::as_array).into_iter().flatten().map(plain);
    let choices =
        |values: &[Value]| values.iter().map(|value| Choice::new(plain(value), plain(value))).collect::<Vec<_>>();
    let (field, how) = match entry.control {
        Control::Toggle => (visit.toggle(&name, label, value == Some(&Value::Bool(true))), ""),
        Control::OneOf(values) => {
            (visit.select(&name, label, choices(values)).or_none("versions-unset").value(value.map(plain)), "")
        }
        Control::SomeOf(values) => (visit.checkboxes(&name, label, choices(values)).value(items()), ""),
        Control::Text | Control::Number => (visit.text(&name, label).value(value.map(plain)), ""),
        Control::Texts | Control::Numbers => {
            (visit.area(&name, label).value([items().collect::<Vec<_>>().join("\n")]), "versions-one-a-line")
        }
        Control::Json => {
            (visit.area(&name, label).value(value.map(labels::json)).attribute("class", "code"), "versions-json")
        }
    };
    field.hint(format!("{} {}", words("description").unwrap_or_default(), visit.say(how)).trim().to_owned())
}

/// `None` leaves the setting out.
fn typed(visit: &SignedInVisit, entry: &Entry<'_>, stored: &Value) -> Result<Option<Value>> {
    let name = entry.name();
    let text = visit.posted.optional(&name);
    let among = |values: &[Value], text: &str| {
        values.iter().find(|value| plain(value) == text).map_or(json!(text), Value::clone)
    };
    // The schema refuses what is no number, in the right place.
    let number = |text: &str| text.replace(',', ".").parse().map_or(json!(text), Value::Number);
    let lines = || visit.posted.raw(&name).lines().map(str::trim).filter(|line| !line.is_empty());
    let list: Vec<Value> = match entry.control {
        Control::Toggle => return Ok(Some(json!(text.is_some()))),
        Control::OneOf(values) => return Ok(text.map(|text| among(values, &text))),
        Control::Text => return Ok(text.map(Value::String)),
        Control::Number => return Ok(text.as_deref().map(number)),
        Control::Json => return text.map(|text| json_in(&name, &text)).transpose(),
        Control::SomeOf(values) => visit.posted.all(&name).iter().map(|text| among(values, text)).collect(),
        Control::Texts => lines().map(Value::from).collect(),
        Control::Numbers => lines().map(number).collect(),
    };
    // Leaving out a list that has been emptied would bring its default back.
    let was_shown = entry.get(stored).or(entry.schema.get("default")).is_some();
    Ok((was_shown || !list.is_empty()).then_some(Value::Array(list)))
}

pub fn json_in(field: &str, text: &str) -> Result<Value> {
    serde_json::from_str(text).map_err(|cause| Error::invalid(field, text!("unreadable-value", cause = cause)))
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}
