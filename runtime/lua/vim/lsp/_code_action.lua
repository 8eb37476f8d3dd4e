-- Code actions: asking for them, choosing one and carrying it out.

local api = vim.api
local clients = require('vim.lsp._clients')
local documents = require('vim.lsp._documents')
local util = require('vim.lsp.util')

local M = {}

---@class vim.lsp.CodeActionChoice
---@field action lsp.CodeAction|lsp.Command
---@field ctx { client_id: integer, bufnr: integer }

--- Calls `done` with the action of `choice`, after the server has filled in its edit and command.
---@param choice vim.lsp.CodeActionChoice
---@param done fun(action: lsp.CodeAction|lsp.Command, err: lsp.ResponseError?)
function M.resolve(choice, done)
  local action, client = choice.action, clients.all[choice.ctx.client_id]
  local is_complete = type(action.command) == 'string' or action.edit and action.command
  if is_complete or not client or not client:supports_method('codeAction/resolve', choice.ctx.bufnr) then
    return done(action)
  end
  client:request('codeAction/resolve', action, function(err, resolved)
    done(resolved or action, err)
  end, choice.ctx.bufnr)
end

---@param choice vim.lsp.CodeActionChoice?
---@param versions table<integer, table<integer, integer>> By client.
local function carry_out(choice, versions)
  local client = choice and clients.all[choice.ctx.client_id]
  if not client then
    return
  elseif choice.action.disabled then
    return clients.notify(choice.action.disabled.reason, vim.log.levels.WARN)
  end
  M.resolve(choice, function(action, err)
    if err and not action.edit and not action.command then
      return clients.report(client.id, err)
    end
    local edits = require('vim.lsp._workspace_edit')
    if
      (not action.edit or edits.apply(action.edit, client.offset_encoding, versions[client.id])) and action.command
    then
      client:exec_cmd(type(action.command) == 'table' and action.command or action, choice.ctx)
    end
  end)
end

---@param action lsp.CodeAction|lsp.Command
---@param only? string[]
---@return boolean
local function has_kind(action, only)
  return not only
    or vim.iter(only):any(function(kind)
      return action.kind ~= nil and vim.startswith(action.kind .. '.', kind .. '.')
    end)
end

--- A client's own diagnostics in a range of lines.
---@param client vim.lsp.Client
---@param bufnr integer
---@param range lsp.Range
---@return lsp.Diagnostic[]
local function diagnostics_in(client, bufnr, range)
  local namespaces = { vim.lsp.diagnostic.get_namespace(client.id, true), vim.lsp.diagnostic.get_namespace(client.id) }
  return vim.lsp.diagnostic.from(vim.tbl_filter(function(diagnostic)
    return diagnostic.lnum <= range['end'].line and diagnostic.end_lnum >= range.start.line
  end, vim.diagnostic.get(bufnr, { namespace = namespaces })))
end

---@class vim.lsp.buf.code_action.Opts
---@field context? lsp.CodeActionContext
---@field filter? fun(action: lsp.CodeAction|lsp.Command): boolean
---@field apply? boolean Whether a single action is carried out without asking.
---@field range? { start: integer[], ['end']: integer[] } By default the Visual selection or the cursor.

--- Offers the fixes and refactorings for the cursor or the selection.
---@param opts? vim.lsp.buf.code_action.Opts
function M.code_action(opts)
  vim.validate('opts', opts, 'table', true)
  opts = opts or {}
  local context = opts.context or { only = opts.only, diagnostics = opts.diagnostics }
  local bufnr, range, versions = api.nvim_get_current_buf(), opts.range or clients.selection(), {}
  local function params_for(client)
    local params = range and util.make_given_range_params(range.start, range['end'], bufnr, client.offset_encoding)
      or util.make_range_params(0, client.offset_encoding)
    params.context = vim.tbl_extend('keep', context, { triggerKind = 1 })
    params.context.diagnostics = context.diagnostics or diagnostics_in(client, bufnr, params.range)
    versions[client.id] = documents.versions(client)
    return params
  end
  clients.ask('textDocument/codeAction', params_for, function(answers)
    local choices = {}
    for _, answer in ipairs(answers) do
      for _, action in ipairs(answer.result) do
        if has_kind(action, context.only) and (not opts.filter or opts.filter(action)) then
          choices[#choices + 1] = { action = action, ctx = answer.context }
        end
      end
    end
    if #choices == 0 then
      return vim.notify('No code actions available', vim.log.levels.INFO)
    elseif #choices == 1 and opts.apply then
      return carry_out(choices[1], versions)
    end
    clients.prompt('select')(choices, {
      prompt = 'Code actions:',
      kind = 'codeaction',
      format_item = function(choice)
        local client = vim.tbl_count(versions) > 1 and clients.all[choice.ctx.client_id]
        local title = choice.action.title:gsub('\r\n', '\\r\\n'):gsub('\n', '\\n')
        return title .. (client and (' [%s]'):format(client.name) or '')
      end,
    }, function(choice)
      carry_out(choice, versions)
    end)
  end)
end

return M
