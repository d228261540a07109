-- wrk counts only statuses from 400 up as errors, and a redirect to sign in is not one of them.
local threads = {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
end

-- Given a file with a path and a cookie on each line, it asks for those in turn.
function init(arguments)
  if arguments[1] then
    local requests, at = {}, 0
    for line in io.lines(arguments[1]) do
      local path, cookie = line:match("(%S+) (.*)")
      table.insert(requests, wrk.format("GET", path, {Host = wrk.headers.Host, Cookie = cookie}))
    end
    request = function()
      at = at % #requests + 1
      return requests[at]
    end
  end
end

function response(status)
  if status ~= 200 then
    wrong = wrong + 1
  end
end

function done(summary, latency)
  local errors = summary.errors
  local failed = errors.connect + errors.read + errors.write + errors.timeout
  for _, thread in ipairs(threads) do
    failed = failed + thread:get("wrong")
  end
  io.write(string.format('{"requests": %d, "micros": %d, "p99": %d, "failed": %d}\n',
    summary.requests, summary.duration, latency:percentile(99), failed))
end
