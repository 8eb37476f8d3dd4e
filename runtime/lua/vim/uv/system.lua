-- Information about the system. What comes from `/proc` is 0 or empty where there is none.
local native = require('nerve.uv')

local uv = { getpid = native.os_getpid }

---@param path string
---@param length? integer
---@return string
local function read(path, length)
  local file = io.open(path, 'rb')
  local content = file and file:read(length or '*a') or ''
  if file then
    file:close()
  end
  return content
end

--- The libuv release whose interface this follows.
function uv.version()
  return 0x013200
end

function uv.version_string()
  return '1.50.0'
end

function uv.gettimeofday()
  local now = native.clock_gettime('realtime')
  return now.sec, math.floor(now.nsec / 1000)
end

function uv.uptime()
  return tonumber(read('/proc/uptime'):match('%S+') or 0)
end

function uv.loadavg()
  local one, five, fifteen = read('/proc/loadavg'):match('(%S+) (%S+) (%S+)')
  return tonumber(one or 0), tonumber(five or 0), tonumber(fifteen or 0)
end

local MEMORY = {
  get_total_memory = { '/proc/meminfo', 'MemTotal' },
  get_free_memory = { '/proc/meminfo', 'MemAvailable' },
  get_available_memory = { '/proc/meminfo', 'MemAvailable' },
  resident_set_memory = { '/proc/self/status', 'VmRSS' },
}
for name, source in pairs(MEMORY) do
  uv[name] = function()
    return 1024 * (read(source[1]):match(source[2] .. ':%s*(%d+)') or 0)
  end
end

function uv.get_constrained_memory()
  return tonumber(read('/sys/fs/cgroup/memory.max')) or 0
end

function uv.cpu_info()
  local description, processors = read('/proc/cpuinfo'), {}
  for user, nice, sys, idle, irq in read('/proc/stat'):gmatch('\ncpu%d+ (%d+) (%d+) (%d+) (%d+) %d+ (%d+)') do
    processors[#processors + 1] = {
      model = description:match('model name%s*: ([^\n]*)') or 'unknown',
      speed = tonumber(description:match('cpu MHz%s*: (%d+)') or 0),
      times = { user = user * 10, nice = nice * 10, sys = sys * 10, idle = idle * 10, irq = irq * 10 },
    }
  end
  return processors
end

function uv.thread_getcpu()
  return 1 + (vim.split(read('/proc/thread-self/stat'):match('%) (.*)') or '', ' ')[37] or 0)
end

function uv.get_process_title()
  return read('/proc/self/comm'):match('[^\n]*')
end

function uv.thread_getname()
  return read('/proc/thread-self/comm'):match('[^\n]*')
end

--- The processors that threads may run on, as a list of booleans.
function uv.thread_getaffinity(_thread, size)
  local allowed = {}
  for index = 1, size or uv.cpumask_size() do
    allowed[index] = false
  end
  for first, last in (read('/proc/self/status'):match('Cpus_allowed_list:%s*(%S+)') or ''):gmatch('(%d+)%-?(%d*)') do
    for processor = first, last ~= '' and last or first do
      allowed[processor + 1] = true
    end
  end
  return allowed
end

function uv.cpumask_size()
  return 1024
end

function uv.set_process_title(title)
  local file = assert(io.open('/proc/self/comm', 'w'))
  file:write(title)
  file:close()
  return 0
end

function uv.if_indextoname(index)
  for name in vim.fs.dir('/sys/class/net') do
    if tonumber(read('/sys/class/net/' .. name .. '/ifindex')) == index then
      return name
    end
  end
  return require('vim.uv.handle').failure('ENXIO')
end

uv.if_indextoiid = uv.if_indextoname

---@return table<string, table[]>
function uv.interface_addresses()
  local interfaces = {}
  for _, entry in ipairs(native.interface_addresses() or {}) do
    local name = entry.name
    entry.name, entry.mac = nil, read('/sys/class/net/' .. name .. '/address'):match('%S+') or '00:00:00:00:00:00'
    interfaces[name] = vim.list_extend(interfaces[name] or {}, { entry })
  end
  return interfaces
end

function uv.random(length, _flags, callback)
  local bytes = read('/dev/urandom', length)
  if not callback then
    return bytes
  end
  native.after(0, function()
    callback(nil, bytes)
  end)
  return 0
end

function uv.guess_handle(descriptor)
  local status = native.fs_fstat(descriptor)
  local kinds = { file = 'file', char = 'file', fifo = 'pipe', socket = 'pipe' }
  if status and status.type == 'socket' and type(native.socket_name(descriptor)) == 'table' then
    return 'tcp'
  end
  return status and native.is_terminal(descriptor) and 'tty' or status and kinds[status.type] or nil
end

function uv.translate_sys_error(number)
  return unpack(native.translate_sys_error(number))
end

function uv.wtf8_to_utf16(text)
  return vim.iconv(text, 'utf-8', 'utf-16le')
end

function uv.utf16_to_wtf8(units)
  return vim.iconv(units, 'utf-16le', 'utf-8')
end

function uv.wtf8_length_as_utf16(text)
  return vim.str_utfindex(text, 'utf-16')
end

function uv.utf16_length_as_wtf8(units)
  return #uv.utf16_to_wtf8(units)
end

return uv
