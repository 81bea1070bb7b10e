-- wrk script: posts the file named by its first argument, and ends with one line of JSON.
-- A second argument above 0 makes that many variants of it, with NUMBER replaced, and posts them in turn.
function init(args)
  local file = assert(io.open(args[1], "rb"))
  wrk.method = "POST"
  wrk.headers["content-type"] = "application/json"
  wrk.body = file:read("*a")
  local count, variants, turn = tonumber(args[2] or 0), {}, 0
  for index = 1, count do
    variants[index] = wrk.format(nil, nil, nil, (wrk.body:gsub("NUMBER", index - 1)))
  end
  if count > 0 then
    request = function()
      turn = turn % count + 1
      return variants[turn]
    end
  end
end

function done(summary, latency)
  local e = summary.errors
  io.write(string.format('{"rate":%f,"p99":%f,"failures":{"connect":%d,"read":%d,"write":%d,"status":%d,"timeout":%d}}\n', summary.requests / summary.duration * 1e6,
    latency:percentile(99) / 1000, e.connect, e.read, e.write, e.status, e.timeout))
end
