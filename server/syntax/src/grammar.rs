//! A named tree-sitter language, bundled or loaded from a shared library.

use std::path::Path;
use std::sync::Arc;

use tree_sitter::{LANGUAGE_VERSION, Language, MIN_COMPATIBLE_LANGUAGE_VERSION};
use tree_sitter_language::LanguageFn;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grammar {
    pub name: Arc<str>,
    pub language: Language,
}

impl Grammar {
    /// Loads `tree_sitter_{symbol}` from the library at `path`, which stays loaded.
    pub fn load(name: &str, path: &Path, symbol: &str) -> Result<Self, String> {
        let fail = |error: libloading::Error| format!("Failed to load parser for language '{name}': {error}");
        // SAFETY: a parser is native code that the user chose to install, like a Lua C module. By tree-sitter's
        // convention the symbol takes nothing and returns the language. The library is never unloaded.
        let language = unsafe {
            let library = Box::leak(Box::new(libloading::Library::new(path).map_err(fail)?));
            let entry = library.get::<unsafe extern "C" fn() -> *const ()>(format!("tree_sitter_{symbol}").as_bytes());
            Language::new(LanguageFn::from_raw(*entry.map_err(fail)?))
        };
        match language.abi_version() {
            MIN_COMPATIBLE_LANGUAGE_VERSION..=LANGUAGE_VERSION => Ok(Self { name: name.into(), language }),
            found => Err(format!(
                "ABI version mismatch for {}: supported between {MIN_COMPATIBLE_LANGUAGE_VERSION} and {LANGUAGE_VERSION}, found {found}",
                path.display()
            )),
        }
    }
}
