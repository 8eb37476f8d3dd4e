-- `:checkhealth vim.lsp`, which is also `:LspInfo`.

local health = vim.health

local M = {}

---@param cmd string[]|function|nil
---@return string
local function describe(cmd)
  return type(cmd) == 'table' and table.concat(cmd, ' ') or cmd and 'a Lua function' or 'none'
end

function M.check()
  health.info(('Log: %s (level %s)'):format(vim.lsp.log.get_filename(), vim.lsp.log.levels[vim.lsp.log.get_level()]))

  health.start('Running servers')
  local running = vim.lsp.get_clients({ _uninitialized = true })
  if #running == 0 then
    health.info('None')
  end
  for _, client in ipairs(running) do
    local buffers = vim.lsp.get_buffers_by_client_id(client.id)
    table.sort(buffers)
    health[client.initialized and 'ok' or 'warn'](table.concat({
      ('%s (id %d)%s'):format(client.name, client.id, client.initialized and '' or ' has not answered yet'),
      'Version: ' .. tostring(vim.tbl_get(client, 'server_info', 'version') or 'unknown'),
      'Root: ' .. (client.root_dir and vim.fn.fnamemodify(client.root_dir, ':~') or 'none'),
      'Command: ' .. describe(client.config.cmd),
      'Position encoding: ' .. client.offset_encoding,
      'Buffers: ' .. table.concat(buffers, ', '),
    }, '\n'))
  end

  health.start('Enabled configurations')
  if not next(vim.lsp._enabled_configs) then
    health.info('None')
  end
  for name in vim.spairs(vim.lsp._enabled_configs) do
    local config = vim.lsp.config[name]
    if not config or not config.cmd then
      health.error(name .. ' has no command', ('Define it with vim.lsp.config(%q, { cmd = { … } }).'):format(name))
    elseif type(config.cmd) == 'table' and vim.fn.executable(config.cmd[1]) == 0 then
      health.warn(('%s: %s is not on PATH'):format(name, config.cmd[1]), config.install)
    else
      health.ok(
        ('%s: %s for %s'):format(name, describe(config.cmd), table.concat(config.filetypes or { 'all files' }, ', '))
      )
    end
  end

  local automatic = package.loaded['nerve.ide.servers']
  if automatic then
    automatic.check_health()
  end
end

return M
