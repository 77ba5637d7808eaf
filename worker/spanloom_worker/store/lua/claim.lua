-- Give a pack to one process. Returns (key, run, deaths) for each run that it is to compute.
local pack, worker, pid = unpack(ARGV)
local owner = worker .. '/' .. pid
allow_when_full()
local meta = call('HMGET', pack_key(pack), 'batch', 'keys', 'owner')
local batch = meta[1]
if not batch or (meta[3] and meta[3] ~= owner) then return {} end

local offered = split_keys(meta[2])
local runs, deaths = for_all('HMGET', of(batch, 'runs'), offered), for_all('HMGET', of(batch, 'deaths'), offered)
local holders, claims = for_all('HMGET', P .. 'holders', offered), for_all('HMGET', P .. 'claims', offered)
local results, keys, claimed, reply = recorder(batch), {}, {}, {}
for number, key in ipairs(offered) do
  local rival = claims[number] ~= pack and claims[number]
  if results:reuse(key, runs[number], holders[number]) then -- another batch has finished it meanwhile
  elseif rival and not results.fresh then
    call('RPUSH', pack_key(rival) .. ':waiters', key .. batch)
  else
    keys[#keys + 1] = key
    reply[#reply + 1] = { key, runs[number], deaths[number] or '0 ' }
    if not rival then claimed[#claimed + 1], claimed[#claimed + 2] = key, pack end
  end
end
for_all('HSET', P .. 'claims', claimed)
results:close()
call('HSET', pack_key(pack), 'keys', table.concat(keys), 'owner', owner, 'worker', worker)
call('HSET', P .. 'held:' .. worker, pack, pid)
call('ZADD', P .. 'leases', 'NX', lease_end(), worker)
call('ZREM', P .. 'queued', pack)
if #keys == 0 then dissolve(pack) end
return reply
