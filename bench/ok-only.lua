-- wrk counts only statuses from 400 up as errors, and a redirect to sign in is not one of them.
local threads = {}
wrong = 0

function setup(thread)
  table.insert(threads, thread)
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
