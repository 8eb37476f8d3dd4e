//! The native modules that `require` knows. Each is built when it is first required.

use crate::{diagnostic, json, lsp, mpack, native, treesitter, uv};
use mlua::{Lua, Table};

type Open = fn(&Lua) -> mlua::Result<Table>;

const MODULES: &[(&str, Open)] = &[
    ("nerve.diagnostic", diagnostic::module),
    ("nerve.internals", crate::internals::module),
    ("nerve.lsp", lsp::module),
    ("nerve.treesitter", treesitter::module),
    ("nerve.mpack", mpack::module),
    ("nerve.uv", uv::module),
    ("vim.base64", mpack::base64_module),
    ("vim.json", json::module),
];

pub fn register(lua: &Lua) -> mlua::Result<()> {
    let preload: Table = lua.globals().get::<Table>("package")?.get("preload")?;
    MODULES.iter().try_for_each(|&(name, open)| preload.set(name, native::function(lua, move |lua, ()| open(lua))?))
}
