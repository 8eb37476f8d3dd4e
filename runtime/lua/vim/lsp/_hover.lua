-- Hover text and signature help.

local api = vim.api
local clients = require('vim.lsp._clients')
local util = require('vim.lsp.util')

local M = {}

local target_namespace = api.nvim_create_namespace('nvim.lsp.hover_range')
local parameter_namespace = api.nvim_create_namespace('nvim.lsp.signature_help')

---@class vim.lsp.buf.hover.Opts: vim.lsp.util.open_floating_preview.Opts
---@field silent? boolean

---@param answers { client: vim.lsp.Client, result: lsp.Hover }[]
---@param context table
---@param config vim.lsp.buf.hover.Opts
---@return integer? bufnr
---@return integer? window
function M.show_hover(answers, context, config)
  local source, lines, syntax = context.bufnr, {}, 'markdown'
  if source ~= api.nvim_get_current_buf() then
    return
  end
  answers = vim.tbl_filter(function(answer)
    return #util.convert_input_to_markdown_lines(answer.result.contents or '') > 0
  end, answers)
  if #answers == 0 then
    return not config.silent and vim.notify('No information available', vim.log.levels.INFO) or nil
  end
  for index, answer in ipairs(answers) do
    local contents = answer.result.contents
    if #answers > 1 then
      vim.list_extend(lines, { '---', '# ' .. answer.client.name }, index == 1 and 2 or 1)
    end
    if contents.kind == 'plaintext' and #answers == 1 then
      syntax = 'plaintext'
    elseif contents.kind == 'plaintext' then
      contents = { language = '', value = contents.value }
    end
    util.convert_input_to_markdown_lines(contents, lines)
  end
  local bufnr, window =
    util.open_floating_preview(lines, syntax, vim.tbl_extend('force', config, { focus_id = context.method }))
  for _, answer in ipairs(answers) do
    if answer.result.range then
      util._highlight_range(
        source,
        target_namespace,
        'LspReferenceTarget',
        answer.result.range,
        answer.client.offset_encoding
      )
    end
  end
  api.nvim_create_autocmd('WinClosed', {
    pattern = tostring(window),
    once = true,
    callback = function()
      pcall(api.nvim_buf_clear_namespace, source, target_namespace, 0, -1)
    end,
  })
  return bufnr, window
end

--- Shows what the servers know of the symbol under the cursor. A second call moves into the window.
---@param config? vim.lsp.buf.hover.Opts
function M.hover(config)
  clients.ask('textDocument/hover', clients.at_cursor(), function(answers, context)
    M.show_hover(answers, context, config or {})
  end)
end

---@param answers { client: vim.lsp.Client, result: lsp.SignatureHelp }[]
---@param context table
---@param config vim.lsp.buf.hover.Opts
---@return integer? bufnr
---@return integer? window
function M.show_signatures(answers, context, config)
  local source, pages, shown = context.bufnr, {}, nil
  if source ~= api.nvim_get_current_buf() then
    return
  end
  for _, answer in ipairs(answers) do
    for index, signature in ipairs(answer.result.signatures or {}) do
      local help = { signatures = { signature }, activeParameter = answer.result.activeParameter }
      pages[#pages + 1] = { client = answer.client, help = help }
      shown = shown or index - 1 == answer.result.activeSignature and #pages or nil
    end
  end
  if #pages == 0 then
    return not config.silent and vim.notify('No signature help available', vim.log.levels.INFO) or nil
  end
  local can_cycle = #pages > 1 and config.focusable ~= false

  local function show(number, focus)
    local page = pages[number]
    local triggers = vim.tbl_get(page.client.server_capabilities, 'signatureHelpProvider', 'triggerCharacters')
    local lines, active = util.convert_signature_help_to_markdown_lines(page.help, vim.bo[source].filetype, triggers)
    local title = 'Signature Help: '
      .. page.client.name
      .. (can_cycle and (' (%d/%d) (<C-s> to cycle)'):format(number, #pages) or '')
    local options, skipped = vim.tbl_extend('force', config, { focus_id = context.method, focus = focus }), 0
    if config.border then
      options.title = config.title or title
    elseif can_cycle then
      table.insert(lines, 1, '# ' .. title)
      skipped = 1
    end
    local bufnr, window = util.open_floating_preview(lines, 'markdown', options)
    if active then
      local range = {
        end_row = active[3] + skipped,
        end_col = active[4],
        hl_group = 'LspSignatureActiveParameter',
        strict = false,
      }
      api.nvim_buf_set_extmark(bufnr, parameter_namespace, active[1] + skipped, active[2], range)
    end
    if can_cycle then
      vim.keymap.set('n', '<C-s>', function()
        vim.cmd.wincmd('p')
        api.nvim_set_current_win(select(2, show(number % #pages + 1, false)))
      end, { buffer = bufnr, desc = 'Show the next signature' })
    end
    return bufnr, window
  end
  return show(shown or 1, config.focus)
end

--- Shows the signature of the call around the cursor.
---@param config? vim.lsp.buf.hover.Opts
function M.signature_help(config)
  clients.ask('textDocument/signatureHelp', clients.at_cursor(), function(answers, context)
    M.show_signatures(answers, context, config or {})
  end)
end

return M
