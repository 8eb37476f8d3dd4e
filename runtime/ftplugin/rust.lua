-- `:make build` runs Cargo in a package, and `:make` the compiler outside of one.
vim.cmd.compiler(vim.fs.root(0, 'Cargo.toml') and 'cargo' or 'rustc')
