//! One line of G-code as letters and numbers.

use super::parameters::{Parameters, Reader};

/// The words with which a program jumps, loops or calls.
const FLOW: [&str; 12] = [
    "GOTO", "IF", "WHILE", "DO", "END", "CALL", "SUB", "REPEAT", "ENDSUB", "ENDIF", "ENDWHILE",
    "RETURN",
];

/// Ways of writing that only some controllers take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Usage {
    /// A G code in tenths.
    G(u32),
    M(u32),
    Letter(char),
    Expression,
    NamedParameter,
    /// A command that is a word, or a message with no brackets round it.
    Text,
    BareAxis,
    BracketComment,
    SemicolonComment,
    SeveralCommands,
    /// A move with no G code of its own.
    ModalMove,
    /// A coordinate that is not zero and has no decimal point.
    WholeCoordinate,
    /// It has more than 79 characters, without spaces and comments.
    LongLine,
}

/// The words of one line.
#[derive(Default)]
pub(super) struct Words {
    /// The G codes in tenths, so that G91.1 is 911.
    pub g_codes: Vec<u32>,
    pub m_codes: Vec<u32>,
    values: [Option<f64>; 26],
    /// The parameters that it sets, once the whole line has been read.
    pub assignments: Vec<(String, f64)>,
    /// The name of the macro, if the line is one.
    pub macro_name: Option<String>,
    pub usages: Vec<Usage>,
}

impl Words {
    pub fn get(&self, letter: char) -> Option<f64> {
        self.values[usize::from(letter as u8 - b'A')]
    }

    pub fn has_any(&self, codes: &[u32]) -> bool {
        self.g_codes.iter().any(|code| codes.contains(code))
    }

    pub fn parse(line: &str, parameters: &Parameters) -> Result<Self, String> {
        let mut words = Self::default();
        let unnumbered = line.trim_start().trim_start_matches('/').trim_start();
        let unnumbered = unnumbered
            .strip_prefix(['N', 'n'])
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
            .map_or(unnumbered, |rest| {
                rest.trim_start_matches(|c: char| c.is_ascii_digit())
                    .trim_start()
            });
        // A program's delimiter, or a command to grbl itself.
        if unnumbered.starts_with(['%', '$']) || words.take_text(unnumbered)? {
            return Ok(words);
        }
        let code = without_comments(unnumbered)?;
        if has_exponent(unnumbered) {
            return Err("G-code numbers cannot have an exponent".to_owned());
        }
        if code.starts_with('O')
            && (code.contains('<') || FLOW.iter().any(|word| code.contains(word)))
        {
            return Err(no_flow());
        }
        words.take_code(&code, parameters)?;
        let comment = unnumbered.chars().find(|c| "(;".contains(*c));
        let usages = [
            (comment == Some('('), Usage::BracketComment),
            (comment == Some(';'), Usage::SemicolonComment),
            (code.contains(['#', '[']), Usage::Expression),
            (code.contains('<'), Usage::NamedParameter),
            (
                words.g_codes.len() + words.m_codes.len() > 1,
                Usage::SeveralCommands,
            ),
            (code.len() > crate::document::LONGEST_LINE, Usage::LongLine),
        ];
        words.usages.extend(
            usages
                .into_iter()
                .filter_map(|(is_used, usage)| is_used.then_some(usage)),
        );
        Ok(words)
    }

    /// Takes a line that is a macro, or an M code whose arguments are its own and move nothing.
    fn take_text(&mut self, line: &str) -> Result<bool, String> {
        let name = line[..line
            .find(|c: char| !c.is_ascii_alphabetic() && c != '_')
            .unwrap_or(line.len())]
            .to_ascii_uppercase();
        if FLOW.contains(&&*name) {
            return Err(no_flow());
        }
        let digits = &line[name.len()..];
        let (number, rest) = digits.split_at(
            digits
                .find(|c: char| !c.is_ascii_digit())
                .unwrap_or(digits.len()),
        );
        if name.len() > 2 && !digits.starts_with('[') {
            self.macro_name = Some(name);
            self.usages.push(Usage::Text);
        } else if let Some(code) = number.parse().ok().filter(|code| {
            name == "M" && matches!(code, 17..=29 | 31..=47 | 80..=96 | 100..=105 | 108..)
        }) {
            self.usages.push(Usage::M(code));
            self.usages.extend(
                (matches!(code, 117 | 118) && !rest.trim().is_empty()).then_some(Usage::Text),
            );
        } else if let Ok(code @ 0..=1) = number.parse()
            && name == "M"
            && rest
                .split_whitespace()
                .next()
                .is_some_and(|word| word.len() > 1 && word.chars().all(char::is_alphabetic))
        {
            self.usages.extend([Usage::M(code), Usage::Text]);
        }
        Ok(!self.usages.is_empty())
    }

    fn take_code(&mut self, code: &str, parameters: &Parameters) -> Result<(), String> {
        let mut reader = Reader::new(code, parameters);
        while let Some(letter) = reader.rest.chars().next() {
            let word = reader.rest;
            reader.rest = &word[letter.len_utf8()..];
            if letter == '#' {
                let key = reader.parameter()?;
                if !reader.take("=") {
                    return Err(format!("#{key} is given no value"));
                }
                self.assignments.push((key, reader.expression(0)?));
                continue;
            }
            let is_bare = "XYZ".contains(letter) && !reader.has_value() && self.has_any(&[280]);
            if !is_bare && (!letter.is_ascii_uppercase() || !reader.has_value()) {
                return Err(format!(
                    "{:?} is not a letter followed by a number",
                    word.chars().take(12).collect::<String>()
                ));
            }
            let value = if is_bare { 0.0 } else { reader.value()? };
            let is_whole =
                value != 0.0 && !word[..word.len() - reader.rest.len()].contains(['.', '#', '[']);
            self.usages.extend(match letter {
                'G' => Some(Usage::G((value * 10.0).round() as u32)),
                'M' => Some(Usage::M(value as u32)),
                'X' | 'Y' | 'Z' if is_bare => Some(Usage::BareAxis),
                'X' | 'Y' | 'Z' | 'I' | 'J' | 'K' | 'R' => {
                    is_whole.then_some(Usage::WholeCoordinate)
                }
                _ => Some(Usage::Letter(letter)),
            });
            match letter {
                'G' => self.g_codes.push((value * 10.0).round() as u32),
                'M' => self.m_codes.push(value as u32),
                _ if self.values[usize::from(letter as u8 - b'A')]
                    .replace(value)
                    .is_some() =>
                {
                    return Err(format!("{letter} is given twice"));
                }
                _ => {}
            }
        }
        Ok(())
    }
}

fn no_flow() -> String {
    "subprograms, loops and jumps are not understood".to_owned()
}

/// Whether an E is part of a number. It is a word of its own if it is set apart as the others are.
fn has_exponent(line: &str) -> bool {
    let code = line.split(['(', ';']).next().unwrap_or_default().trim();
    let is_glued = |pair: &[u8], letters: &[u8]| {
        (pair[0].is_ascii_digit() || pair[0] == b'.') && letters.contains(&pair[1])
    };
    let has_glued = |letters: &[u8]| {
        code.as_bytes()
            .windows(2)
            .any(|pair| is_glued(pair, letters))
    };
    has_glued(b"eE")
        && !code.contains(['[', '#'])
        && (!has_glued(b"XYZFxyzf") || has_glued(b"e") && code.contains(['X', 'Y']))
}

/// Returns the line in upper case, without comments, spaces or a checksum.
pub(super) fn without_comments(line: &str) -> Result<String, String> {
    let mut code = String::new();
    let mut depth = 0_usize;
    for character in line.chars() {
        match character {
            '(' => depth += 1,
            ')' if depth > 0 => depth -= 1,
            ';' if depth == 0 => break,
            '*' if depth == 0 && !code.contains(['#', '[']) => break,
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
