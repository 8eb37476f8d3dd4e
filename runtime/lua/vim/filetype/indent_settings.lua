-- The built-in indent options of each filetype: 'cindent' where that fits, and otherwise the rules of `indent.lua`.

---@type table<string, table<string, any>>
local settings = {}

for filetype in ('c cpp cuda objc objcpp arduino glsl d vala'):gmatch('%S+') do
  settings[filetype] = { cindent = true }
end
settings.java = { cindent = true, cinoptions = 'j1' }
settings.cs = { cindent = true, cinoptions = 'J1' }

--- The filetypes, and the words and characters that change the indent of their line when they are typed.
local KEYS = {
  [ [[rust go zig javascript javascriptreact typescript typescriptreact dart kotlin swift scala groovy php perl json
    jsonc json5 css scss less proto hcl terraform nix graphql
    solidity odin kdl qml thrift dts r awk tcl nginx meson sass typst gleam wgsl jsonnet ps1]] ] = '<:>,0.',
  lua = '0=end,0=until,0=else,0=elseif',
  ['python pyrex bzl gdscript mojo snakemake'] = '<:>,0=elif,0=except',
  ['sh zsh bash'] = '0=then,0=do,0=else,0=elif,0=fi,0=esac,0=done',
  vim = '0=end,0=else,0=catch,0=finally',
  ['ruby elixir fish julia'] = '0=end,0=else,0=elsif,0=when,0=ensure,0=rescue',
  ['html xhtml xml xslt svg svelte vue astro'] = '<>>',
  cmake = '0=~end,0=~else',
  ['matlab octave'] = '0=end,0=else,0=case,0=catch',
  ['verilog systemverilog'] = '0=end',
  ['yaml make'] = '!^F',
}
for filetypes, keys in pairs(KEYS) do
  for filetype in filetypes:gmatch('%S+') do
    settings[filetype] = {
      indentexpr = "v:lua.require'vim.filetype.indent'.compute()",
      indentkeys = '0{,0},0),0],!^F,o,O,' .. keys,
    }
  end
end

return settings
