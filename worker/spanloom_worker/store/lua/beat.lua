-- A worker's sign of life. Renews its lease; at each tick also those of the packs in the queues, and ends the rest.
-- Leases run on ticks, at most one a second and only while workers beat: an outage of the server ages none of them.
-- Returns the packs that the worker holds, with their processes.
local worker, lane, slots, version, cause = unpack(ARGV)
allow_when_full()
local now = seconds_now()
if call('HSET', P .. 'workers', worker, table.concat({ lane, slots, version, now }, ' ')) == 1 then
  call('HINCRBY', P .. 'slots', lane, slots)
end
call('ZADD', P .. 'leases', lease_end(), worker)
if math.floor(now) ~= tonumber(call('HGET', P .. 'clock', 'second')) then
  call('HSET', P .. 'clock', 'second', math.floor(now))
  local tick = call('HINCRBY', P .. 'clock', 'tick', 1)
  for _, lost in ipairs(call('ZRANGEBYSCORE', P .. 'leases', 0, tick)) do drop_worker(lost, cause) end
  for _, served in ipairs(call('HKEYS', P .. 'slots')) do
    for _, message in ipairs(call('LRANGE', P .. 'celery:' .. served, 0, -1)) do
      call('ZADD', P .. 'queued', 'XX', tick + LEASE_TICKS, string.match(message, '"id": ?"([%x-]+)"') or '')
    end
  end
  for _, pack in ipairs(call('ZRANGEBYSCORE', P .. 'queued', 0, tick)) do dissolve(pack) end
end
return call('HGETALL', P .. 'held:' .. worker)
