-- TCP, UDP and name resolution.
local native = require('nerve.uv')
local handles = require('vim.uv.handle')
local streams = require('vim.uv.stream')
local state_of, constants = handles.state, native.constants

local uv = {}

---@param host string
---@return integer
local function family_of(host)
  return host:find(':') and constants.AF_INET6 or constants.AF_INET
end

--- The handle's descriptor, which is made on first use, when the address family is known.
---@param handle userdata
---@param host? string
---@return integer
local function socket_of(handle, host)
  local state = state_of(handle)
  local kind = state.kind == 'tcp' and constants.SOCK_STREAM or constants.SOCK_DGRAM
  state.descriptor = state.descriptor or assert(native.socket_new(family_of(host or ''), kind))
  return state.descriptor
end

local OPTIONS = {
  tcp = 'nodelay keepalive',
  udp = [[set_broadcast set_ttl set_multicast_loop set_multicast_ttl set_multicast_interface set_membership
    set_source_membership]],
}

for kind, options in pairs(OPTIONS) do
  uv[kind .. '_open'], uv[kind .. '_getsockname'] = streams.pipe_open, streams.pipe_getsockname
  uv[kind .. '_getpeername'] = streams.pipe_getpeername
  uv[kind .. '_bind'] = function(handle, host, port)
    return native.socket_bind(socket_of(handle, host), host, port)
  end
  for option in options:gmatch('%S+') do
    uv[kind .. '_' .. option] = function(handle, ...)
      return native.socket_option(socket_of(handle), option, ...)
    end
  end
end

function uv.tcp_connect(tcp, host, port, callback)
  return streams._connect(tcp, family_of(host), host, port, callback)
end

function uv.tcp_close_reset(tcp, callback)
  native.socket_option(socket_of(tcp), 'reset')
  tcp:close(callback)
  return 0
end

uv.tcp_write_queue_size = streams.stream_get_write_queue_size
uv.new_tcp = streams._stream_class('tcp', uv)

function uv.udp_connect(udp, host, port)
  return native.socket_connect(socket_of(udp, host), host, port)
end

function uv.udp_try_send(udp, data, host, port)
  data = type(data) == 'table' and table.concat(data) or data
  if host then
    return native.socket_send(socket_of(udp, host), data, host, port)
  end
  return native.fs_write(socket_of(udp), data)
end

function uv.udp_try_send2(udp, messages)
  for index, message in ipairs(messages) do
    local address = message.addr or {}
    local sent, problem, code = uv.udp_try_send(udp, message.data, address.ip, address.port)
    if not sent then
      return index > 1 and index - 1 or nil, problem, code
    end
  end
  return #messages
end

--- A datagram goes at once or fails, so nothing is ever queued.
function uv.udp_send(udp, data, host, port, callback)
  handles.later(callback, (select(3, uv.udp_try_send(udp, data, host, port))))
  return state_of(udp)
end

function uv.udp_get_send_queue_size()
  return 0
end

uv.udp_get_send_queue_count = uv.udp_get_send_queue_size

function uv.udp_recv_start(udp, callback)
  local descriptor = socket_of(udp)
  local function await()
    handles.when_ready(state_of(udp), 'read', function()
      local received, _, code = native.socket_receive(descriptor)
      await()
      if code ~= 'EAGAIN' then
        callback(code, received and received[1], received and received[2], {})
      end
    end)
  end
  await()
  return 0
end

uv.udp_recv_stop = streams.read_stop
uv.new_udp = handles.class('udp', uv)

function uv.getaddrinfo(host, service, hints, callback)
  hints = hints or {}
  local function entries(addresses)
    local list = {}
    for _, it in ipairs(addresses) do
      if (hints.family or it.family) == it.family then
        local kind = hints.socktype or 'stream'
        list[#list + 1] = { addr = it.ip, family = it.family, port = service and it.port, socktype = kind }
        list[#list].protocol = kind == 'dgram' and 'udp' or 'tcp'
      end
    end
    return list
  end
  local port = tonumber(service or '') or ({ http = 80, https = 443 })[service] or 0
  if callback then
    return native.resolve(host or 'localhost', port, function(problem, addresses)
      callback(problem and 'EAI_NONAME', addresses and entries(addresses))
    end)
  end
  local addresses = native.resolve(host or 'localhost', port)
  if not addresses then
    return nil, 'EAI_NONAME: unknown node or service', 'EAI_NONAME'
  end
  return entries(addresses)
end

---@param address { ip?: string, port?: integer }
---@param callback? fun(problem?: string, host?: string, service?: string)
function uv.getnameinfo(address, callback)
  local ip, port = address.ip or '0.0.0.0', address.port or 0
  if callback then
    return native.name_of_address(ip, port, function(problem, names)
      callback(problem and 'EAI_NONAME', unpack(names or {}))
    end)
  end
  local names = native.name_of_address(ip, port)
  if not names then
    return nil, 'EAI_NONAME: unknown node or service', 'EAI_NONAME'
  end
  return unpack(names)
end

return uv
