-- Which parser serves which filetype, and loading parsers.

local native = require('nerve.treesitter')

local M = {}

--- The filetypes whose language has another name.
local languages = {
  checkhealth = 'vimdoc',
  help = 'vimdoc',
  javascriptreact = 'javascript',
  jsonc = 'json',
  sh = 'bash',
  typescriptreact = 'tsx',
}

---@type table<string, true>
local loaded = {}

--- The language that serves a filetype.
---@param filetype string
---@return string?
function M.get_lang(filetype)
  local main = filetype:match('^[^.]+')
  return languages[filetype] or languages[main] or main
end

--- The filetypes that a language serves.
---@param lang string
---@return string[]
function M.get_filetypes(lang)
  local filetypes = { lang }
  for filetype, each in vim.spairs(languages) do
    filetypes[#filetypes + 1] = each == lang and filetype ~= lang and filetype or nil
  end
  return filetypes
end

--- Has a language serve filetypes.
---@param lang string
---@param filetype string|string[]
function M.register(lang, filetype)
  vim.validate('lang', lang, 'string')
  vim.validate('filetype', filetype, { 'string', 'table' })
  for _, each in ipairs(type(filetype) == 'table' and filetype or { filetype }) do
    languages[each] = each ~= '' and lang or nil
  end
end

--- Loads a parser: from `opts.path`, or else `parser/{lang}.*` in 'runtimepath', or else the bundled one.
---@param lang string
---@param opts? { path?: string, symbol_name?: string }
---@return true?
---@return string? failure
function M.add(lang, opts)
  vim.validate('lang', lang, 'string')
  opts, lang = opts or {}, lang:lower()
  if loaded[lang] then
    return true
  elseif not opts.path and not lang:find('^[%w_]+$') then
    return nil, ('Invalid language name "%s"'):format(lang)
  end
  local path = opts.path or vim.api.nvim_get_runtime_file(('parser/%s.*'):format(lang), false)[1]
  if not native.add_language(lang, path, opts.symbol_name or lang) then
    return nil, ('No parser for language "%s"'):format(lang)
  end
  loaded[lang] = true
  return true
end

--- `vim._ts_has_language()`: whether a parser is loaded or bundled.
---@param lang string
---@return boolean
function M._ts_has_language(lang)
  return loaded[lang] or vim.list_contains(native.bundled_languages, lang)
end

--- `vim._ts_remove_language()`: makes the next `add()` look for the parser again.
---@param lang string
function M._ts_remove_language(lang)
  loaded[lang] = nil
  vim.treesitter.query._forget()
end

---@deprecated Use `add()`.
function M.require_language(lang, path, silent, symbol_name)
  local ok, added, failure = pcall(M.add, lang, { path = path, symbol_name = symbol_name })
  assert(silent or ok and added, failure or added)
  return ok and added == true
end

--- The node names, field names and versions of a language.
---@param lang string
---@return table
function M.inspect(lang)
  assert(M.add(lang))
  return native.inspect_language(lang)
end

--- The loaded language for a name in an injection: a language, a filetype, a file extension, or a file name.
---@param name string
---@param is_file? boolean
---@return string?
function M._for_injection(name, is_file)
  local function usable(lang)
    return lang and vim.F.npcall(M.add, lang) and lang or nil
  end
  local word = name:gsub('%s+', ''):gsub('%-', '_'):lower()
  local named = not is_file and (usable(word) or usable(M.get_lang(word)))
  return named or usable(M.get_lang(vim.filetype.match({ filename = is_file and name or 'file.' .. word }) or ''))
end

return M
