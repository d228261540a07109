-- Each change to sessions, made and announced in one step. KEYS are indexes: sorted sets of session
-- ids by start time, the subject's first. The answer lists the ids that were touched.
local prefix, channel, operation, id = ARGV[1], ARGV[2], ARGV[3], ARGV[4]

local about = 'gatehouse:about:'

local function finish(ids)
  for _, each in ipairs(ids) do
    redis.call('DEL', prefix .. each, about .. each)
    redis.call('PUBLISH', channel, each)
  end
  return ids
end

-- Drops from an index the sessions that have ended, and returns the rest.
local function live(index)
  local ids = {}
  for _, each in ipairs(redis.call('ZRANGE', index, 0, -1)) do
    if redis.call('EXISTS', prefix .. each) == 1 then
      table.insert(ids, each)
    else
      redis.call('ZREM', index, each)
    end
  end
  return ids
end

if operation == 'start' then
  local value, idle, lifetime, started, most = ARGV[5], ARGV[6], ARGV[7], ARGV[8], tonumber(ARGV[9])
  for _, index in ipairs(KEYS) do
    if tonumber(redis.call('GET', index .. ':ended') or 0) > tonumber(started) then
      return {}
    end
  end
  redis.call('SET', prefix .. id, value, 'PX', idle)
  redis.call('SET', about .. id, ARGV[10], 'PX', lifetime)
  for _, index in ipairs(KEYS) do
    live(index)
    redis.call('ZADD', index, started, id)
    redis.call('PEXPIRE', index, math.max(redis.call('PTTL', index), tonumber(lifetime)))
  end
  return finish(redis.call('ZRANGE', KEYS[1], 0, -most - 1))
elseif operation == 'replace' then
  if redis.call('SET', prefix .. id, ARGV[5], 'XX', 'KEEPTTL') then
    redis.call('PUBLISH', channel, id)
    return {id}
  end
  return {}
elseif operation == 'unlock' then
  if redis.call('GET', prefix .. id .. ':lock') == ARGV[5] then
    redis.call('DEL', prefix .. id .. ':lock')
  end
  return {id}
elseif operation == 'end' then
  return finish({id})
elseif operation == 'end-all' then
  local now, remember, ended = ARGV[4], ARGV[5], {}
  for _, index in ipairs(KEYS) do
    -- A full Redis refuses a script whose first write needs memory, and a sign-out must not fail for that.
    redis.call('DEL', index .. ':ended')
    redis.call('SET', index .. ':ended', now, 'PX', remember)
    for _, each in ipairs(finish(live(index))) do
      table.insert(ended, each)
    end
  end
  return ended
elseif operation == 'about' then
  -- One step of a scan. The answer is the next cursor, and then each live session's id and summary.
  local step = redis.call('SCAN', ARGV[4], 'MATCH', about .. '*', 'COUNT', 1000)
  local found = {step[1]}
  for _, key in ipairs(step[2]) do
    local each, summary = string.sub(key, #about + 1), redis.call('GET', key)
    if summary and redis.call('EXISTS', prefix .. each) == 1 then
      table.insert(found, each)
      table.insert(found, summary)
    end
  end
  return found
elseif operation == 'live' then
  return live(KEYS[1])
end
return redis.error_reply('unknown operation')
