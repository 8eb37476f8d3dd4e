-- The list of files that the user trusts to run.
--
-- Each line is `HASH PATH`, where HASH is the SHA-256 of the trusted content, `directory`, or `!` for a denied path.
-- Neovim reads the same form, and skips the first line, which gives the version and has no space.
local M = {}

local HEADER = 'version=1'

---@return string
local function list_path()
  return vim.fn.stdpath('state') .. '/trust'
end

---@param path string
---@return string?
local function content_of(path)
  local file = io.open(path, 'rb')
  if file then
    local content = file:read('*a')
    file:close()
    return content
  end
end

---@return table<string, string>
local function read_list()
  local verdicts = {}
  for verdict, path in ('\n' .. (content_of(list_path()) or '')):gmatch('\n(%S+) ([^\n]+)') do
    verdicts[path] = verdict
  end
  return verdicts
end

---@param path string
---@param verdict? string
local function record(path, verdict)
  assert(not path:find('\n'), 'a path with a line break cannot be trusted')
  local verdicts, lines = read_list(), { HEADER }
  verdicts[path] = verdict
  for known, each in vim.spairs(verdicts) do
    lines[#lines + 1] = each .. ' ' .. known
  end
  vim.fn.mkdir(vim.fs.dirname(list_path()), 'p', 448)
  local draft = list_path() .. '.' .. vim.uv.os_getpid()
  local file = assert(io.open(draft, 'wb'))
  assert(file:write(table.concat(lines, '\n'), '\n'))
  assert(file:close())
  assert(os.rename(draft, list_path()))
end

--- The content of a trusted file, or true for a trusted folder. Asks the user about one that is new or changed.
---@param path string
---@return string|boolean|nil
function M.read(path)
  vim.validate('path', path, 'string')
  path = vim.uv.fs_realpath(vim.fs.normalize(path))
  local is_folder = path and vim.fn.isdirectory(path) == 1
  local content = path and (is_folder or content_of(path))
  if not content then
    return nil
  end
  local hash, verdict = is_folder and 'directory' or vim.fn.sha256(content), read_list()[path]
  if verdict == hash or verdict == '!' then
    return verdict == hash and content or nil
  end
  local answer = vim.fn.confirm(path .. ' is not trusted.', '&ignore\n&view\n&deny\n&allow', 1)
  if answer == 2 then
    vim.cmd('sview ' .. vim.fn.fnameescape(path))
  elseif answer > 2 then
    record(path, answer == 4 and hash or '!')
  end
  return answer == 4 and content or nil
end

--- Allows, denies or forgets a file. Allowing takes a buffer, so that what is trusted is what the user has seen.
---@param opts { action: 'allow'|'deny'|'remove', path?: string, bufnr?: integer }
---@return boolean ok
---@return string path_or_problem
function M.trust(opts)
  vim.validate('action', opts.action, function(action)
    return action == 'allow' or action == 'deny' or action == 'remove'
  end, '"allow", "deny" or "remove"')
  assert(not opts.path ~= not opts.bufnr, 'one of "path" or "bufnr" is required')
  assert(opts.action ~= 'allow' or opts.bufnr, '"path" is not valid when action is "allow"')
  local name = opts.path or vim.api.nvim_buf_get_name(opts.bufnr)
  if name == '' then
    return false, 'buffer is not associated with a file'
  end
  local path = vim.uv.fs_realpath(vim.fs.normalize(name))
  if not path then
    return false, 'invalid path: ' .. name
  end
  local verdict = opts.action == 'deny' and '!' or nil
  if opts.action == 'allow' then
    local options = vim.bo[opts.bufnr]
    local ending = options.fileformat == 'dos' and '\r\n' or '\n'
    local text = table.concat(vim.api.nvim_buf_get_lines(opts.bufnr, 0, -1, true), ending)
    verdict = vim.fn.isdirectory(path) == 1 and 'directory' or vim.fn.sha256(options.eol and text .. ending or text)
  end
  record(path, verdict)
  return true, path
end

--- `:trust [++deny|++remove] [file]`
---@param argument string
function M._command(argument)
  local action, path = argument:match('^%+%+(%l+)%s*(.*)$')
  path = (path or argument) ~= '' and (path or argument) or nil
  local ok, detail = M.trust({ action = action or 'allow', path = path, bufnr = not path and 0 or nil })
  local verbs = { allow = 'Allowed', deny = 'Denied', remove = 'Removed' }
  local message = ('%s "%s" in trust database.'):format(verbs[action or 'allow'], detail)
  vim.api.nvim_echo({ { ok and message or 'E5570: Cannot update trust file: ' .. detail } }, true, { err = not ok })
end

--- For 'exrc': runs the working directory's configuration file, if the user trusts it.
function M._run_local_configuration()
  for _, name in ipairs({ '.nvim.lua', '.nvimrc', '.exrc' }) do
    if vim.fn.filereadable(name) == 1 then
      local code = M.read(name)
      return code and (name == '.nvim.lua' and assert(loadstring(code, '@' .. name)) or vim.cmd)(code) and nil
    end
  end
end

return M
