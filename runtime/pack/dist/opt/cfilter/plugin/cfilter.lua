-- `:Cfilter[!] /pattern/` and `:Lfilter` make a new list of the entries whose text or file matches, or does not.
local fn = vim.fn

for name, is_local in pairs({ Cfilter = false, Lfilter = true }) do
  vim.api.nvim_create_user_command(name, function(command)
    local pattern = select(2, command.args:match('^([/"\'])(.*)%1$')) or command.args
    pattern = pattern == '' and fn.getreg('/') or pattern
    local items = vim.tbl_filter(function(item)
      local is_match = fn.match(item.text, pattern) >= 0 or fn.match(fn.bufname(item.bufnr), pattern) >= 0
      return is_match ~= command.bang
    end, is_local and fn.getloclist(0) or fn.getqflist())
    local list = { title = (':%s%s /%s/'):format(name, command.bang and '!' or '', pattern), items = items }
    if is_local then
      fn.setloclist(0, {}, ' ', list)
    else
      fn.setqflist({}, ' ', list)
    end
  end, { nargs = '+', bang = true })
end
