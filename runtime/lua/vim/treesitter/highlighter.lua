-- The Lua face of a buffer's native highlighter.

local api = vim.api
local native = require('nerve.treesitter')

---@class vim.treesitter.highlighter
---@field bufnr integer
---@field tree vim.treesitter.LanguageTree
local Highlighter = {}
Highlighter.__index = Highlighter

---@type table<integer, vim.treesitter.highlighter>
Highlighter.active = {}

--- Starts highlighting the buffer of `tree`.
---
--- `opts.queries` has highlight queries by language. Without `opts.waits = false`, the next frame of a small buffer
--- waits for its colours.
---@param tree vim.treesitter.LanguageTree
---@param opts? { waits?: boolean, queries?: table<string, string> }
---@return vim.treesitter.highlighter
function Highlighter.new(tree, opts)
  local bufnr = tree:source()
  assert(type(bufnr) == 'number', 'TSHighlighter can not be used with a string parser source.')
  local self = setmetatable({ bufnr = bufnr, tree = tree }, Highlighter)
  local lang, waits = tree:lang(), vim.v.vim_did_enter == 1 and (opts or {}).waits ~= false
  local injections = vim.tbl_get(tree._opts, 'injections', lang)
  native.start_highlighting(bufnr, lang, waits, vim.tbl_get(opts or {}, 'queries', lang), injections)
  Highlighter.active[bufnr], vim.b[bufnr].ts_highlight, vim.bo[bufnr].syntax = self, true, ''
  return self
end

function Highlighter:destroy()
  Highlighter.active[self.bufnr] = nil
  if api.nvim_buf_is_loaded(self.bufnr) then
    native.stop_highlighting(self.bufnr)
    vim.b[self.bufnr].ts_highlight = nil
    if vim.g.syntax_on == 1 then
      vim.bo[self.bufnr].syntax = vim.bo[self.bufnr].filetype
    end
  end
end

--- The highlight query of a language, behind `:query()`.
---@param lang string
---@return { query: fun(): vim.treesitter.Query?, get_hl_from_capture: fun(_, id: integer): integer }
function Highlighter:get_query(lang)
  local query = vim.treesitter.query.get(lang, 'highlights')
  return {
    query = function()
      return query
    end,
    get_hl_from_capture = function(_, id)
      return api.nvim_get_hl_id_by_name(('@%s.%s'):format(query.captures[id], lang))
    end,
  }
end

return Highlighter
