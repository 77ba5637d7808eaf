-- If a lane's queue is short, cut one pack from the batch whose turn it is. Returns the pack, its size and its first run.
local lane, suffix, pack_seconds, most_runs = ARGV[1], ARGV[2], tonumber(ARGV[3]), tonumber(ARGV[4])
local slots = tonumber(call('HGET', P .. 'slots', lane) or 0)
if slots == 0 or call('LLEN', P .. 'celery:' .. lane) > slots / 8 then return nil end

local function take(batch)
  local suspect = call('LPOP', of(batch, 'suspects'))
  if suspect then return { suspect } end
  -- Packs shrink towards the end of a batch, so that all slots finish together.
  local run_seconds = tonumber(call('HGET', of(batch), 'run_seconds') or pack_seconds)
  local size = math.min(pack_seconds / run_seconds, most_runs, call('LLEN', of(batch, 'todo')) / (2 * slots))
  return call('LPOP', of(batch, 'todo'), math.max(1, math.floor(size)))
end

local turns, rank = P .. 'turns:' .. lane, 0
while true do
  local batch = call('ZRANGE', turns, rank, rank)[1]
  if not batch then return nil end
  if call('HEXISTS', P .. 'open', batch) == 0 then
    refuse_when_full()
    call('ZREM', turns, batch)
  elseif call('EXISTS', of(batch, 'suspects'), of(batch, 'todo')) == 0 then
    rank = rank + 1
  else
    refuse_when_full()
    local keys, pack = take(batch), batch .. '-' .. suffix
    call('ZADD', turns, call('HINCRBY', P .. 'clock', 'turn', 1), batch)
    call('HSET', pack_key(pack), 'batch', batch, 'lane', lane, 'keys', table.concat(keys))
    call('SADD', of(batch, 'packs'), pack)
    call('ZADD', P .. 'queued', lease_end(), pack)
    return { pack, #keys, call('HGET', of(batch, 'runs'), keys[1]) }
  end
end
