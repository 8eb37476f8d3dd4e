//! Finds and loads dictionaries and word lists.

use super::Fault;
use crate::{BufferId, Editor, message, opt, option, path, runtime};
use spellbook::Dictionary;
use std::{collections::HashMap, path::PathBuf, rc::Rc};

const SYSTEM_FOLDERS: [&str; 5] = [
    "/usr/share/hunspell",
    "/usr/local/share/hunspell",
    "/usr/share/myspell",
    "~/Library/Spelling",
    "/Library/Spelling",
];

/// The words of one combination of 'spelllang' and 'spellfile'.
pub struct Words {
    dictionaries: Vec<Rc<Dictionary>>,
    /// What the user's lists say of a word; none for a good one.
    listed: HashMap<String, Option<Fault>>,
}

#[derive(Default)]
pub struct Loaded {
    /// By language; none where there is no dictionary.
    dictionaries: HashMap<String, Option<Rc<Dictionary>>>,
    /// By the values of the two options.
    pub combinations: HashMap<[option::Text; 2], Option<Rc<Words>>>,
    /// The lines that `zG` and `zW` have added, which last until the editor ends.
    pub temporary: String,
}

fn read(file: &std::path::Path) -> Option<String> {
    let bytes = std::fs::read(file).ok()?;
    Some(
        String::from_utf8(bytes)
            .unwrap_or_else(|latin| latin.as_bytes().iter().map(|&byte| char::from(byte)).collect()),
    )
}

/// The `.dic` file for a language such as `de` or `en_gb`.
fn find_dictionary(editor: &mut Editor, language: &str) -> Option<PathBuf> {
    let (code, region) = language.split_once('_').unwrap_or((language, if language == "en" { "us" } else { language }));
    let mut folders: Vec<_> = runtime::folders(editor).iter().map(|folder| folder.join("spell")).collect();
    folders.extend(std::env::var_os("DICPATH").iter().flat_map(std::env::split_paths));
    folders.extend(SYSTEM_FOLDERS.map(|folder| path::expand_variables_in(folder).into()));
    let mut files: Vec<_> = folders
        .iter()
        .filter_map(|folder| folder.read_dir().ok())
        .flatten()
        .flatten()
        .map(|entry| entry.path())
        .collect();
    files.retain(|file| file.extension().is_some_and(|extension| extension == "dic"));
    let stem = |file: &PathBuf| file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let exact = files.iter().find(|file| [language, &format!("{code}_{region}")].contains(&&*stem(file)));
    exact.or_else(|| files.iter().filter(|file| stem(file).split('_').next() == Some(code)).min()).cloned()
}

fn dictionary(editor: &mut Editor, language: &str) -> Option<Rc<Dictionary>> {
    if let Some(known) = editor.state::<Loaded>().dictionaries.get(language) {
        return known.clone();
    }
    let texts =
        find_dictionary(editor, language).and_then(|file| Some((read(&file.with_extension("aff"))?, read(&file)?)));
    let loaded = texts.and_then(|(affixes, stems)| Dictionary::new(&affixes, &stems).ok()).map(Rc::new);
    if loaded.is_none() {
        let warning = format!(
            "Warning: No Hunspell dictionary for \"{language}\"; install one, or put its .aff and .dic in spell/"
        );
        editor.pump.schedule(move |editor| message::warn(editor, warning));
    }
    editor.state::<Loaded>().dictionaries.insert(language.into(), loaded.clone());
    loaded
}

impl Words {
    /// The words that a buffer is checked against; none without a dictionary.
    pub fn of(editor: &mut Editor, buffer: BufferId) -> Option<Rc<Self>> {
        let key = [opt::SPELLLANG, opt::SPELLFILE].map(|option| editor.buffer_option(buffer, option));
        if let Some(known) = editor.state::<Loaded>().combinations.get(&key) {
            return known.clone();
        }
        let languages: Vec<_> = option::items(&key[0])
            .filter(|language| language != "cjk")
            .map(|language| language.to_lowercase())
            .collect();
        let dictionaries: Vec<_> = languages.iter().filter_map(|language| dictionary(editor, language)).collect();
        let mut lists: Vec<_> = languages
            .iter()
            .flat_map(|language| runtime::find(editor, &format!("spell/{}", list_name(language)), true))
            .collect();
        lists.extend(option::items(&key[1]).map(|file| path::expand_variables_in(&file).into()));
        let texts: Vec<_> =
            lists.iter().filter_map(|file| read(file)).chain([editor.state::<Loaded>().temporary.clone()]).collect();
        let entries =
            texts.iter().flat_map(|text| text.lines()).filter(|line| !line.starts_with(['#', '/'])).map(|line| {
                let (word, flags) = line.trim().split_once('/').unwrap_or((line.trim(), ""));
                (
                    word.to_owned(),
                    if flags.contains('!') { Some(Fault::Bad) } else { flags.contains('?').then_some(Fault::Rare) },
                )
            });
        let words = (!dictionaries.is_empty()).then(|| Rc::new(Self { dictionaries, listed: entries.collect() }));
        editor.state::<Loaded>().combinations.insert(key, words.clone());
        words
    }

    pub fn fault(&self, word: &str) -> Option<Fault> {
        match self.listed.get(word).or_else(|| self.listed.get(&word.to_lowercase())) {
            Some(listed) => *listed,
            None => (!self.dictionaries.iter().any(|dictionary| dictionary.check(&word.replace('’', "'"))))
                .then_some(Fault::Bad),
        }
    }

    /// Words that may have been meant, best first.
    pub fn suggestions(&self, word: &str) -> Vec<String> {
        let mut all = Vec::new();
        for dictionary in &self.dictionaries {
            let mut found = Vec::new();
            dictionary.suggest(word, &mut found);
            found.retain(|suggestion| {
                !all.contains(suggestion) && self.listed.get(suggestion) != Some(&Some(Fault::Bad))
            });
            all.extend(found);
        }
        all
    }
}

/// The name of the user's word list for a language.
pub fn list_name(language: &str) -> String {
    format!("{}.utf-8.add", language.split('_').next().unwrap_or(language))
}
