//! Finds where a name stands in a condition's text, which the parser's tree does not say.

use cel::parser::pratt_parser::{Lexer, TokenKind};

/// The checker meets names in the order in which they were written, so each is the next of its spelling.
pub struct Names<'a> {
    ahead: std::vec::IntoIter<(usize, &'a str)>,
    /// Where the name that was met last starts.
    pub offset: usize,
}

impl<'a> Names<'a> {
    pub fn new(source: &'a str) -> Self {
        let mut lexer = Lexer::new(source);
        let tokens = std::iter::repeat_with(|| lexer.lex())
            .take_while(|token| !matches!(token.kind, TokenKind::TokEnd | TokenKind::TokError));
        let names = tokens.filter(|token| matches!(token.kind, TokenKind::TokIdent | TokenKind::TokReservedWord));
        let names: Vec<_> =
            names.filter_map(|token| Some((token.start, source.get(token.start..token.end)?))).collect();
        Self { ahead: names.into_iter(), offset: 0 }
    }

    /// A name that a macro made up is not in the text, and changes nothing.
    pub fn meet(&mut self, name: &str) {
        let found = self.ahead.as_slice().iter().position(|(_, written)| *written == name);
        if let Some((offset, _)) = found.and_then(|skipped| self.ahead.nth(skipped)) {
            self.offset = offset;
        }
    }
}
