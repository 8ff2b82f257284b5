//! Paging and searching, the same for every list.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::search::{latin, plain};
use crate::{Error, Result};

const DEFAULT_SIZE: u32 = 50;
const MAX_SIZE: u32 = 1000;

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(rename_all = "camelCase")]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// Counted from 1.
    #[param(minimum = 1)]
    pub page: Option<u32>,
    /// 50 unless given.
    #[param(minimum = 1, maximum = 1000)]
    pub page_size: Option<u32>,
    /// Words to look for, ignoring case and diacritics.
    pub q: Option<String>,
}

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    pub total: i64,
}

impl Paging {
    /// The first page, at the largest size.
    pub fn largest() -> Self {
        Self { page_size: Some(MAX_SIZE), ..Self::default() }
    }

    pub(crate) fn limit_and_offset(&self) -> Result<(i64, i64)> {
        let size = self.page_size.unwrap_or(DEFAULT_SIZE);
        if !(1..=MAX_SIZE).contains(&size) {
            return Err(Error::invalid("pageSize", text!("out-of-range", min = 1, max = MAX_SIZE)));
        }
        let before = self.page.unwrap_or(1).checked_sub(1);
        let before = before.ok_or_else(|| Error::invalid("page", text!("out-of-range", min = 1, max = u32::MAX)))?;
        Ok((size.into(), i64::from(before) * i64::from(size)))
    }

    pub(crate) fn words(&self) -> Vec<String> {
        self.typed_words().iter().map(|word| latin(word)).collect()
    }

    /// In the script that they were typed in.
    pub(crate) fn typed_words(&self) -> Vec<String> {
        plain(self.q.as_deref().unwrap_or_default()).split_whitespace().take(8).map(str::to_owned).collect()
    }

    /// Searches and pages a list that is already in memory.
    pub fn apply<T>(&self, items: impl IntoIterator<Item = T>, text: impl Fn(&T) -> String) -> Result<Page<T>> {
        let (limit, offset) = self.limit_and_offset()?;
        let words = self.words();
        let mut page = Page { items: Vec::new(), total: 0 };
        for item in items {
            let text = search_text([Some(text(&item).as_str())]);
            if words.iter().all(|word| text.contains(word)) {
                if (offset..offset + limit).contains(&page.total) {
                    page.items.push(item);
                }
                page.total += 1;
            }
        }
        Ok(page)
    }
}

/// Folds text so that `djordje` and `cacak` find `Đorđe` and `Чачак`.
pub(crate) fn search_text<'a>(parts: impl IntoIterator<Item = Option<&'a str>>) -> String {
    let joined = parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
    latin(&plain(&joined))
}
