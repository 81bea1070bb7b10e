-- wrk script: posts the file named by its first argument as often as the second says, and prints the calls a second.
local ffi = require("ffi")
ffi.cdef "int clock_gettime(int clock, long *time); void _exit(int status);"

local function now()
  local time = ffi.new("long[2]")
  ffi.C.clock_gettime(1, time)
  return tonumber(time[0]) + tonumber(time[1]) / 1e9
end

function init(args)
  wrk.method = "POST"
  wrk.headers["content-type"] = "application/json"
  wrk.body = assert(io.open(args[1], "rb")):read("*a")
  wanted, answered, start = tonumber(args[2]), 0, now()
end

-- wrk itself can stop only after a time.
function response(status)
  answered = answered + 1
  if status == 200 and answered < wanted then return end
  io.write(status == 200 and wanted / (now() - start) or 0)
  io.flush()
  ffi.C._exit(0)
end
