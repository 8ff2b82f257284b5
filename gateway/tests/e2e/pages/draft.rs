//! A page's form with everything that it holds, as a browser would send it.

use super::visitor::{Visitor, between};
use crate::harness::Answer;

pub struct Draft(Vec<(String, String)>);

impl Draft {
    pub fn of(page: &Answer) -> Self {
        let form = between(&page.text(), r#"<form class="form""#, "</form>").remove(0);
        let mut fields = Vec::new();
        for input in between(&form, "<input", ">") {
            let is_choice = matches!(attribute(&input, "type").as_deref(), Some("checkbox" | "radio"));
            if !is_choice || input.contains(" checked") {
                fields.push((attribute(&input, "name").unwrap(), attribute(&input, "value").unwrap_or("on".into())));
            }
        }
        for select in between(&form, "<select", "</select>") {
            let options = between(&select, "<option", ">");
            let chosen = options.iter().find(|option| option.ends_with(" selected")).unwrap_or(&options[0]);
            fields.push((attribute(&select, "name").unwrap(), attribute(chosen, "value").unwrap()));
        }
        for area in between(&form, "<textarea", "</textarea>") {
            let (tag, text) = area.split_once('>').unwrap();
            fields.push((attribute(tag, "name").unwrap(), unescaped(text).replace('\n', "\r\n")));
        }
        Self(fields)
    }

    pub fn set(mut self, name: &str, value: &str) -> Self {
        self.0.retain(|(other, _)| other != name);
        self.tick(name, value)
    }

    pub fn tick(mut self, name: &str, value: &str) -> Self {
        self.0.push((name.to_owned(), value.to_owned()));
        self
    }

    pub async fn send(&self, visitor: &mut Visitor, path: &str) -> Answer {
        let fields: Vec<_> = self.0.iter().map(|(name, value)| (name.as_str(), value.as_str())).collect();
        visitor.post(path, &fields).await
    }
}

fn attribute(tag: &str, name: &str) -> Option<String> {
    between(tag, &format!(" {name}=\""), "\"").first().map(|value| unescaped(value))
}

fn unescaped(markup: &str) -> String {
    "\"'<>&".chars().fold(markup.to_owned(), |text, c| text.replace(&format!("&#{};", u32::from(c)), &c.to_string()))
}
