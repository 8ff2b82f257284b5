//! Cuts Rust source into words and signs, leaving out comments and the text of literals.

pub fn tokens(source: &str) -> Vec<&str> {
    let (mut found, mut rest) = (Vec::new(), source.trim_start());
    while !rest.is_empty() {
        let skipped = comment_length(rest).or_else(|| literal_length(rest));
        let (token, after) = rest.split_at(skipped.unwrap_or_else(|| token_length(rest)));
        if skipped.is_none() {
            found.push(token);
        }
        rest = after.trim_start();
    }
    found
}

pub fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

/// What stands between the first `{` and the `}` that closes it.
pub fn block<'a>(tokens: &'a [&'a str]) -> &'a [&'a str] {
    let start = tokens.iter().position(|token| *token == "{").unwrap() + 1;
    let mut depth = 1;
    let length = tokens[start..].iter().position(|token| {
        depth += i32::from(*token == "{") - i32::from(*token == "}");
        depth == 0
    });
    &tokens[start..start + length.unwrap()]
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn token_length(text: &str) -> usize {
    if text.starts_with("::") {
        "::".len()
    } else if is_word(text) {
        text.find(|c| !is_word_character(c)).unwrap_or(text.len())
    } else {
        text.chars().next().unwrap().len_utf8()
    }
}

fn comment_length(text: &str) -> Option<usize> {
    if text.starts_with("//") {
        return Some(text.find('\n').unwrap_or(text.len()));
    }
    text.starts_with("/*").then(|| text.find("*/").unwrap() + "*/".len())
}

fn literal_length(text: &str) -> Option<usize> {
    let mut characters = text.chars();
    match (characters.next()?, characters.next()?, characters.next()) {
        // Any other apostrophe starts a lifetime.
        (quote @ '"', ..) | (quote @ '\'', '\\', _) | (quote @ '\'', _, Some('\'')) => Some(quoted_length(text, quote)),
        _ => raw_string_length(text),
    }
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    loop {
        let (at, character) = characters.next().unwrap();
        if character == quote {
            return at + 1;
        }
        if character == '\\' {
            characters.next();
        }
    }
}

fn raw_string_length(text: &str) -> Option<usize> {
    let fenced = text.strip_prefix("br").or_else(|| text.strip_prefix('r'))?;
    let quoted = fenced.trim_start_matches('#');
    let closing = format!("\"{}", "#".repeat(fenced.len() - quoted.len()));
    let (_, after) = quoted.strip_prefix('"')?.split_once(&closing)?;
    Some(text.len() - after.len())
}
