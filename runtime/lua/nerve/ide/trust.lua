-- Whether servers may run the code of a project. The answers are kept by root folder.

local M = {}

local VERSION = 1
local path = vim.fs.joinpath(vim.fn.stdpath('state'), 'nerve-lsp-trust.json')

--- By root: the callbacks that wait for an answer, or false if the question was put off in this run.
---@type table<string, function[]|false>
local asked = {}

--- The whole file, with the fields of later versions.
---@return { version: integer, roots: table<string, boolean> }
local function read()
  local lines = vim.F.npcall(vim.fn.readfile, path)
  local stored = lines and vim.F.npcall(vim.json.decode, table.concat(lines))
  return type(stored) == 'table' and type(stored.roots) == 'table' and stored or { version = VERSION, roots = {} }
end

---@param root string
---@param answer boolean?
local function store(root, answer)
  local stored, draft = read(), path .. '.' .. vim.uv.os_getpid()
  stored.roots[root] = answer
  local ok, failure = pcall(function()
    vim.fn.mkdir(vim.fs.dirname(path), 'p')
    vim.fn.writefile({ vim.json.encode(stored) }, draft)
    assert(vim.uv.fs_rename(draft, path))
  end)
  if not ok then
    vim.notify('Cannot remember the answer: ' .. failure, vim.log.levels.WARN)
  end
end

--- Asks when the user is not in the middle of something. Any key but y and n puts the question off, and has its effect.
---@param root string
---@param server string
local function ask(root, server)
  local mode = vim.api.nvim_get_mode()
  if mode.mode ~= 'n' or mode.blocking or vim.fn.reg_executing() ~= '' then
    return vim.defer_fn(function()
      ask(root, server)
    end, 300)
  end
  local question = ('%s runs code from %%s. Trust it? [y]es, [n]ever, or go on: '):format(server)
  local folder = vim.fn.fnamemodify(root, ':~')
  folder = #folder + #question > vim.v.echospace and vim.fs.basename(root) or folder
  vim.cmd.redraw()
  vim.api.nvim_echo({ { question:format(folder), 'Question' } }, false, {})
  local key, waiting = vim.F.npcall(vim.fn.getcharstr) or '', asked[root]
  vim.cmd("redraw | echo ''")
  asked[root] = false
  if key == 'y' or key == 'n' then
    store(root, key == 'y')
  else
    vim.api.nvim_feedkeys(key, 'it', true)
  end
  for _, callback in ipairs(waiting or {}) do
    callback(key == 'y')
  end
end

--- Calls `callback` with whether `root` is trusted, after asking the user if need be. Without a UI nobody is asked.
---@param root string
---@param server string
---@param callback fun(is_trusted: boolean)
function M.check(root, server, callback)
  local answer = read().roots[root]
  if answer ~= nil or asked[root] == false or #vim.api.nvim_list_uis() == 0 then
    callback(answer == true)
  elseif asked[root] then
    table.insert(asked[root], callback)
  else
    asked[root] = { callback }
    ask(root, server)
  end
end

--- Forgets the answers for the roots that hold `file`.
---@param file string
function M.forget(file)
  for _, root in ipairs(vim.list_extend(vim.tbl_keys(read().roots), vim.tbl_keys(asked))) do
    if vim.fs.relpath(root, file) then
      asked[root] = nil
      store(root, nil)
    end
  end
end

return M
