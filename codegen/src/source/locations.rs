//! Files on disk: those in a folder, and the one that a `schemaLocation` names.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use xsd_parser::models::schema::xs::SchemaContent;

use super::{Document, line_in};

/// The `.xsd` files in a folder, in order, and with `recursive` those below it.
pub(crate) fn schema_files(folder: &Path, recursive: bool) -> Vec<PathBuf> {
    let mut entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().collect();
    entries.sort_by_key(fs::DirEntry::path);
    // Links to folders aren't followed, since they may loop.
    let (folders, files): (Vec<_>, Vec<_>) =
        entries.into_iter().partition(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
    let mut found: Vec<_> = files.iter().map(fs::DirEntry::path).collect();
    found.retain(|file| {
        file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xsd"))
    });
    found.extend(
        folders.iter().filter(|_| recursive).flat_map(|folder| schema_files(&folder.path(), true)),
    );
    found
}

pub(super) fn identity(file: &Path) -> PathBuf {
    fs::canonicalize(file).unwrap_or_else(|_| file.to_owned())
}

pub(super) fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a `schemaLocation` points. Of a URL, only the file's name is used.
pub(super) fn locate(from: &Path, location: &str) -> PathBuf {
    let location = percent_decoded(location).replace('\\', "/");
    let local = if location.contains("://") {
        location.rsplit('/').next().unwrap_or_default()
    } else {
        &location
    };
    folder_of(from).join(local)
}

fn percent_decoded(location: &str) -> String {
    let mut pieces = location.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece.bytes().skip(2))),
            None => bytes.extend("%".bytes().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Each file that a document includes or redefines, with the line that does so.
pub(super) fn included_files(document: &Document) -> Vec<(PathBuf, usize)> {
    let included = document.schema.content.iter().filter_map(|content| match content {
        SchemaContent::Include(include) => Some((&include.schema_location, &include.id)),
        SchemaContent::Redefine(redefine) => Some((&redefine.schema_location, &redefine.id)),
        _ => None,
    });
    included.map(|(location, id)| (locate(&document.file, location), line_in(id))).collect()
}

/// The files that any of these documents includes.
pub(super) fn parts_of(documents: &[Document]) -> BTreeSet<PathBuf> {
    documents.iter().flat_map(included_files).map(|(file, _)| identity(&file)).collect()
}

/// An `<import>`.
pub(super) struct Import {
    pub(super) uri: String,
    /// Where its `schemaLocation` points.
    pub(super) location: Option<PathBuf>,
    pub(super) line: usize,
}

pub(super) fn imports_of(document: &Document) -> Vec<Import> {
    let imports = document.schema.content.iter().filter_map(|content| match content {
        SchemaContent::Import(import) => Some(Import {
            uri: import.namespace.clone().unwrap_or_default(),
            location: import.schema_location.as_ref().map(|at| locate(&document.file, at)),
            line: line_in(&import.id),
        }),
        _ => None,
    });
    imports.collect()
}
