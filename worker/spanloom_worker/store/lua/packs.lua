-- An unfinished run is in exactly one place: its batch's `todo` or `suspects`, a pack, or a pack's `waiters`.
local function pack_key(pack) return P .. 'pack:' .. pack end

local function split_keys(joined)
  local keys = {}
  for at = 1, #joined, KEY_LENGTH do keys[#keys + 1] = string.sub(joined, at, at + KEY_LENGTH - 1) end
  return keys
end

-- Return an unfinished run to the front of its batch. One whose process has died before travels alone.
local function hand_back(batch, key)
  if call('HEXISTS', of(batch, 'runs'), key) == 1 and call('HEXISTS', of(batch, 'results'), key) == 0 then
    call('LPUSH', of(batch, call('HEXISTS', of(batch, 'deaths'), key) == 1 and 'suspects' or 'todo'), key)
  end
end

-- Let go of all of a pack's runs but `kept`. With a cause, each has cost an attempt. `recorded` ones are finished.
local function let_go(pack, kept, cause, recorded)
  local meta = call('HMGET', pack_key(pack), 'batch', 'keys', 'owner')
  local batch, keys = meta[1], split_keys(meta[2])
  local claims, own = for_all('HMGET', P .. 'claims', keys), {}
  for number = #keys, 1, -1 do
    local key = keys[number]
    if key ~= kept and claims[number] == pack then own[#own + 1] = key end
    if key ~= kept and not (recorded and recorded[key]) then
      if cause and meta[3] then
        local deaths = tonumber(string.match(call('HGET', of(batch, 'deaths'), key) or '0', '^%d+'))
        call('HSET', of(batch, 'deaths'), key, (deaths + 1) .. ' ' .. (#keys == 1 and cause or ''))
      end
      hand_back(batch, key)
    end
  end
  for_all('HDEL', P .. 'claims', own)
  call('HSET', pack_key(pack), 'keys', kept or '')
  for _, waiter in ipairs(call('LRANGE', pack_key(pack) .. ':waiters', 0, -1)) do
    hand_back(string.sub(waiter, KEY_LENGTH + 1), string.sub(waiter, 1, KEY_LENGTH))
  end
  call('DEL', pack_key(pack) .. ':waiters')
end

local function dissolve(pack, cause)
  local meta = call('HMGET', pack_key(pack), 'batch', 'worker')
  call('ZREM', P .. 'queued', pack)
  if not meta[1] then return end
  let_go(pack, nil, cause)
  call('SREM', of(meta[1], 'packs'), pack)
  if meta[2] then call('HDEL', P .. 'held:' .. meta[2], pack) end
  call('DEL', pack_key(pack))
end

local function drop_worker(worker, cause)
  for _, pack in ipairs(call('HKEYS', P .. 'held:' .. worker)) do dissolve(pack, cause) end
  call('ZREM', P .. 'leases', worker)
  local lane, slots, version = string.match(call('HGET', P .. 'workers', worker) or '', '^(%S+) (%d+) (%S+)')
  if not lane then return end
  call('HDEL', P .. 'workers', worker)
  if call('HINCRBY', P .. 'slots', lane, -slots) > 0 then return end
  call('HDEL', P .. 'slots', lane)
  for _, pack in ipairs(call('ZRANGE', P .. 'queued', 0, -1)) do
    if call('HGET', pack_key(pack), 'lane') == lane then dissolve(pack) end
  end
  call('DEL', P .. 'celery:' .. lane)
  if lane ~= version then call('DEL', P .. 'turns:' .. lane, P .. 'celery:_kombu.binding.' .. lane) end
end
