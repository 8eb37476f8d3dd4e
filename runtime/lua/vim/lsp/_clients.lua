-- The running clients, and the small steps that most requests share.

local api = vim.api

local M = {}

---@type table<integer, vim.lsp.Client>
M.all = {}

--- Called when a server ends by itself. It returns true if it starts another.
---@type (fun(client: vim.lsp.Client, buffers: integer[]): boolean?)?
M.on_crash = nil

---@param bufnr integer? 0 or nil for the current buffer
---@return integer
function M.buffer(bufnr)
  return (bufnr == nil or bufnr == 0) and api.nvim_get_current_buf() or bufnr
end

--- `message` cut to one line, so that it never stops typing with a prompt.
---@param message string
---@return string
function M.one_line(message)
  local line, room = message:gsub('%s*\n%s*', ' '), vim.v.echospace
  local is_long = #api.nvim_list_uis() > 0 and room > 20 and api.nvim_strwidth(line) > room
  return is_long and vim.fn.strcharpart(line, 0, room - 1) .. '…' or line
end

--- Shows `message` on one line. The log gets all of it.
---@param message string
---@param level? integer
function M.notify(message, level)
  if level and level >= vim.log.levels.WARN then
    vim.lsp.log.warn(message)
  end
  vim.notify(M.one_line(message), level)
end

--- `vim.ui.select` or `vim.ui.input`, or the IDE's window at the cursor if the user has not replaced that function.
---@param name 'select'|'input'
---@return function
function M.prompt(name)
  local is_replaced = not debug.getinfo(vim.ui[name], 'S').source:find('vim[/.]ui%f[%W]')
  local use_window = not is_replaced and require('nerve.ide').is_on('prompts') and #api.nvim_list_uis() > 0
  return use_window and require('nerve.ide.prompts')[name] or vim.ui[name]
end

---@param method string
function M.unsupported(method)
  M.notify(('No language server of this buffer supports %s'):format(method), vim.log.levels.WARN)
end

--- Tells of a failed request, unless it failed for a reason that is told elsewhere or is no fault.
---@param client_id integer
---@param err lsp.ResponseError
function M.report(client_id, err)
  local codes = vim.lsp.protocol.ErrorCodes
  if not err.exited and err.code ~= codes.ContentModified and err.code ~= codes.RequestCancelled then
    local name = M.all[client_id] and M.all[client_id].name or client_id
    M.notify(('%s: %s: %s'):format(name, err.code, err.message), vim.log.levels.ERROR)
  end
end

--- The clients of a buffer that support `method`. If there is none, the user is told.
---@param bufnr integer
---@param method string
---@param opts? { id?: integer, name?: string, filter?: fun(client: vim.lsp.Client): boolean? }
---@return vim.lsp.Client[]
function M.supporting(bufnr, method, opts)
  opts = opts or {}
  local found = vim.lsp.get_clients({ bufnr = bufnr, method = method, id = opts.id, name = opts.name })
  found = opts.filter and vim.tbl_filter(opts.filter, found) or found
  if #found == 0 then
    M.unsupported(method)
  end
  return found
end

--- Asks every able client of the current buffer, and hands over the answers that are not empty, oldest client first.
---@param method string
---@param params fun(client: vim.lsp.Client): table
---@param handle fun(answers: { client: vim.lsp.Client, result: any, context: table }[], context: table)
function M.ask(method, params, handle)
  if #M.supporting(0, method) == 0 then
    return
  end
  vim.lsp.buf_request_all(0, method, params, function(results, context)
    local answers, failed = {}, false
    for id, outcome in vim.spairs(results) do
      if outcome.err then
        failed = true
        M.report(id, outcome.err)
      elseif M.all[id] and type(outcome.result) == 'table' and next(outcome.result) then
        answers[#answers + 1] = { client = M.all[id], result = outcome.result, context = outcome.context }
      end
    end
    if #answers > 0 or not failed then
      handle(answers, context)
    end
  end)
end

--- A maker of the parameters for the cursor's position, in each client's own encoding.
---@param extra? table
---@return fun(client: vim.lsp.Client): table
function M.at_cursor(extra)
  local window = api.nvim_get_current_win()
  return function(client)
    return vim.tbl_extend('force', vim.lsp.util.make_position_params(window, client.offset_encoding), extra or {})
  end
end

---@param timeout_ms integer?
---@param is_done fun(): boolean
---@return string? failure
function M.wait(timeout_ms, is_done)
  local done, reason = vim.wait(timeout_ms or 1000, is_done, 10)
  return not done and (reason == -2 and 'interrupted' or 'timeout') or nil
end

---@param config vim.lsp.ClientConfig
---@return lsp.WorkspaceFolder[]?
function M.workspace_folders(config)
  if type(config.workspace_folders) == 'table' then
    return config.workspace_folders
  end
  local root = config.root_dir
  return type(root) == 'string' and { { uri = vim.uri_from_fname(root), name = root } } or nil
end

--- The Visual selection in mark-like positions, or nil in other modes.
---@return { start: integer[], ['end']: integer[] }?
function M.selection()
  local mode = api.nvim_get_mode().mode
  if mode ~= 'v' and mode ~= 'V' then
    return nil
  end
  local first, last = vim.fn.getpos('v'), vim.fn.getpos('.')
  if first[2] > last[2] or first[2] == last[2] and first[3] > last[3] then
    first, last = last, first
  end
  if mode == 'V' then
    first[3], last[3] = 1, math.max(#vim.fn.getline(last[2]), 1)
  end
  return { start = { first[2], first[3] - 1 }, ['end'] = { last[2], last[3] - 1 } }
end

--- Runs `callback` after `delay` milliseconds, unless it is asked for again under the same `key` before that.
---@param timers table<any, uv.uv_timer_t>
---@param key any
---@param delay integer
---@param callback function
function M.debounce(timers, key, delay, callback)
  local timer = timers[key] or assert(vim.uv.new_timer())
  timers[key] = timer
  timer:start(delay, 0, function()
    timers[key] = nil
    timer:close()
    vim.schedule(callback)
  end)
end

return M
