//! One line of G-code as letters and numbers.

/// The words of one line.
#[derive(Default)]
pub(super) struct Words {
    /// The G codes in tenths, so that G91.1 is 911.
    pub g_codes: Vec<u32>,
    pub m_codes: Vec<u32>,
    values: [Option<f64>; 26],
}

impl Words {
    pub fn get(&self, letter: char) -> Option<f64> {
        self.values[usize::from(letter as u8 - b'A')]
    }

    pub fn parse(line: &str) -> Result<Self, String> {
        let code = without_comments(line)?;
        let mut words = Self::default();
        let mut rest = code.trim_start_matches('/');
        // A program's delimiter, or a command to grbl itself.
        if rest.starts_with(['%', '$']) {
            return Ok(words);
        }
        while let Some(letter) = rest.chars().next() {
            if matches!(letter, '#' | '[') || rest[letter.len_utf8()..].starts_with(['#', '[', '<'])
            {
                return Err("parameters and expressions are not understood".to_owned());
            }
            let tail = &rest[letter.len_utf8()..];
            let (number, after) = tail.split_at(
                tail.find(|c: char| !c.is_ascii_digit() && !"+-.".contains(c))
                    .unwrap_or(tail.len()),
            );
            let value = number.parse::<f64>().ok().filter(|value| {
                letter.is_ascii_uppercase() && value.abs() <= crate::curve::MAX_COORDINATE
            });
            let value = value.ok_or_else(|| {
                format!(
                    "{:?} is not a letter followed by a number",
                    rest.chars().take(12).collect::<String>()
                )
            })?;
            match letter {
                'G' => words.g_codes.push((value * 10.0).round() as u32),
                'M' => words.m_codes.push(value as u32),
                'E' if "XYZIJKR".chars().any(|letter| words.get(letter).is_some())
                    && number.len() <= 3
                    && !number.contains('.') =>
                {
                    return Err("G-code numbers cannot have an exponent".to_owned());
                }
                _ if words.values[usize::from(letter as u8 - b'A')]
                    .replace(value)
                    .is_some() =>
                {
                    return Err(format!("{letter} is given twice"));
                }
                _ => {}
            }
            rest = after;
        }
        Ok(words)
    }
}

/// Returns the line in upper case, without comments, spaces or a checksum.
pub(super) fn without_comments(line: &str) -> Result<String, String> {
    let mut code = String::new();
    let mut depth = 0_usize;
    for character in line.chars() {
        match character {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ';' | '*' if depth == 0 => break,
            _ if depth > 0 || character.is_whitespace() || character.is_control() => {}
            _ => code.push(character.to_ascii_uppercase()),
        }
    }
    if depth > 0 && !line.trim_end().ends_with(')') {
        Err("a comment is never closed".to_owned())
    } else {
        Ok(code)
    }
}
