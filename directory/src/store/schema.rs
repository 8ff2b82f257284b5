//! Names PostgreSQL's tables with their schema. A `search_path` would be session state, which a pooler loses or
//! hands to another application.

/// Puts `cba.` before each word that starts with `cba_`, unless it is quoted or part of a dotted name.
pub fn qualify(query: &str) -> String {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
    let (mut qualified, mut is_quoted) = (String::with_capacity(query.len() + 32), false);
    // Each piece is one name, if any, and the character that ends it.
    for piece in query.split_inclusive(|c| !is_in_name(c)) {
        if !is_quoted && piece.starts_with("cba_") && !piece.contains('.') {
            qualified.push_str("cba.");
        }
        qualified.push_str(piece);
        is_quoted ^= piece.ends_with('\'');
    }
    qualified
}

#[cfg(test)]
mod tests {
    use super::qualify;

    #[test]
    fn only_tables_get_the_schema() {
        assert_eq!(
            qualify("SELECT 'a cba_x', cba_jobs.name, my_cba_y FROM cba_jobs,cba.cba_z JOIN (cba_users) ON cba_firms"),
            "SELECT 'a cba_x', cba_jobs.name, my_cba_y FROM cba.cba_jobs,cba.cba_z JOIN (cba.cba_users) ON cba.cba_firms"
        );
    }
}
