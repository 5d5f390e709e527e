//! JSON laid out for people: a field to a line, and each list of numbers on one line.

use std::fmt::Write;

use serde::Serialize;
use serde_json::Value;

/// Lists of lists longer than this get a line for each entry.
const LONGEST_INLINE: usize = 4;

pub(crate) fn to_string(value: &impl Serialize) -> String {
    let mut text = String::new();
    // Only maps with keys that are not text fail to convert, and there are none.
    write_value(
        &serde_json::to_value(value).unwrap_or_default(),
        0,
        &mut text,
    );
    text + "\n"
}

fn write_value(value: &Value, depth: usize, text: &mut String) {
    match value {
        Value::Object(fields) => {
            write_block(
                ['{', '}'],
                fields.iter(),
                depth,
                text,
                |(key, value), text| {
                    let _ = write!(text, "{}: ", Value::from(key.as_str()));
                    write_value(value, depth + 1, text);
                },
            );
        }
        Value::Array(items)
            if items.iter().any(|item| {
                item.is_object() || item.is_array() && items.len() > LONGEST_INLINE
            }) =>
        {
            write_block(['[', ']'], items.iter(), depth, text, |item, text| {
                write_value(item, depth + 1, text)
            });
        }
        Value::Array(items) => {
            text.push('[');
            for (index, item) in items.iter().enumerate() {
                text.push_str(if index == 0 { "" } else { ", " });
                write_value(item, depth, text);
            }
            text.push(']');
        }
        scalar @ (Value::Null | Value::Bool(_) | Value::Number(_) | Value::String(_)) => {
            let _ = write!(text, "{scalar}");
        }
    }
}

fn write_block<T>(
    [open, close]: [char; 2],
    items: impl Iterator<Item = T>,
    depth: usize,
    text: &mut String,
    write_item: impl Fn(T, &mut String),
) {
    text.push(open);
    for (index, item) in items.enumerate() {
        text.push_str(if index == 0 { "\n" } else { ",\n" });
        text.push_str(&"  ".repeat(depth + 1));
        write_item(item, text);
    }
    let _ = write!(text, "\n{}{close}", "  ".repeat(depth));
}
