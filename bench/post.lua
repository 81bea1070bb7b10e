-- wrk script: posts the file named by its first argument, and ends with one line of JSON.
function init(args)
  local file = assert(io.open(args[1], "rb"))
  wrk.method = "POST"
  wrk.headers["content-type"] = "application/json"
  wrk.body = file:read("*a")
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format('{"rate":%f,"p99":%f,"failures":{"connect":%d,"read":%d,"write":%d,"status":%d,"timeout":%d}}\n', summary.requests / summary.duration * 1e6,
    latency:percentile(99) / 1000, e.connect, e.read, e.write, e.status, e.timeout))
end
