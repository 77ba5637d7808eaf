-- Give a pack to one process. Returns (key, run, deaths) for each run that it is to compute.
local pack, worker, pid = unpack(ARGV)
local owner = worker .. '/' .. pid
allow_when_full()
local meta = call('HMGET', pack_key(pack), 'batch', 'keys', 'owner')
local batch = meta[1]
if not batch or (meta[3] and meta[3] ~= owner) then return {} end

local results, keys, reply = recorder(batch), {}, {}
local any_deaths = call('EXISTS', of(batch, 'deaths')) == 1
for key in each_key(meta[2]) do
  local run = call('HGET', of(batch, 'runs'), key)
  if not results:reuse(key, run) then
    local holder = call('HSETNX', P .. 'claims', key, pack) == 0 and call('HGET', P .. 'claims', key)
    if holder and holder ~= pack and not results.fresh then
      call('RPUSH', pack_key(holder) .. ':waiters', key .. batch) -- another batch is computing it now
    else
      keys[#keys + 1] = key
      reply[#reply + 1] = { key, run, any_deaths and call('HGET', of(batch, 'deaths'), key) or '0 ' }
    end
  end
end
results:close()
call('HSET', pack_key(pack), 'keys', table.concat(keys), 'owner', owner, 'worker', worker)
call('HSET', P .. 'held:' .. worker, pack, pid)
call('ZADD', P .. 'leases', 'NX', lease_end(), worker)
call('ZREM', P .. 'queued', pack)
if #keys == 0 then dissolve(pack) end
return reply
