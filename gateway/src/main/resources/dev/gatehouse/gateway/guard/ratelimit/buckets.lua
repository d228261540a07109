-- Takes a token from one of a limit's buckets, and returns the microseconds to wait: 0 if there was one.
-- KEYS[1] is a sorted set. A bucket's score is the time, by Redis's clock, at which it is full again.
local who, requests, millis, most = ARGV[1], tonumber(ARGV[2]), ARGV[3], tonumber(ARGV[4])
local time = redis.call('TIME')
local now = time[1] * 1000000 + time[2]
local step = math.floor(millis * 1000 / requests)

local full = math.max(now, tonumber(redis.call('ZSCORE', KEYS[1], who) or 0)) + step
local wait = full - now - step * requests
if wait > 0 then
  return wait
end

redis.call('ZADD', KEYS[1], string.format('%.0f', full), who)
redis.call('PEXPIRE', KEYS[1], millis)
-- Each call adds at most one bucket and drops the fullest, if that is full or there are too many.
local fullest = redis.call('ZRANGE', KEYS[1], 0, 0, 'WITHSCORES')
if tonumber(fullest[2]) <= now or redis.call('ZCARD', KEYS[1]) > most then
  redis.call('ZREM', KEYS[1], fullest[1])
end
return 0
