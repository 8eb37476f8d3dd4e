//! Puts the files of `runtime/` into the binary, and lets Lua's C modules find LuaJIT in it.

use std::{
    env,
    fmt::Write,
    fs,
    hash::{DefaultHasher, Hash, Hasher},
    io,
    path::{Path, PathBuf},
};

fn collect(folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() { collect(&path, files)? } else { files.push(path) }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../../runtime").canonicalize()?;
    println!("cargo::rerun-if-changed={}", root.display());
    let mut files = Vec::new();
    collect(&root, &mut files)?;
    // The manual goes along for `:help`.
    let manual = root.with_file_name("docs");
    println!("cargo::rerun-if-changed={}", manual.display());
    collect(&manual, &mut files)?;
    let name = |path: &Path| {
        path.strip_prefix(&root).map_or(Path::new("doc").join(path.file_name().unwrap_or_default()), Path::to_owned)
    };
    files.sort_by_key(|path| name(path).into_os_string());
    let (mut source, mut hasher) =
        (String::from("static FILES: nerve_editor::runtime::bundle::Files = &[\n"), DefaultHasher::new());
    for path in &files {
        let name = name(path);
        (&name, fs::read(path)?).hash(&mut hasher);
        writeln!(source, "    ({name:?}, include_bytes!({path:?})),")?;
    }
    writeln!(source, "];\nconst FILES_VERSION: &str = \"{:016x}\";", hasher.finish())?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("runtime.rs"), source)?;
    match &*env::var("CARGO_CFG_TARGET_OS")? {
        "macos" => println!("cargo::rustc-link-arg-bins=-Wl,-export_dynamic"),
        _ => println!("cargo::rustc-link-arg-bins=-Wl,--export-dynamic-symbol=lua*"),
    }
    Ok(())
}
