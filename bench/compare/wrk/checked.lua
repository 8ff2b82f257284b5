-- Sends the requests in a file, and checks every answer. load.py describes the arguments.

local prepared, waiting = {}, {}
local expected, order
local position, number = 0, os.time() * 1e6
local threads = {}
-- Globals, so that `done` can read them from the thread.
unexpected, example = 0, ""

function setup(thread)
  threads[#threads + 1] = thread
end

function init(args)
  expected, order = args[2], args[3]
  for line in io.lines(args[1]) do
    local method, path, token, body = line:match("^(.-)\t(.-)\t(.-)\t(.*)$")
    local headers = { Authorization = token ~= "" and "Bearer " .. token or nil }
    if order == "chain" then
      waiting[#waiting + 1] = body
      prepared[1] = path
    else
      prepared[#prepared + 1] = wrk.format(method, path, headers, body ~= "" and body or nil)
    end
  end
end

function request()
  if order == "chain" then
    return wrk.format("POST", prepared[1], {}, table.remove(waiting, 1))
  end
  position = position + 1
  if order == "once" and position >= #prepared then
    wrk.thread:stop()
  end
  local next_request = prepared[(position - 1) % #prepared + 1]
  if order == "unique" then
    return (next_request:gsub("#", string.format("%.0f", number + position), 1))
  end
  return next_request
end

function response(status, _, body)
  if status ~= 200 or not body:find(expected, 1, true) then
    unexpected, example = unexpected + 1, status .. " " .. body:sub(1, 200):gsub('[%c"\\]', " ")
  elseif order == "chain" then
    waiting[#waiting + 1] = "{" .. body:match('"refreshToken":".-"') .. "}"
  end
end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format(
    '{"requests": %d, "seconds": %f, "p99_us": %d, "errors": %d, "unexpected": %d, "example": "%s"}\n',
    summary.requests, summary.duration / 1e6, latency:percentile(99),
    errors.connect + errors.read + errors.write + errors.timeout,
    threads[1]:get("unexpected"), threads[1]:get("example")
  ))
end
