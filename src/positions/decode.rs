//! From bytes to text with plain line ends.

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) fn text(bytes: &[u8], notes: &mut Vec<String>) -> Result<String> {
    ensure!(!bytes.starts_with(b"PK\x03\x04"), "this is a workbook or an archive; save the sheet as CSV");
    let encoding = match Encoding::for_bom(bytes) {
        Some((marked, _)) => marked,
        None => unmarked_encoding(bytes),
    };
    let (text, has_errors) = encoding.decode_with_bom_removal(bytes);
    if encoding == WINDOWS_1252 {
        notes.push("not UTF-8, so names are read as Windows-1252".into());
    }
    let text = text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
    // A byte-order mark can stand twice or between joined files, and old editors end with Ctrl-Z.
    let text = text.trim_end_matches(['\0', '\u{1a}']).replace(['\u{feff}', '\u{200b}'], "");
    ensure!(!text.contains('\0'), "this is not a text file in UTF-8, UTF-16 or a one-byte code page");
    ensure!(!has_errors || encoding == UTF_8, "the {} text is damaged or cut short", encoding.name());
    Ok(without_fence(&text).unwrap_or(text))
}

/// Text that was copied from a page may still be in Markdown's fence. The lines keep their numbers.
fn without_fence(text: &str) -> Option<String> {
    let (_, inner) = text.strip_prefix("```")?.trim_end().strip_suffix("```")?.split_once('\n')?;
    Some(format!("\n{inner}"))
}

/// Digits are ASCII, so UTF-16 shows itself by its zero bytes. Code pages agree on digits, so a
/// wrong guess among them can garble a name but never a coordinate.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let zeros_from = |first: usize| bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match () {
        () if zeros_from(1) * 4 > bytes.len() => UTF_16LE,
        () if zeros_from(0) * 4 > bytes.len() => UTF_16BE,
        () if std::str::from_utf8(bytes).is_ok() => UTF_8,
        () => WINDOWS_1252,
    }
}
