//! Shows a whole number as a format such as `000/000-0000` does.

/// Excel's own limit.
const MAX_FORMAT_BYTES: usize = 255;

enum Piece {
    Digit { pads: bool },
    Literal(char),
}

/// `None` for any other number, and for the formats of amounts and dates.
pub fn shown(digits: &str, format: &str) -> Option<String> {
    if format.len() > MAX_FORMAT_BYTES || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let pieces = pieces(format)?;
    let first = pieces.iter().position(|piece| matches!(piece, Piece::Digit { .. }))?;
    let (mut left, mut backwards) = (digits.chars().rev(), String::new());
    for (index, piece) in pieces.iter().enumerate().rev() {
        match piece {
            Piece::Literal(literal) => backwards.push(*literal),
            Piece::Digit { pads } => backwards.extend(left.next().or(pads.then_some('0'))),
        }
        if index == first {
            backwards.extend(left.by_ref());
        }
    }
    Some(backwards.chars().rev().collect())
}

fn pieces(format: &str) -> Option<Vec<Piece>> {
    let (mut pieces, mut rest) = (Vec::new(), format.chars());
    while let Some(sign) = rest.next() {
        match sign {
            '0' | '#' => pieces.push(Piece::Digit { pads: sign == '0' }),
            '\\' => pieces.push(Piece::Literal(rest.next()?)),
            '"' => pieces.extend(rest.by_ref().take_while(|quoted| *quoted != '"').map(Piece::Literal)),
            '+' | '-' | '/' | '(' | ')' | ' ' | '1'..='9' => pieces.push(Piece::Literal(sign)),
            ';' => break,
            _ => return None,
        }
    }
    Some(pieces)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_format_gives_a_phone_its_start() {
        for (format, shown) in
            [("0000000000", "0600000001"), ("000\\/000\\-0000", "060/000-0001"), ("\"+381 \"#", "+381 600000001")]
        {
            assert_eq!(super::shown("600000001", format).as_deref(), Some(shown));
        }
        for format in ["General", "0.00", "#,##0", "dd/mm"] {
            assert_eq!(super::shown("600000001", format), None);
        }
    }
}
