//! Completes commands, options, their values and file names, from the command line's grammar.

use clap::{Arg, Command, ValueHint};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::{Context, Helper, highlight::Highlighter, hint::Hinter, validate::Validator};

pub(super) struct Grammar(Command);

impl Grammar {
    pub(super) fn new(mut root: Command) -> Self {
        root.build();
        Self(root)
    }

    /// What may follow these words, and whether a file may.
    fn after(&self, words: &[&str]) -> (Vec<String>, bool) {
        let command =
            words.iter().fold(&self.0, |outer, word| outer.find_subcommand(word).unwrap_or(outer));
        let values = |arg: &Arg| -> Vec<_> {
            arg.get_possible_values().iter().map(|value| value.get_name().to_owned()).collect()
        };
        let is_file = |arg: &Arg| arg.get_value_hint() == ValueHint::AnyPath;
        let last = words.last().and_then(|word| word.strip_prefix("--"));
        let open = command.get_arguments().find(|arg| last.is_some() && arg.get_long() == last);
        if let Some(option) = open.filter(|option| option.get_action().takes_values()) {
            return (values(option), is_file(option));
        }
        let verbs = command.get_subcommands().map(|verb| verb.get_name().to_owned());
        let options = command.get_arguments().filter_map(Arg::get_long).map(|it| format!("--{it}"));
        let next = verbs.chain(command.get_positionals().flat_map(values)).chain(options);
        (next.collect(), command.get_positionals().any(is_file))
    }
}

impl Completer for Grammar {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        end: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let start = line[..end].rfind(' ').map_or(0, |space| space + 1);
        let typed = &line[start..end];
        let (mut next, takes_file) = self.after(&Vec::from_iter(line[..start].split_whitespace()));
        if takes_file && !typed.starts_with('-') {
            return FilenameCompleter::new().complete_path(line, end);
        }
        next.retain(|word| {
            word.starts_with(typed) && word.starts_with('-') == typed.starts_with('-')
        });
        let pair = |word: String| Pair { replacement: format!("{word} "), display: word };
        Ok((start, next.into_iter().map(pair).collect()))
    }
}

impl Hinter for Grammar {
    type Hint = String;
}

impl Highlighter for Grammar {}

impl Validator for Grammar {}

impl Helper for Grammar {}
