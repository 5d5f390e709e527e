//! Writes JSON that people can read and compare: a field to a line, and each list of numbers on one
//! line. A field that is null is left out.

use std::fmt::Write;

use serde::Serialize;
use serde_json::Value;

/// Lists of lists longer than this get a line for each entry.
const LONGEST_INLINE: usize = 4;

pub(super) fn to_string(value: &impl Serialize) -> String {
    // Only maps with keys that are not text fail to convert, and there are none.
    let value = serde_json::to_value(value).unwrap_or_default();
    let mut text = String::new();
    write_value(&value, "\n", &mut text);
    text + "\n"
}

/// `newline` is a line break with the indentation of `value`.
fn write_value(value: &Value, newline: &str, text: &mut String) {
    match value {
        Value::Object(fields) => {
            let stated = fields.iter().filter(|(_, value)| !value.is_null());
            let label = |key: &str| format!("{}: ", Value::from(key));
            let fields = stated.map(|(key, value)| (label(key), value));
            write_block(['{', '}'], fields, newline, text);
        }
        Value::Array(items) => {
            let is_long = items.len() > LONGEST_INLINE;
            if items
                .iter()
                .any(|item| item.is_object() || item.is_array() && is_long)
            {
                let items = items.iter().map(|item| (String::new(), item));
                return write_block(['[', ']'], items, newline, text);
            }
            text.push('[');
            for (index, item) in items.iter().enumerate() {
                text.push_str(if index == 0 { "" } else { ", " });
                write_value(item, newline, text);
            }
            text.push(']');
        }
        Value::Null | Value::Bool(_) | Value::Number(_) | Value::String(_) => {
            let _ = write!(text, "{value}");
        }
    }
}

/// Writes each value on a line of its own, after its label.
fn write_block<'a>(
    [open, close]: [char; 2],
    items: impl Iterator<Item = (String, &'a Value)>,
    newline: &str,
    text: &mut String,
) {
    let inner = format!("{newline}  ");
    text.push(open);
    for (index, (label, item)) in items.enumerate() {
        text.extend([if index == 0 { "" } else { "," }, &inner, &label]);
        write_value(item, &inner, text);
    }
    text.push_str(newline);
    text.push(close);
}
