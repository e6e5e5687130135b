//! A schema's text as rustdoc. It stays text: no link, no HTML, no list and no doctest.

use proc_macro2::TokenStream;
use quote::quote;

const WIDTH: usize = 92;

pub(crate) fn doc(text: &str) -> TokenStream {
    let lines = lines(text);
    quote! { #(#[doc = #lines])* }
}

pub(crate) fn inner_doc(text: &str) -> TokenStream {
    let lines = lines(text);
    quote! { #(#![doc = #lines])* }
}

fn lines(text: &str) -> Vec<String> {
    // rustc refuses the characters that change the direction of text.
    let text = text.replace(
        |c: char| {
            (c.is_control() && c != '\n')
                || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        },
        " ",
    );
    let source_lines: Vec<_> = text.lines().map(str::trim).collect();
    let mut lines: Vec<String> = Vec::new();
    for paragraph in
        source_lines.split(|line| line.is_empty()).filter(|paragraph| !paragraph.is_empty())
    {
        lines.extend((!lines.is_empty()).then(String::new));
        for word in words(&paragraph.join(" ")) {
            match lines.last_mut() {
                Some(line) if !line.is_empty() && line.len() + word.len() < WIDTH => {
                    line.extend([" ", &word])
                }
                _ => lines.push(format!(" {}", escape_line_start(word))),
            }
        }
    }
    lines
}

/// Escaped words. Text between single backticks stays code, and counts as one word.
fn words(paragraph: &str) -> Vec<String> {
    let has_code = paragraph.matches('`').count().is_multiple_of(2) && !paragraph.contains("``");
    let (mut words, mut word, mut in_code) = (Vec::new(), String::new(), false);
    for piece in paragraph.split_whitespace() {
        let is_markup = has_code && piece.contains('`');
        if !in_code && piece.contains("://") && !is_markup {
            let piece = piece.replace('`', "'");
            let url = piece.trim_end_matches(['.', ',', ';']);
            words.push(format!("`{}`{}", url.trim_matches('"'), &piece[url.len()..]));
            continue;
        }
        for c in piece.chars() {
            match c {
                '`' if has_code => in_code = !in_code,
                '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '&' | '~' | '|' if !in_code => {
                    word.push('\\')
                }
                _ => {}
            }
            // rustdoc warns of a bare URL, and doesn't see one with an escape in it.
            word.extend((!in_code && c == '/' && word.ends_with(':')).then_some('\\'));
            word.push(c);
        }
        if in_code { word.push(' ') } else { words.push(std::mem::take(&mut word)) }
    }
    words
}

fn escape_line_start(mut word: String) -> String {
    let digits = word.len() - word.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    if digits > 0 && matches!(&word[digits..], "." | ")") {
        word.insert(digits, '\\');
    } else if word.starts_with(['#', '-', '+', '=']) {
        word.insert(0, '\\');
    }
    word
}
