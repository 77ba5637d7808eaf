-- Put before every script. docs/store.md lists the keys.
local P = 'spanloom:'
local KEY_LENGTH = 24
local LEASE_TICKS = 15
local call = redis.call

local function of(batch, part)
  return P .. 'batch:' .. batch .. (part and ':' .. part or '')
end

-- A full server judges a script by its first write. These two write nothing.
local function allow_when_full() call('DEL', P .. 'nothing') end
local function refuse_when_full() call('SETRANGE', P .. 'nothing', 0, '') end

-- One command for a list of up to a few thousand arguments, which costs far less than one for each.
local function for_all(command, key, arguments)
  return #arguments > 0 and call(command, key, unpack(arguments)) or {}
end

local function seconds_now()
  local time = call('TIME')
  return time[1] + time[2] / 1e6
end

local function lease_end()
  return tonumber(call('HGET', P .. 'clock', 'tick') or 0) + LEASE_TICKS
end

local function release_blob(digest)
  if call('HINCRBY', P .. 'uses', digest, -1) <= 0 then
    call('HDEL', P .. 'uses', digest)
    call('HDEL', P .. 'blobs', digest)
    call('DEL', P .. 'bounds:' .. digest)
  end
end

-- Bring the set of open batches, the batch's turn and the backlog gauge in line with the batch's counts.
local function reckon(batch)
  local meta = call('HMGET', of(batch), 'runs', 'finished', 'cancelled', 'version')
  local left = meta[3] and 0 or (meta[1] or 0) - (meta[2] or 0)
  local before = tonumber(call('HGET', P .. 'open', batch) or 0)
  if left == before then return end
  if left > 0 then
    call('HSET', P .. 'open', batch, left)
    call('ZADD', P .. 'turns:' .. meta[4], 'NX', 0, batch)
  else
    call('HDEL', P .. 'open', batch)
    call('ZREM', P .. 'turns:' .. meta[4], batch)
  end
  -- Autoscalers read a list's length, so the backlog is mirrored as one, up to a cap.
  local wanted = math.min(call('INCRBY', P .. 'unfinished', left - before), 1000)
  local length = call('LLEN', P .. 'backlog')
  if wanted < length then call('LTRIM', P .. 'backlog', length - wanted, -1) end
  for _ = length + 1, wanted do call('RPUSH', P .. 'backlog', 1) end
end
