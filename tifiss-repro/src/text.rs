//! Text in and out: reading files, numbers, hashes and escaping.

use std::fs;
use std::io::Read;
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::error::{Error, Result};

/// A file's bytes, unless it has over `megabytes` of them.
pub(crate) fn read_file(path: &Path, megabytes: u64) -> Result<Vec<u8>> {
    let limit = megabytes << 20;
    let too_large = || {
        Error::input(
            path.display(),
            format!("the file is larger than the limit of {megabytes} MB"),
        )
    };
    let file = fs::File::open(path).map_err(Error::io("read", path))?;
    if file.metadata().is_ok_and(|facts| facts.len() > limit) {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(Error::io("read", path))?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// The text of a file in UTF-8, UTF-16 or Windows-1252, with LF line ends and no byte-order mark.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let encoding = match bytes {
        [1..128, 0, ..] => encoding_rs::UTF_16LE,
        [0, 1..128, ..] => encoding_rs::UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => encoding_rs::WINDOWS_1252,
    };
    // A byte-order mark overrides the guess.
    let text = encoding.decode(bytes).0;
    text.trim_end_matches('\x1a')
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

pub(crate) fn sha256(bytes: impl AsRef<[u8]>) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The shortest digits that read back exactly.
pub(crate) fn exact(value: f64) -> String {
    let mut text = String::new();
    push_exact(&mut text, value);
    text
}

/// Appends what [`exact`] gives.
pub(crate) fn push_exact(text: &mut String, value: f64) {
    let mut buffer = ryu::Buffer::new();
    let digits = buffer.format(value + 0.0);
    text.push_str(digits.strip_suffix(".0").unwrap_or(digits));
}

/// Scientific notation as papers print it: `9.520e-04`.
pub(crate) fn scientific(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}");
    match text
        .split_once('e')
        .and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?)))
    {
        Some((digits, power)) => format!("{digits}e{power:+03}"),
        None => text,
    }
}

/// Text without the control characters that would steer a terminal or break XML.
pub(crate) fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}',
        " ",
    )
}

/// Text that stays text in HTML and XML.
pub(crate) fn escape_html(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Shows content in an evcxr notebook.
pub(crate) fn display(mime_type: &str, content: &str) {
    println!("EVCXR_BEGIN_CONTENT {mime_type}\n{content}\nEVCXR_END_CONTENT");
}

/// Each leaf of a tree of settings, as its dotted key and its text.
pub(crate) fn flatten(value: &serde_json::Value) -> std::collections::BTreeMap<String, String> {
    let Some(map) = value.as_object() else {
        return [(String::new(), inline(value))].into();
    };
    let join = |key: &str, rest: String| {
        if rest.is_empty() {
            key.to_owned()
        } else {
            format!("{key}.{rest}")
        }
    };
    map.iter()
        .flat_map(|(key, value)| {
            flatten(value)
                .into_iter()
                .map(|(rest, text)| (join(key, rest), text))
        })
        .collect()
}

/// A value as one line of YAML. Input hashes are taken of this text, so it must never change.
pub(crate) fn inline(value: &serde_json::Value) -> String {
    use serde_json::Value;
    let is_word = |text: &str| {
        text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_./".contains(c))
            && !["null", "true", "false", "yes", "no", "on", "off", "y", "n"]
                .contains(&&*text.to_lowercase())
    };
    match value {
        Value::Number(number) if number.is_f64() => exact(number.as_f64().unwrap_or_default()),
        Value::String(text) if is_word(text) => text.clone(),
        Value::String(text) => Value::from(printable(text)).to_string(),
        Value::Array(items) => format!(
            "[{}]",
            items.iter().map(inline).collect::<Vec<_>>().join(", ")
        ),
        Value::Object(map) => {
            format!(
                "{{{}}}",
                map.iter()
                    .map(|(key, value)| format!("{key}: {}", inline(value)))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        other => other.to_string(),
    }
}
