//! Puts the files of `runtime/` into the binary, Lua also as bytecode.

mod link;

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
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = package.join("../../runtime").canonicalize()?;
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
    let (out, lua) = (PathBuf::from(env::var("OUT_DIR")?), mlua::Lua::new());
    let (mut sources, mut compiled, mut hasher) = (String::new(), String::new(), DefaultHasher::new());
    for (index, path) in files.iter().enumerate() {
        let (name, content) = (name(path), fs::read(path)?);
        (&name, &content).hash(&mut hasher);
        writeln!(sources, "({name:?}, include_bytes!({path:?})),")?;
        if path.extension().is_some_and(|extension| extension == "lua") {
            let chunk = lua.load(&content).set_name("").into_function();
            let target = out.join(format!("{index}.luac"));
            fs::write(&target, chunk.map_err(|error| format!("{}: {error}", path.display()))?.dump(false))?;
            writeln!(compiled, "({name:?}, include_bytes!({target:?})),")?;
        }
    }
    let (kind, version) = ("nerve_editor::runtime::bundle::Contents", hasher.finish());
    let mut source = format!("static FILES: {kind} = {kind} {{ files: &[{sources}], compiled: &[{compiled}] }};\n");
    writeln!(source, "const FILES_VERSION: &str = \"{version:016x}\";")?;
    fs::write(out.join("runtime.rs"), source)?;
    link::configure(&package, &out);
    Ok(())
}
