//! Plugins and packages.

use super::{escaped, find_in, folders, folders_of, is_after, items, source_all, wildcard};
use crate::{Editor, Result, Value, bail, ex, ex::Command, ex_command, opt, option};
use bstr::ByteSlice;
use std::path::{Path, PathBuf};

const PLUGINS: &str = "plugin/**/*.{vim,lua}";

#[derive(Default)]
struct Packages {
    are_loaded: bool,
}

pub(super) fn start_packages(site: PathBuf) -> Vec<PathBuf> {
    if super::bundle::folder() == Some(&site) {
        return Vec::new();
    }
    wildcard::expand(&site, "{pack/*/start,start}/*")
}

fn all_start_packages(editor: &mut Editor) -> Vec<PathBuf> {
    super::index(editor).sites.iter().flat_map(|(_, packages)| packages.clone()).collect()
}

/// Puts a package into 'runtimepath': after the folder that holds it, and its `after` before the first other one.
fn add_to_path(editor: &mut Editor, package: &Path) -> Result<()> {
    let mut entries: Vec<PathBuf> = items(&editor.option(opt::RUNTIMEPATH)).into_iter().map(PathBuf::from).collect();
    if entries.iter().any(|entry| entry == package) {
        return Ok(());
    }
    let mut first_after = entries.iter().position(|entry| is_after(entry)).unwrap_or(entries.len());
    let site = entries[..first_after].iter().position(|entry| package.ancestors().nth(4) == Some(entry));
    entries.insert(site.map_or(first_after, |index| index + 1), package.to_owned());
    first_after += 1;
    entries.splice(first_after..first_after, Some(package.join("after")).filter(|after| after.is_dir()));
    let value = entries.iter().map(|entry| escaped(entry)).collect::<Vec<_>>().join(",");
    option::set(editor, opt::RUNTIMEPATH, value, option::Target::current(editor, option::Reach::Both))
}

fn load_start_packages(editor: &mut Editor) -> Result<()> {
    editor.state::<Packages>().are_loaded = true;
    let packages = all_start_packages(editor);
    packages.iter().rev().try_for_each(|package| add_to_path(editor, package))?;
    source_all(editor, &find_in(&packages, PLUGINS, true))
}

/// The start-up step: the plugins along 'runtimepath', then those of packages, then those in `after` folders.
pub fn load_plugins(editor: &mut Editor) -> Result<()> {
    super::forget_folders(editor);
    let packages = all_start_packages(editor);
    let mut early = folders(editor).to_vec();
    early.retain(|folder| !is_after(folder) && !packages.contains(folder));
    source_all(editor, &find_in(&early, PLUGINS, true))?;
    if !editor.state::<Packages>().are_loaded {
        load_start_packages(editor)?;
    }
    let late: Vec<_> = folders(editor).iter().filter(|folder| is_after(folder)).cloned().collect();
    source_all(editor, &find_in(&late, PLUGINS, true))
}

/// Loads the start packages, once unless `!` is given.
#[ex_command("packl[oadall]", BANG | BAR)]
fn packloadall(editor: &mut Editor, command: &Command) -> Result<()> {
    super::forget_folders(editor);
    if command.bang || !editor.state::<Packages>().are_loaded { load_start_packages(editor) } else { Ok(()) }
}

/// Adds an optional package to 'runtimepath' and, without `!`, loads it.
#[ex_command("pa[ckadd]", BANG | NEEDS_ARGUMENT | BAR, complete = "packadd")]
fn packadd(editor: &mut Editor, command: &Command) -> Result<()> {
    let name = command.argument.to_str_lossy();
    let kinds = if editor.state::<Packages>().are_loaded { "opt" } else { "{start,opt}" };
    let sites = folders_of(&editor.option(opt::PACKPATH));
    let packages: Vec<_> =
        sites.iter().flat_map(|it| wildcard::expand(it, &format!("pack/*/{kinds}/{name}"))).collect();
    if packages.is_empty() && !all_start_packages(editor).iter().any(|package| package.ends_with(&*name)) {
        bail!("E919: Directory not found in 'packpath': \"pack/*/opt/{name}\"");
    }
    packages.iter().try_for_each(|package| add_to_path(editor, package))?;
    if command.bang {
        return Ok(());
    }
    source_all(editor, &find_in(&packages, PLUGINS, true))?;
    let detectors = find_in(&packages, "ftdetect/*.{vim,lua}", true);
    if !detectors.is_empty() && editor.globals.get("did_load_filetypes").is_some_and(|it| it != Value::Int(0)) {
        ex::run(editor, "augroup filetypedetect")?;
        let result = source_all(editor, &detectors);
        return ex::run(editor, "augroup END").and(result);
    }
    Ok(())
}

fn optional_packages(editor: &mut Editor, _: &[u8]) -> Result<Vec<bstr::BString>> {
    let packages = find_in(&folders_of(&editor.option(opt::PACKPATH)), "pack/*/opt/*", true);
    Ok(packages.iter().filter_map(|package| Some(package.file_name()?.as_encoded_bytes().into())).collect())
}

inventory::submit!(crate::cmdline::complete::Completer { kind: "packadd", names: optional_packages });
