-- URIs and their percent coding.
local M = {}

--- What each standard escapes.
local ESCAPED = {
  rfc2396 = "[^%w%-_.!~*'()]",
  rfc2732 = "[^%w%-_.!~*'()[%]]",
  rfc3986 = "[^%w%-._~!$&'()*+,;=:@/]",
}
local SCHEME = '^(%a[%w.+-]*):'

--- Escapes what a URI may not hold.
---@param text string
---@param rfc? 'rfc2396'|'rfc2732'|'rfc3986'
---@return string
function M.uri_encode(text, rfc)
  return (text:gsub(ESCAPED[rfc] or ESCAPED.rfc3986, function(character)
    return ('%%%02x'):format(character:byte())
  end))
end

--- Replaces the percent escapes of a URI.
---@param text string
---@return string
function M.uri_decode(text)
  return (text:gsub('%%(%x%x)', function(digits)
    return string.char(tonumber(digits, 16))
  end))
end

--- The URI of a file.
---@param path string
---@return string
function M.uri_from_fname(path)
  local drive, rest = path:match('^(%a:)([/\\].*)')
  return drive and 'file:///' .. drive .. M.uri_encode((rest:gsub('\\', '/'))) or 'file://' .. M.uri_encode(path)
end

--- The URI of a buffer.
---@param buffer integer
---@return string
function M.uri_from_bufnr(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  return name:find(SCHEME) and name or M.uri_from_fname(name)
end

--- The path of a `file:` URI. Other URIs stay as they are.
---@param uri string
---@return string
function M.uri_to_fname(uri)
  if (uri:match(SCHEME) or error('URI must contain a scheme: ' .. uri, 2)) ~= 'file' then
    return uri
  end
  return (M.uri_decode(uri:match('^[^#]*')):gsub('^file:/+', '/'))
end

--- The buffer of a URI, which is added unloaded if there is none.
---@param uri string
---@return integer
function M.uri_to_bufnr(uri)
  return vim.fn.bufadd(M.uri_to_fname(uri))
end

return M
