-- Loads a filetype's plugin or indent scripts, and the built-in settings in the place of a bundled script.
local M = {}
local api = vim.api

--- Sets a filetype's built-in options, and notes how to take them back.
---@param kind 'ftplugin'|'indent'
---@param filetype string
local function apply_built_in(kind, filetype)
  local settings = require('vim.filetype.' .. kind .. '_settings')[filetype]
  if not settings or vim.b['did_' .. kind] then
    return
  end
  local undo = 'setlocal'
  for name, value in vim.spairs(settings) do
    local option, operator = name:match('^([%a_]+)([+-]?)$')
    if option == 'match_words' then
      vim.b.match_words, undo = value, 'unlet! b:match_words | ' .. undo
    elseif operator == '' then
      api.nvim_set_option_value(option, value, { scope = 'local' })
    else
      api.nvim_command('setlocal ' .. value:gsub('%S+', option .. operator .. '=%0'))
    end
    undo = option == 'match_words' and undo or undo .. ' ' .. option .. '<'
  end
  vim.b['did_' .. kind], vim.b['undo_' .. kind] = 1, undo
end

---@param kind 'ftplugin'|'indent'
---@param filetypes string One name, or several joined by dots.
function M.load(kind, filetypes)
  local undo = vim.b['undo_' .. kind]
  vim.b['undo_' .. kind], vim.b['did_' .. kind] = nil, nil
  if undo then
    api.nvim_command(undo)
  end
  for filetype in filetypes:gmatch('[^.]+') do
    local names = kind == 'indent' and { 'indent/%s' } or { 'ftplugin/%s', 'ftplugin/%s_*', 'ftplugin/%s/*' }
    for index, name in ipairs(names) do
      names[index] = name:format(filetype) .. '.{vim,lua}'
    end
    local applied = false
    for _, path in ipairs(vim._find_runtime_file(kind) and api.nvim__get_runtime(names, true, {}) or {}) do
      if not applied and path:find('/after/' .. kind .. '/', 1, true) then
        applied = true
        apply_built_in(kind, filetype)
      end
      api.nvim_command('source ' .. vim.fn.fnameescape(path))
    end
    if not applied then
      apply_built_in(kind, filetype)
    end
  end
  if kind == 'ftplugin' and vim.b.match_words then
    require('vim._match_words').attach()
  end
end

return M
