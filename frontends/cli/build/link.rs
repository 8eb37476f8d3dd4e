//! How the binary is linked.

use std::{env, fs, path::Path, process::Command};

/// Whether a program links with this argument. Some linkers that users choose, such as mold and gold, take less.
fn is_accepted(argument: &str, folder: &Path) -> Option<bool> {
    let source = folder.join("probe.rs");
    fs::write(&source, "fn main() {}").ok()?;
    let mut rustc = Command::new(env::var_os("RUSTC")?);
    rustc.arg(source).arg("--out-dir").arg(folder).args(["--target", &env::var("TARGET").ok()?]);
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(env::var("CARGO_ENCODED_RUSTFLAGS").ok()?.split('\x1f').filter(|flag| !flag.is_empty()));
    Some(rustc.arg(format!("-Clink-arg={argument}")).output().ok()?.status.success())
}

pub fn configure(package: &Path, out: &Path) {
    let is = |name, value| env::var(name).is_ok_and(|found| found == value);
    // Lua's C modules find LuaJIT in the binary.
    if is("CARGO_CFG_TARGET_OS", "macos") {
        return println!("cargo::rustc-link-arg-bins=-Wl,-export_dynamic");
    }
    println!("cargo::rustc-link-arg-bins=-Wl,--export-dynamic-symbol=lua*");
    // What start-up runs is put together, so that it is mapped by a few page faults.
    let order = package.join("build/start.ld");
    println!("cargo::rerun-if-changed={}", order.display());
    let argument = format!("-T{}", order.display());
    if is("PROFILE", "release") && is_accepted(&argument, out) == Some(true) {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}
