-- `vim.mpack`: MessagePack, whole or as a stream.
local native = require('nerve.mpack')

local M = { NIL = vim.NIL }

--- A value as msgpack.
---@param value any
---@return string
function M.encode(value)
  return native.pack(value)
end

--- Reads msgpack.
---@param bytes string
---@return any
function M.decode(bytes)
  local value, length = native.unpack(bytes, 0)
  if length ~= #bytes then
    error(length and 'trailing data in msgpack string' or 'incomplete msgpack string', 2)
  end
  return value
end

--- A function that encodes, with `opts.ext` mapping metatables to encoders of extension types.
---@param opts? { ext?: table<table, fun(value: table): integer, string> }
---@return fun(value: any): string
function M.Packer(opts)
  return function(value)
    return native.pack(value, opts and opts.ext)
  end
end

--- A function that decodes from a position, and gives the value and the next position. It keeps an unfinished value.
---@param opts? { ext?: table<integer, fun(type: integer, payload: string): any> }
---@return fun(bytes: string, at?: integer): any, integer
function M.Unpacker(opts)
  local kept = ''
  return function(bytes, at)
    at = at or 1
    local source, offset = kept == '' and bytes or kept .. bytes:sub(at), kept == '' and at - 1 or 0
    local value, length = native.unpack(source, offset, opts and opts.ext)
    local after = length and at + length - #kept or #bytes + 1
    kept = length and '' or source:sub(offset + 1)
    return value, after
  end
end

--- The framing of msgpack-RPC. The methods that send give the start of a message, for the caller to finish.
---@class vim.mpack.Session
---@field private unpack function
---@field private waiting table<integer, any>
---@field private last_id integer
local Session = {}
Session.__index = Session

---@param context any What `receive` gives back with the response.
---@return string
function Session:request(context)
  self.last_id = self.last_id + 1
  self.waiting[self.last_id] = context
  return '\148\0' .. M.encode(self.last_id)
end

---@param id integer
---@return string
function Session:reply(id)
  return '\148\1' .. M.encode(id)
end

---@return string
function Session:notify()
  return '\147\2'
end

---@param bytes string
---@param at? integer
---@return 'request'|'response'|'notification'|nil kind
---@return any id_or_context
---@return any method_or_error
---@return any arguments_or_result
---@return integer next_position
function Session:receive(bytes, at)
  local message, after = self.unpack(bytes, at)
  if message == nil then
    return nil, nil, nil, nil, after
  elseif message[1] == 2 then
    return 'notification', nil, message[2], message[3], after
  elseif message[1] == 0 then
    return 'request', message[2], message[3], message[4], after
  end
  local context = self.waiting[message[2]]
  self.waiting[message[2]] = nil
  return 'response', context, message[3], message[4], after
end

---@param opts? { unpack?: function }
---@return vim.mpack.Session
function M.Session(opts)
  return setmetatable({ unpack = opts and opts.unpack or M.Unpacker(), waiting = {}, last_id = -1 }, Session)
end

return M
