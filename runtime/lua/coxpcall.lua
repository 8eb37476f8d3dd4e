-- LuaJIT's protected calls can be yielded across as they are.
return { pcall = pcall, xpcall = xpcall, running = coroutine.running }
