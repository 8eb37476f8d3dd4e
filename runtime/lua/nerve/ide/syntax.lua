-- Tree-sitter for a buffer by default: highlighting, indenting, folds and text objects.

local api = vim.api
local ide = require('nerve.ide')

local M = {}

local FOLDEXPR = 'v:lua.vim.treesitter.foldexpr()'
local INDENTEXPR = 'v:lua.vim.treesitter.indentexpr()'
local FILETYPE_INDENTEXPR = "v:lua.require'vim.filetype.indent'.compute()"

--- The key after `a` or `i`, and the capture that it selects.
local OBJECTS = { f = 'function', c = 'class', a = 'parameter' }

---@param bufnr integer
---@param mode string
---@param keys string
---@param action function
---@param options table
local function map_if_free(bufnr, mode, keys, action, options)
  if api.nvim_buf_call(bufnr, function()
    return vim.fn.maparg(keys, mode) == ''
  end) then
    vim.keymap.set(mode, keys, action, vim.tbl_extend('force', options, { buffer = bufnr }))
  end
end

---@param bufnr integer
local function use_folds(bufnr)
  for _, window in ipairs(vim.fn.win_findbuf(bufnr)) do
    local options = vim.wo[window][0]
    if options.foldmethod == 'manual' and options.foldexpr == '0' then
      if ide.is_unset('foldlevel') and ide.is_unset('foldlevelstart') then
        options.foldlevel = 99
      end
      vim.treesitter._start_folds(bufnr, false)
      options.foldexpr, options.foldmethod = FOLDEXPR, 'expr'
    end
  end
end

---@param bufnr integer
function M.attach(bufnr)
  local ts, options = vim.treesitter, vim.bo[bufnr]
  local lang = ts.language.get_lang(options.filetype)
  local function offers(part, query)
    return ide.is_on(part) and lang and vim.F.npcall(ts.language.add, lang) and ts.query._source(lang, query) ~= nil
  end

  local active = ts.highlighter.active[bufnr]
  if active and active.is_default and active.tree:lang() ~= lang then
    active:destroy()
  end
  if not ts.highlighter.active[bufnr] and offers('highlight', 'highlights') then
    ts.highlighter.new(ts.get_parser(bufnr, lang), { waits = false }).is_default = true
  end

  local is_free = options.indentexpr == '' or options.indentexpr == FILETYPE_INDENTEXPR
  if is_free and offers('indent', 'indents') and not options.lisp and ide.is_unset('cindent') then
    options.indentkeys = options.indentexpr == '' and '0{,0},0),0],0.,!^F,o,O,:' or options.indentkeys
    options.indentexpr = INDENTEXPR
  elseif options.indentexpr == INDENTEXPR and not offers('indent', 'indents') then
    options.indentexpr = ''
  end

  if offers('folds', 'folds') then
    use_folds(bufnr)
    local group = api.nvim_create_augroup('nerve.ide.folds.' .. bufnr, {})
    api.nvim_create_autocmd('BufWinEnter', {
      group = group,
      buffer = bufnr,
      callback = function()
        use_folds(bufnr)
      end,
    })
    for _, mode in ipairs({ 'n', 'x' }) do
      map_if_free(bufnr, mode, 'zf', function()
        return (
          vim.wo.foldmethod == 'expr' and vim.wo.foldexpr == FOLDEXPR and '<Cmd>setlocal foldmethod=manual<CR>' or ''
        )
          .. (vim.v.count > 0 and vim.wo.foldmethod == 'expr' and vim.v.count or '')
          .. 'zf'
      end, { expr = true, desc = 'Create a fold, and keep the folds of this window by hand from now on' })
    end
  end

  for key, name in pairs(offers('textobjects', 'textobjects') and OBJECTS or {}) do
    for _, mode in ipairs({ 'x', 'o' }) do
      for prefix, extent in pairs({ a = 'outer', i = 'inner' }) do
        map_if_free(bufnr, mode, prefix .. key, function()
          return require('nerve.ide.textobjects').keys(name, extent)
        end, { expr = true, desc = ('Select the %s %s'):format(extent, name) })
      end
    end
  end
end

return M
