//! Follows includes by location, and imports by namespace. It never uses the network.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use xsd_parser::models::schema::xs::SchemaContent;

use super::{Document, XML, XS, line_in, read_text};
use crate::error::{Error, Result};
use crate::{carried, threads};

const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";

struct Loader<'a> {
    documents: Vec<Document>,
    /// Each file taken, with the namespace that it was taken into.
    seen: BTreeSet<(PathBuf, String)>,
    inputs: &'a [PathBuf],
    folders: &'a [PathBuf],
}

/// Reads `inputs` and all that they need. Inputs in the namespaces `use_core_for` give way to the
/// core schemas.
pub(crate) fn load(
    inputs: &[PathBuf],
    folders: &[PathBuf],
    use_core_for: &BTreeSet<String>,
) -> Result<Vec<Document>> {
    if let Some(folder) = folders.iter().find(|folder| !folder.is_dir()) {
        return Err(Error::new(folder, "is not a folder, so imports can't be looked for in it"));
    }
    let mut loader = Loader { documents: Vec::new(), seen: BTreeSet::new(), inputs, folders };
    let mut documents = threads::map(inputs, |file| Document::read(file))?;
    // A file without a namespace may be a part of another input, and is then no schema of its own.
    let parts = parts_of(&documents);
    documents.retain(|document| {
        !(document.namespace.is_empty() && parts.contains(&identity(&document.file)))
    });
    for document in
        documents.into_iter().filter(|document| !use_core_for.contains(&document.namespace))
    {
        loader.add(document)?;
    }
    for uri in use_core_for {
        loader.add_core(uri)?;
    }
    let mut next = 0;
    while next < loader.documents.len() {
        loader.resolve_imports(next)?;
        next += 1;
    }
    Ok(loader.documents)
}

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

fn identity(file: &Path) -> PathBuf {
    fs::canonicalize(file).unwrap_or_else(|_| file.to_owned())
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a `schemaLocation` points. Of a URL, only the file's name is used.
fn locate(from: &Path, location: &str) -> PathBuf {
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
fn included_files(document: &Document) -> Vec<(PathBuf, usize)> {
    let included = document.schema.content.iter().filter_map(|content| match content {
        SchemaContent::Include(include) => Some((&include.schema_location, &include.id)),
        SchemaContent::Redefine(redefine) => Some((&redefine.schema_location, &redefine.id)),
        _ => None,
    });
    included.map(|(location, id)| (locate(&document.file, location), line_in(id))).collect()
}

/// The files that any of these documents includes.
fn parts_of(documents: &[Document]) -> BTreeSet<PathBuf> {
    documents.iter().flat_map(included_files).map(|(file, _)| identity(&file)).collect()
}

impl Loader<'_> {
    fn has(&self, uri: &str) -> bool {
        matches!(uri, XS | XML | XSI)
            || self.documents.iter().any(|document| document.namespace == uri)
    }

    fn add(&mut self, document: Document) -> Result<()> {
        if !self.seen.insert((identity(&document.file), document.namespace.clone())) {
            return Ok(());
        }
        let (file, uri, parts) =
            (document.file.clone(), document.namespace.clone(), included_files(&document));
        self.documents.push(document);
        for (part, line) in parts {
            let in_folders =
                self.folders.iter().filter_map(|folder| Some(folder.join(part.file_name()?)));
            let Some(found) =
                [part.clone()].into_iter().chain(in_folders).find(|candidate| candidate.is_file())
            else {
                let message = format!(
                    "line {line}: includes {}, which is not there: put it there, or in an include folder",
                    part.display()
                );
                return Err(Error::new(&file, message));
            };
            let included = Document::read(&found)?;
            if !included.namespace.is_empty() && included.namespace != uri {
                let message = format!(
                    "line {line}: includes {}, whose namespace is \"{}\": use <import> for another namespace",
                    found.display(),
                    included.namespace
                );
                return Err(Error::new(&file, message));
            }
            self.add(Document { namespace: uri.clone(), ..included })?;
        }
        Ok(())
    }

    fn add_core(&mut self, uri: &str) -> Result<bool> {
        let Some((name, text)) = carried::schema(uri) else { return Ok(false) };
        self.add(Document { is_core: true, ..Document::parse(Path::new(name), text)? })
            .map(|()| true)
    }

    fn resolve_imports(&mut self, position: usize) -> Result<()> {
        let document = &self.documents[position];
        let (file, used) = (document.file.clone(), document.referenced.clone());
        let imports = document.schema.content.iter().filter_map(|content| match content {
            SchemaContent::Import(import) => {
                let uri = import.namespace.clone().unwrap_or_default();
                Some((uri, import.schema_location.clone(), line_in(&import.id)))
            }
            _ => None,
        });
        let imports: Vec<_> = imports.collect();
        // Published schemas use namespaces that they forget to import, or import under a wrong name.
        let is_forgotten = |uri: &&String| {
            !["", XS, XML, &document.namespace].contains(&uri.as_str())
                && imports.iter().all(|(imported, ..)| imported != *uri)
        };
        let forgotten: Vec<_> = used
            .iter()
            .filter(is_forgotten)
            .map(|uri| (uri.clone(), None, line_in(&document.schema.id)))
            .collect();
        let mut located_here = BTreeSet::new();
        for (uri, location, line) in imports.iter().chain(&forgotten) {
            // One schema may import a namespace from several files.
            let is_further_file = location.is_some() && located_here.contains(uri);
            let is_settled = (uri.is_empty() && location.is_none()) || self.has(uri);
            if !is_further_file && (is_settled || self.add_core(uri)?) {
                continue;
            }
            let located = location.as_ref().map(|location| locate(&file, location));
            let located =
                located.filter(|found| found.is_file()).map(|found| Document::read(&found));
            let located = located.transpose()?.filter(|document| document.namespace == *uri);
            located_here.extend(located.is_some().then_some(uri));
            match located.map_or_else(|| self.search(uri), Ok) {
                Ok(document) => self.add(document)?,
                Err(_) if is_further_file || (!used.contains(uri) && !forgotten.is_empty()) => {}
                Err(unreadable) => {
                    let message = missing_import(uri, used.contains(uri), &unreadable);
                    return Err(Error::new(&file, format!("line {line}: {message}")));
                }
            }
        }
        Ok(())
    }

    /// Looks beside the inputs, and then in the folders. The error lists the files that were unreadable.
    fn search(&self, uri: &str) -> std::result::Result<Document, Vec<Error>> {
        let beside: BTreeSet<_> = self.inputs.iter().map(|input| folder_of(input)).collect();
        let files = beside.into_iter().flat_map(|folder| schema_files(folder, false));
        let files = files.chain(self.folders.iter().flat_map(|folder| schema_files(folder, true)));
        let (mut seen, mut candidates, mut unreadable) = (BTreeSet::new(), Vec::new(), Vec::new());
        for file in files.filter(|file| seen.insert(identity(file))) {
            let parsed = read_text(&file).and_then(|text| {
                may_declare(&text, uri).then(|| Document::parse(&file, &text)).transpose()
            });
            match parsed {
                Ok(document) => candidates.extend(document.filter(|found| found.namespace == uri)),
                Err(error) => unreadable.push(error),
            }
        }
        // Of a schema in several files, take the one that includes the others.
        let parts = parts_of(&candidates);
        candidates
            .into_iter()
            .min_by_key(|document| parts.contains(&identity(&document.file)))
            .ok_or(unreadable)
    }
}

/// False where a schema's text can't be for `uri`, which saves parsing it.
fn may_declare(text: &str, uri: &str) -> bool {
    let mut values =
        text.split("targetNamespace").skip(1).filter_map(|rest| rest.split(['"', '\'']).nth(1));
    uri.is_empty() || values.any(|value| value.trim() == uri || value.contains('&'))
}

fn missing_import(uri: &str, is_used: bool, unreadable: &[Error]) -> String {
    let mut message = format!(
        "imports the namespace \"{uri}\", and no schema for it was found: put its XSD beside this one, \
         or name its folder with `--include DIR` or `Generator::include`"
    );
    message.extend((!is_used).then_some(", or remove the <import>, which nothing uses"));
    message.extend(unreadable.iter().take(3).map(|error| format!("\n  passed over {error}")));
    message
}
